"""The long exports of the OECD, Eurostat, the ECB and the IMF, which share SDMX's column names."""

import numpy as np
import pandas as pd

from factorcount.reading.cells.labels import key, label, labels_of

VALUE_NAMES = ("obsvalue", "value", "values", "wert", "valeur", "valor")
AREA_NAMES = ("refarea", "location")
_FREQUENCIES = {"D": "daily", "W": "weekly", "M": "monthly", "Q": "quarterly", "A": "annual"}


def is_export(table: pd.DataFrame) -> bool:
    names = {key(name) for name in table.columns[:100]}
    return bool(names & set(AREA_NAMES) and names & set(VALUE_NAMES))


def matches(labels: pd.Series, wanted: str) -> np.ndarray:
    """Which labels are `wanted`. A code may come with its meaning: "LI: Leading indicator"."""
    forms = labels.str.casefold(), labels.str.split(":").str[0].str.casefold()
    return np.any([form == label(wanted).casefold() for form in forms], axis=0)


def stated_frequencies(table: pd.DataFrame) -> pd.Series | None:
    """Each row's frequency, if a column states it."""
    for column in table.columns:
        if isinstance(column, str) and key(column) in ("freq", "frequency"):
            return pd.Series(labels_of(table[column])).str[:1].str.upper().map(_FREQUENCIES)
    return None
