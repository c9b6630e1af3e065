"""Criteria for the number of factors. Importing a module registers its criteria."""

from factorcount.criteria.bai_ng import pc_p1, pc_p2, pc_p3
from factorcount.criteria.wang_jiang import pc_star_p1, pc_star_p2, pc_star_p3
from factorcount.registry import CRITERIA

__all__ = ["CRITERIA", "pc_p1", "pc_p2", "pc_p3", "pc_star_p1", "pc_star_p2", "pc_star_p3"]
