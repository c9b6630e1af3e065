"""Criteria for the number of shocks, and of common trends. Importing a module registers them."""

# The order of the imports is the order of every listing.
# isort: off
from factorcount.dynamic.shocks.automatic import auto_shocks
from factorcount.dynamic.shocks.hallin_liska import hallin_liska
from factorcount.dynamic.shocks.innovations import amengual_watson, bai_ng_q3, bai_ng_q4
from factorcount.dynamic.shocks.onatski import onatski_test
from factorcount.dynamic.shocks.ratios import ddr, der, dgr
from factorcount.dynamic.trends.automatic import auto_trends
from factorcount.dynamic.trends.bai import ipc1, ipc2, ipc3
from factorcount.dynamic.trends.panic import mq_c, mq_f
from factorcount.dynamic.trends.barigozzi_trapani import barigozzi_trapani
from factorcount.dynamic.trends.zhang_robinson_yao import zhang_robinson_yao

# isort: on
from factorcount.dynamic.density import Density
from factorcount.registry import SHOCK_CRITERIA, TREND_CRITERIA

__all__ = [
    "SHOCK_CRITERIA",
    "TREND_CRITERIA",
    "Density",
    "amengual_watson",
    "auto_shocks",
    "auto_trends",
    "bai_ng_q3",
    "bai_ng_q4",
    "barigozzi_trapani",
    "ddr",
    "der",
    "dgr",
    "hallin_liska",
    "ipc1",
    "ipc2",
    "ipc3",
    "mq_c",
    "mq_f",
    "onatski_test",
    "zhang_robinson_yao",
]
