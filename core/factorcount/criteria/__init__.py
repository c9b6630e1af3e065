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
from factorcount.criteria.parallel_analysis import ddpa, parallel, signflip
from factorcount.criteria.bulk_matching import bema, gavish_donoho
from factorcount.criteria.gamma_bulk import bema_gamma
from factorcount.criteria.donoho_gavish_romanov import screenot
from factorcount.criteria.landa_kluger import dyson
from factorcount.criteria.cross_validation import wei_chen
from factorcount.criteria.yu_he_zhang import mker, mktcr
from factorcount.criteria.gagliardini import gos
from factorcount.criteria.recipe import baseline, baseline_ed

# isort: on
from factorcount.registry import CRITERIA

__all__ = [
    "CRITERIA",
    "abc",
    "act",
    "auto",
    "baseline",
    "baseline_ed",
    "bema",
    "bema_gamma",
    "bic3",
    "ddpa",
    "dyson",
    "ed",
    "er",
    "gavish_donoho",
    "gos",
    "gr",
    "ic_p1",
    "ic_p2",
    "ic_p3",
    "kn",
    "mker",
    "mktcr",
    "parallel",
    "pc_p1",
    "pc_p2",
    "pc_p3",
    "pc_star_p1",
    "pc_star_p2",
    "pc_star_p3",
    "py",
    "screenot",
    "signflip",
    "wei_chen",
]
