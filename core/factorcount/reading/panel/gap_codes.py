"""Numbers such as -999 that stand for a gap, though the file does not say so."""

import numpy as np
import pandas as pd

from factorcount.reading.ledger import GAP_CODES
from factorcount.reading.record import Record
from factorcount.words import listing, plural

_NEGATIVE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0)
_CODES = (*_NEGATIVE, *(-code for code in _NEGATIVE if code <= -999))


def without_gap_codes(panel: pd.DataFrame, declared: bool, record: Record) -> pd.DataFrame:
    """A code that lies far beyond the other values of its series is taken as a gap.

    If the user has `declared` the gaps, or the code occurs just once, it is only warned of.
    """
    X = panel.to_numpy()
    for code in _CODES:
        if not (coded := code == X).any():
            continue
        nearest = np.fmax.reduce(np.where(coded, np.nan, X / code), axis=0)
        coded &= ~(nearest > (0.8 if code < 0 else 0.2))
        if not coded.any():
            continue
        names = listing(panel.columns[coded.any(axis=0)])
        if declared or coded.sum() == 1:
            record.warnings.append(
                f"The value {code:g} in {names} looks like a code for a gap. If it is, give "
                f"--na-value={code:g} (na_values=)."
            )
            continue
        X = np.where(coded, np.nan, X)
        record.ledger.book(GAP_CODES, coded.sum())
        record.warnings.append(
            f"Took {code:g} as a code for a gap ({plural(coded.sum(), 'value')} in {names}). Give "
            f"--na-value={code:g} (na_values=) to confirm it, or --na-value=NA to keep the values."
        )
    return pd.DataFrame(X, panel.index, panel.columns, copy=False)
