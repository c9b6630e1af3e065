"""Market data with several fields for each ticker, as Yahoo, Stooq and quantmod write them."""

import re
from collections import defaultdict

import pandas as pd

from factorcount.errors import unknown
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import key, label
from factorcount.reading.ledger import NOT_CHOSEN
from factorcount.reading.record import Record
from factorcount.words import listing

_FIELD = re.compile(
    r"(?i)(?<![a-z])(adj(?:usted)?[ ._]?close|adjusted|close|open|high|low|volume|dividends"
    r"|stock splits|capital gains)(?![a-z])"
)
_PREFERRED = ("adjclose", "adjustedclose", "adjusted", "close")


def fields_of(table: pd.DataFrame) -> dict[str, dict[object, str]]:
    """For each field, its columns and their tickers. Empty unless the table is of this kind."""
    if table.columns.dtype.kind in "iuf":
        return {}
    fields: dict[str, dict[object, str]] = defaultdict(dict)
    for name in table.columns:
        text = " ".join(map(label, name)) if isinstance(name, tuple) else label(name)
        if matches := list(_FIELD.finditer(text)):
            # LOW and OPEN are tickers too, but those are written in capitals.
            first_is_a_word = matches[0].group()[1:].islower()
            match = matches[0] if first_is_a_word else matches[-1]
            ticker = text[: match.start()] + text[match.end() :]
            fields[key(match.group())][name] = ticker.strip(" ._:-")
    closes = next((set(fields[name].values()) for name in _PREFERRED if name in fields), set())
    shared = [name for name, columns in fields.items() if len(closes & set(columns.values())) > 1]
    return fields if len(shared) > 1 else {}


def one_field(table: pd.DataFrame, wanted: str | None, record: Record) -> pd.DataFrame:
    """The columns of one field, named by ticker: pooled, each asset would count several times."""
    fields = fields_of(table)
    chosen = key(wanted) if wanted else next(name for name in _PREFERRED if name in fields)
    if chosen not in fields:
        raise unknown("field", wanted, fields)
    others = [column for name, columns in fields.items() if name != chosen for column in columns]
    record.ledger.book(NOT_CHOSEN, count_numbers(table[others]))
    advice = "" if wanted else "; choose another with --value-column (value_column=)"
    record.steps.append(f"Of the fields {listing(fields)}, kept {chosen} for each ticker{advice}.")
    table = table.drop(columns=others)
    names = [fields[chosen].get(name, name) for name in table.columns]
    return table.set_axis(pd.Index(names, tupleize_cols=False), axis=1)
