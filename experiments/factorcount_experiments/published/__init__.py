"""The published figures that the reports compare against.

- noise_log10_mae.csv, factor_counts.csv, oecd_counts.csv: R. Wang and D. Jiang, "Determining the
  number of factors in a large-dimensional generalised factor model", arXiv 2203.14236. The
  appendix labels its Gamma, c = 1.5 rows with the c = 0.5 sizes; here they have their own.
- bai_ng_2002.csv: J. Bai and S. Ng, "Determining the number of factors in approximate factor
  models", Econometrica 70 (2002), Tables I-III.
"""

from pathlib import Path

import pandas as pd


def table(name: str) -> pd.DataFrame:
    """One of the files above, by its name without the ending."""
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"))
