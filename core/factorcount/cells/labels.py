"""Names of series and columns."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

DATE_PARTS = {
    "year": "year|yr|yyyy|jahr|ann[ée]e|a[ñn]o|anno",
    "quarter": "quarter|qtr|quartal|trimestre",
    "month": "month|mon|mm|monat|mois|mes|mese",
    "day": "day|dd|tag|jour",
}
_TIME_NAME = re.compile(
    r"(sas|obs|observation|cal|trade|ref|data|m|q|d)?(dates?|datetime|datenum|timestamp)|time|timeperiod"
    rf"|t|dt|periods?|p[ée]riod[eo]|datum|fecha|zeit|week|hour|yyyy(q|mm|mmdd)|ym|yearmonth|{'|'.join(DATE_PARTS.values())}"
)

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_PLAIN_PUNCTUATION = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--")
_SUMMARY = re.compile(
    r"((grand|sub) ?)?(totals?|totale|sum|summe|gesamt|mean|average|avg|median|min|max|count"
    r"|std|st\.? ?dev|sd)\b",
    re.IGNORECASE,
)


def label(cell: object) -> str:
    """A cell as a name, without the differences that a reader of the file would not see."""
    if not isinstance(cell, str):
        if pd.isna(cell) is True:
            return ""
        return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(text.translate(_PLAIN_PUNCTUATION).split())


def labels_of(column: pd.Series) -> np.ndarray:
    codes, unique = pd.factorize(column.to_numpy(dtype=object), use_na_sentinel=False)
    return np.array([label(cell) for cell in unique], dtype=object)[codes]


def key(name: object) -> str:
    """A column's name for matching: 'TIME_PERIOD: Time period' gives 'timeperiod'."""
    return re.sub(r"[\W_]+", "", label(name).split(":")[0]).casefold()


def is_summary(cell: object) -> bool:
    """Whether this labels a row of totals or other statistics."""
    return isinstance(cell, str) and _SUMMARY.match(cell.strip()) is not None


def distinct(names: Iterable[Hashable]) -> list[Hashable]:
    """The names, with repeats numbered: a, a (2), a (3)."""
    seen: dict[Hashable, int] = {}
    for name in names:
        candidate = name
        while candidate in seen:
            seen[name] += 1
            candidate = f"{name} ({seen[name]})"
        seen[candidate] = 1
    return list(seen)


def is_time_name(name: object) -> bool:
    return _TIME_NAME.fullmatch(key(name)) is not None
