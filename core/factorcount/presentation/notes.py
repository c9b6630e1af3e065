"""The words for each kind of note."""

from typing import Any

from factorcount.record import Did, Doubt, Kind, Note
from factorcount.words import listing, plural

# {row} is "period", or "row" if the rows are people or samples. {count} counts those, and {labels}
# names the first few. Any other list is named likewise.
_WORDING: dict[Kind | Did | Doubt, str] = {
    Kind.KEPT_WINDOW: "Kept the {row}s {window}.",
    Kind.DROPPED_EMPTY: "Dropped {count} with no values: {labels}.",
    Kind.DROPPED_SPARSE: "Dropped {count} with under {share:.0%} of the series: {labels}.",
    Kind.DROPPED_WITH_GAPS: "Dropped {count} with gaps: {labels}.",
    Kind.KEPT_BLOCK: (
        "Kept the largest balanced block: {first} to {last}, {kept:,} of {T:,} {row}s and "
        "{series:,} of {N:,} series."
    ),
    Kind.TOOK_MATRIX: "Took the table as the {matrix} matrix of {T:,} {row}s.",
    Kind.REPEATED_ROWS: (
        "The panel has rank {rank} only, since {count} repeat others exactly. Remove them: the "
        "criteria can take them for factors."
    ),
    Kind.DEPENDENT_ROWS: (
        "The panel has rank {rank} only: some {row}s repeat or combine others exactly. Remove "
        "them, since the criteria can take them for factors."
    ),
    Kind.FEW_PERIODS: (
        "Most of factor {factor} lies in {count} ({labels}), so it says little of the other {row}s."
    ),
    Kind.SMALL_PANEL: (
        "With {N} series and {T} {row}s the panel is small for criteria that assume many of both. "
        "Take the count as a rough guide, or add data."
    ),
    Kind.TRANSPOSED: (
        "The panel may be transposed: {sign}. Each column must be a series; if each row is one, "
        "pass X.T or give --transpose."
    ),
    Kind.AT_THE_CAP: (
        "The count sits at max_factors = {cap}, so there may be more factors. {advice}"
    ),
    Kind.OTHERS_AT_THE_CAP: "Other counts sit at max_factors = {cap} ({labels}). {advice}",
    Kind.SIGN_DATES: "its columns are labelled with dates",
    Kind.SIGN_WIDE: "it has {N:,} series and only {T:,} {row}s",
    Kind.SIGN_SMOOTH: "its values move smoothly along the rows, and not down the columns",
    Kind.RAISE_THE_CAP: (
        "Raise --max-factors (max_factors=). If a count keeps rising with it, distrust that "
        "criterion: the noise is correlated or uneven{or_differencing}."
    ),
    Kind.ADD_DATA: "The panel is too small to look for more: add series or {row}s.",
}

_WORDING |= {
    Did.DECODED: "Decoded the text as {encoding}; if names look wrong, give --encoding.",
    Did.READ_TABLE: "Read table {table} of {tables}; choose another with --table (table=).",
    Did.FOUND_NO_HEADER: "Found no header; the columns are numbered from 0.",
    Did.SKIPPED_LINES: "Skipped notes or totals on {lines}.",
    Did.SKIPPED_FLAGS: "Left out the columns of flags beside the values.",
    Did.SKIPPED_TOTALS: "Skipped the totals at {places}.",
    Did.KEPT_ROWS: "Kept the rows with {column} = {values}.",
    Did.KEPT_FREQUENCY: "Kept the {frequency} rows.",
    Did.KEPT_FIELD: (
        "Of the fields {fields}, kept {field} for each ticker; choose another with --value-column "
        "(value_column=)."
    ),
    Did.LEFT_OUT: "Left out, as asked: {names}.",
    Did.LEFT_OVER: "{left:,} of the table's numbers have no place in the panel: see {places}.",
    Did.UNMARKED: "Took the mark off {marked:,} of the periods, such as {text!r} for {period}.",
    Did.FILLED_YEARS: "Gave each row the year that column {column} has beside another.",
    Did.FILLED_DOWN: "Repeated each label of column {column} down to the next.",
    Did.TRANSPOSED: "Transposed: each row of the file is a series.",
    Did.TOOK_SERIES_LABELS: "Took {names} as the series' labels, not as periods.",
    Did.TOOK_ROW_LABELS: "Took {names} as the {row}s' labels, not as series.",
    Did.TOOK_PEOPLE: "Took the rows as people or samples, since their dates make no calendar.",
    Did.ORDERED_DATE_PARTS: (
        "Read dates such as {example} with the {first} first, since only that spaces them evenly; "
        "to choose, give --day-first or --month-first (dayfirst=True or False)."
    ),
    Did.RESHAPED: "Reshaped from long: values from {value}, one series for each {keys}.",
    Did.IGNORED_REPEATS: "Ignored {rows:,} of the rows, which repeat others.",
    Did.ALIGNED: "Aligned the series' dates to {frequency} periods.",
    Did.SORTED: "Sorted the rows by date.",
    Did.REVERSED: "Reversed the rows, whose labels count down.",
    Did.READ_DECIMAL_COMMA: "Read numbers with a decimal comma.",
    Did.REMOVED_FLAGS: "Removed the flags that follow some numbers.",
    Did.REMOVED_UNITS: "Removed the units from the cells of {names}.",
    Did.MULTIPLIED_OUT: "Multiplied out the numbers that end in k, M, B or the like.",
    Did.TOOK_LETTERS_AS_GAPS: "Took these letter codes as gaps: {cells}.",
    Did.TOOK_CATEGORY_CODES: "Took the ordered categories of {names} as their codes.",
    Did.TOOK_FRENCH_GAPS: "Took -99.99 and -999 as gaps, as in Kenneth French's files.",
    Did.APPLIED_CODES: "Transformed each series by its FRED code.",
    Did.APPLIED_CODES_FOR_LEVELS: "Transformed each series by its FRED code, less one difference.",
    Did.IGNORED_CODES: "Ignored the FRED transform codes.",
}

_EITHER_SIDE = (
    "each column was taken as a series. If each row is one, give --transpose (transpose=True); if "
    'not, --no-transpose (transpose="never").'
)
_WORDING |= {
    Doubt.TURNED: (
        "The header holds dates, so the file was transposed: each of its rows is a series. Give "
        "--transpose (transpose=True) to confirm it, or --no-transpose."
    ),
    Doubt.TIME_ON_BOTH_SIDES: f"Both the header and a column run like time, and {_EITHER_SIDE}",
    Doubt.TIME_ON_NEITHER_SIDE: f"Nothing shows which side of the table is time, so {_EITHER_SIDE}",
    Doubt.OTHER_DATES: (
        "The periods are those of {chosen!r}, but {other!r} also holds dates, and orders or groups "
        "the rows differently. For that reading give {flags} (date_column=)."
    ),
    Doubt.OTHER_KEY: (
        "There is a series for each {chosen!r} ({series:,} of them), but {other!r} also names "
        "series ({others:,}), and groups the rows differently. For that reading give {flags} "
        "(series_column=)."
    ),
    Doubt.PARTS_OR_SERIES: (
        "Took {column!r} as the parts of each year; give --label-columns {width} (label_columns=) "
        "to confirm it. If it names the series, give --series-column and --value-column."
    ),
    Doubt.FORM: (
        "The rows look like answers to a form, and every column of numbers was taken as a series. "
        "Name the series with --keep (keep=), or the periods with --date-column."
    ),
    Doubt.SHORT_LINES: (
        "Too few cells on {lines}: the last series were taken as missing there. Check that the "
        "file is not cut short."
    ),
    Doubt.BOUNDS: (
        "{cells:,} of the cells, such as {usual!r}, gave only a bound, which was taken as the "
        "value. For gaps instead, give {flags} (na_values=)."
    ),
    Doubt.TOOK_GAP_CODE: (
        "Took {code:g} as a code for a gap ({values:,} values in {names}). Give "
        "--na-value={code:g} (na_values=) to confirm it, or --na-value=NA to keep the values."
    ),
    Doubt.KEPT_GAP_CODE: (
        "The value {code:g} in {names} looks like a code for a gap. If it is, give "
        "--na-value={code:g} (na_values=)."
    ),
    Doubt.MIXED_FREQUENCIES: (
        "The table mixes frequencies: most series are {usual}, but not {others}. Choose one, as in "
        "--frequency {usual} (frequency=)."
    ),
    Doubt.TWO_SPELLINGS: (
        "The names {names} differ only in case or punctuation, and were read as different series. "
        "If they are the same, spell them alike."
    ),
    Doubt.COUNTERS: (
        "The series {names} may count or name the rows. If so, give {flags} (drop=), or say how "
        "many columns are labels with --label-columns N (label_columns=)."
    ),
    Doubt.ROW_LIKE_A_HEADER: (
        "The values at {period} run in order, as a header's do. If they are one, say how many rows "
        "the header has with --header-rows N (header_rows=)."
    ),
    Doubt.OUT_OF_SCALE: (
        "{names} is far larger than the other series of that name, and may be another measure. If "
        "a further row of the header says so, give --header-rows N (header_rows=)."
    ),
    Doubt.UNLIKE_THE_ITEMS: (
        "{items} columns are items with answers from {low:g} to {high:g}, unlike {others}. Leave "
        "out what is no item with {flags} (drop=), or name the series with --keep (keep=)."
    ),
    Doubt.ANSWERS_IN_WORDS: (
        "Left out {names}, whose answers are words ({words}). If they are items, write their "
        "answers as numbers; if not, give --drop (drop=)."
    ),
}


def worded(note: Note | str, ordered: bool = True) -> str:
    """`ordered` says whether the rows are periods."""
    if isinstance(note, str):
        return note
    row = "period" if ordered else "row"
    facts: dict[str, Any] = {
        name: worded(fact, ordered) if isinstance(fact, Note) else fact
        for name, fact in note.facts.items()
    }
    if "labels" in facts:
        facts["labels"] = listing(facts["labels"], limit=3)
    if "lines" in facts:
        facts["lines"] = f"line{'s' if len(facts['lines']) > 1 else ''} {listing(facts['lines'])}"
    facts |= {name: listing(fact) for name, fact in facts.items() if isinstance(fact, list)}
    if "count" in facts:
        facts["count"] = plural(facts["count"], row)
    differencing = ", or the series need differencing" if ordered else ""
    return _WORDING[note.kind].format(row=row, or_differencing=differencing, **facts)
