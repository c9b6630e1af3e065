"""Kenneth French's data library, whose notes declare two codes for a gap."""

import re
from dataclasses import replace

from factorcount.reading.options import Options
from factorcount.reading.record import Record

_SIGNS = re.compile(r"Kenneth R\. French|CRSP database|Missing data are indicated by -99")


def with_gap_codes(options: Options, notes: str, record: Record) -> Options:
    if not _SIGNS.search(notes):
        return options
    record.steps.append("Took -99.99 and -999 as gaps, as in Kenneth French's files.")
    return replace(options, na_values=(*options.na_values, "-99.99", "-999"))
