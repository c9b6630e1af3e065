"""The default criterion: model the noise, whiten the panel, and test what stands above the edge."""

from factorcount.criteria.auto.criterion import auto, diagnose
from factorcount.criteria.auto.diagnosis import Diagnosis

__all__ = ["Diagnosis", "auto", "diagnose"]
