"""Criteria for the number of factors. Importing a module registers its criteria."""

# The order of the imports is the order of every listing.
# isort: off
from factorcount.criteria import auto
from factorcount.criteria.bai_ng import bic3, ic_p1, ic_p2, ic_p3, pc_p1, pc_p2, pc_p3
from factorcount.criteria.wang_jiang import pc_star_p1, pc_star_p2, pc_star_p3
from factorcount.criteria.ahn_horenstein import er, gr
from factorcount.criteria.onatski import ed
from factorcount.criteria.alessi import abc
from factorcount.criteria.fan_guo_zheng import act
from factorcount.criteria.sequential import kn, py
from factorcount.criteria.parallel_analysis import ddpa, parallel
from factorcount.criteria.bulk_matching import bema, gavish_donoho

# isort: on
from factorcount.registry import CRITERIA

__all__ = [
    "CRITERIA",
    "abc",
    "act",
    "auto",
    "bema",
    "bic3",
    "ddpa",
    "ed",
    "er",
    "gavish_donoho",
    "gr",
    "ic_p1",
    "ic_p2",
    "ic_p3",
    "kn",
    "parallel",
    "pc_p1",
    "pc_p2",
    "pc_p3",
    "pc_star_p1",
    "pc_star_p2",
    "pc_star_p3",
    "py",
]
