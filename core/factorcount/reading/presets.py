"""The habits of publishers: FRED, Kenneth French, sources of prices, and SDMX's long exports."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from factorcount.cells.labels import key, label
from factorcount.cells.numbers import parse_number
from factorcount.errors import InputError, unknown
from factorcount.reading.grid import Role, Table
from factorcount.reading.options import Options
from factorcount.record import Did, Record
from factorcount.transforms import CODES, GROWTH_CODE, transformed

# FRED-MD, FRED-QD and Stock and Watson's files have rows of codes between the names and the data.
TRANSFORM_ROWS = ("transform", "transformation", "tcode", "tcodes")
CODE_ROWS = (*TRANSFORM_ROWS, "factors", "include")
_UNUSED = 0  # Stock and Watson's code for a series that only helps to compute others

_FRENCH = re.compile(r"Kenneth R\. French|CRSP database|Missing data are indicated by -99")

# Yahoo, Stooq and quantmod write several fields for each ticker.
_FIELD = re.compile(
    r"(?i)(?<![a-z])(adj(?:usted)?[ ._]?close|adjusted|close|open|high|low|volume|dividends"
    r"|stock splits|capital gains)(?![a-z])"
)
_PREFERRED = ("adjclose", "adjustedclose", "adjusted", "close")

# The OECD, Eurostat, the ECB and the IMF share SDMX's column names.
VALUE_NAMES = ("obsvalue", "value", "values", "wert", "valeur", "valor")
AREA_NAMES = ("refarea", "location")
_FREQUENCIES = {"D": "daily", "W": "weekly", "M": "monthly", "Q": "quarterly", "A": "annual"}


def with_codes_applied(
    panel: pd.DataFrame, codes: pd.Series | None, options: Options, record: Record
) -> pd.DataFrame:
    if codes is None:
        return panel
    if not options.transform_codes:
        record.step(Did.IGNORED_CODES)
        return panel
    levels = options.transform_codes == "levels"
    X = panel.to_numpy(copy=True)
    cells = codes[panel.columns]
    numbers = np.array([parse_number(label(c).replace(",", "."), ".") for c in cells], dtype=float)
    valid = np.isin(numbers, [*CODES, GROWTH_CODE, _UNUSED]) | np.isnan(X).all(axis=0)
    if not valid.all():
        j = int(np.argmin(valid))
        raise InputError(
            f"The transform code of {panel.columns[j]!r} is {label(cells.iloc[j])!r}, not 0 to 7. "
            "Correct it, or ignore the codes with --transform none (transform_codes=False)."
        )
    for code in [*CODES, GROWTH_CODE]:
        with np.errstate(invalid="ignore"):  # infinities are refused later, by name
            X[:, numbers == code] = transformed(X[:, numbers == code], panel.index, code, levels)
    if levels:
        record.step(Did.APPLIED_CODES_FOR_LEVELS)
    else:
        record.step(Did.APPLIED_CODES)
        differencing = [code for code, (_, order) in CODES.items() if order] + [GROWTH_CODE]
        record.differenced = [label(name) for name in panel.columns[np.isin(numbers, differencing)]]
    record.drop(panel.columns[numbers == _UNUSED], "its transform code is 0")
    return pd.DataFrame(X, panel.index, panel.columns).loc[:, numbers != _UNUSED]


def with_declared_gaps(options: Options, remarks: str, record: Record) -> Options:
    if not _FRENCH.search(remarks):
        return options
    record.step(Did.TOOK_FRENCH_GAPS)
    return replace(options, na_values=(*options.na_values, "-99.99", "-999"))


def price_fields(names: pd.Index) -> dict[str, dict[int, str]]:
    """For each field, its columns and their tickers. Empty unless the table is of this kind."""
    if names.dtype.kind in "iuf":
        return {}
    fields: dict[str, dict[int, str]] = defaultdict(dict)
    for j, name in enumerate(names):
        text = " ".join(map(label, name)) if isinstance(name, tuple) else label(name)
        if matches := list(_FIELD.finditer(text)):
            # LOW and OPEN are tickers too, but those are written in capitals.
            first_is_a_word = matches[0].group()[1:].islower()
            match = matches[0] if first_is_a_word else matches[-1]
            ticker = text[: match.start()] + text[match.end() :]
            fields[key(match.group())][j] = ticker.strip(" ._:-")
    closes = next((set(fields[name].values()) for name in _PREFERRED if name in fields), set())
    shared = [name for name, columns in fields.items() if len(closes & set(columns.values())) > 1]
    return fields if len(shared) > 1 else {}


def with_one_field(table: Table, wanted: str | None) -> Table:
    """The columns of one field, named by ticker: pooled, each asset would count several times."""
    fields = price_fields(table.names)
    chosen = key(wanted) if wanted else next(name for name in _PREFERRED if name in fields)
    if chosen not in fields:
        raise unknown("field", wanted, fields)
    table.record.step(Did.KEPT_FIELD, fields=list(fields), field=chosen)
    others = [j for name, columns in fields.items() if name != chosen for j in columns]
    names = [fields[chosen].get(j, name) for j, name in enumerate(table.names) if j not in others]
    return table.without(others, Role.NOT_CHOSEN).named(names)


def is_sdmx(names: pd.Index) -> bool:
    keys = {key(name) for name in names[:100]}
    return bool(keys & set(AREA_NAMES) and keys & set(VALUE_NAMES))


def stated_frequencies(table: Table) -> pd.Series | None:
    """Each row's frequency, if a column states it."""
    for j, name in enumerate(table.names):
        if isinstance(name, str) and key(name) in ("freq", "frequency"):
            return pd.Series(table.texts(j)).str[:1].str.upper().map(_FREQUENCIES)
    return None
