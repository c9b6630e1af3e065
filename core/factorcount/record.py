"""The running account of what was done to a user's data."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from factorcount.words import listing

RECORD_KEY = "factorcount"  # where `read_panel` leaves its `Reading`, in DataFrame.attrs


class Kind(Enum):
    KEPT_WINDOW = auto()
    KEPT_BLOCK = auto()
    DROPPED_EMPTY = auto()
    DROPPED_SPARSE = auto()
    DROPPED_WITH_GAPS = auto()
    TOOK_MATRIX = auto()
    REPEATED_ROWS = auto()
    DEPENDENT_ROWS = auto()
    FEW_PERIODS = auto()
    SMALL_PANEL = auto()
    TRANSPOSED = auto()
    AT_THE_CAP = auto()
    OTHERS_AT_THE_CAP = auto()
    # These are facts of other notes.
    SIGN_DATES = auto()
    SIGN_WIDE = auto()
    SIGN_SMOOTH = auto()
    RAISE_THE_CAP = auto()
    ADD_DATA = auto()


class Did(Enum):
    """What the reader did."""

    DECODED = auto()
    READ_TABLE = auto()
    FOUND_NO_HEADER = auto()
    SKIPPED_LINES = auto()
    SKIPPED_FLAGS = auto()
    SKIPPED_TOTALS = auto()
    KEPT_ROWS = auto()
    KEPT_FREQUENCY = auto()
    KEPT_FIELD = auto()
    LEFT_OUT = auto()
    LEFT_OVER = auto()
    UNMARKED = auto()
    FILLED_YEARS = auto()
    FILLED_DOWN = auto()
    TRANSPOSED = auto()
    TOOK_SERIES_LABELS = auto()
    TOOK_ROW_LABELS = auto()
    TOOK_PEOPLE = auto()
    ORDERED_DATE_PARTS = auto()
    RESHAPED = auto()
    IGNORED_REPEATS = auto()
    ALIGNED = auto()
    SORTED = auto()
    REVERSED = auto()
    READ_DECIMAL_COMMA = auto()
    REMOVED_FLAGS = auto()
    REMOVED_UNITS = auto()
    MULTIPLIED_OUT = auto()
    TOOK_LETTERS_AS_GAPS = auto()
    TOOK_CATEGORY_CODES = auto()
    TOOK_FRENCH_GAPS = auto()
    APPLIED_CODES = auto()
    APPLIED_CODES_FOR_LEVELS = auto()
    IGNORED_CODES = auto()


class Doubt(Enum):
    """Why the user should check a reading."""

    TURNED = auto()
    TIME_ON_BOTH_SIDES = auto()
    TIME_ON_NEITHER_SIDE = auto()
    OTHER_DATES = auto()
    OTHER_KEY = auto()
    PARTS_OR_SERIES = auto()
    FORM = auto()
    SHORT_LINES = auto()
    BOUNDS = auto()
    TOOK_GAP_CODE = auto()
    KEPT_GAP_CODE = auto()
    MIXED_FREQUENCIES = auto()
    TWO_SPELLINGS = auto()
    COUNTERS = auto()
    ROW_LIKE_A_HEADER = auto()
    OUT_OF_SCALE = auto()
    UNLIKE_THE_ITEMS = auto()
    ANSWERS_IN_WORDS = auto()


class Note:
    """Something to tell the user: its kind, and its facts. `presentation/notes.py` has the words.

    Outside the reader, a note that is always worded alike may be its sentence.
    """

    def __init__(self, kind: Kind | Did | Doubt, **facts: Any) -> None:
        self.kind = kind
        self.facts = facts


@dataclass
class Record:
    """Steps taken, series dropped (with the reason for each), and warnings."""

    steps: list[Note | str] = field(default_factory=list)
    dropped: dict[Hashable, str] = field(default_factory=dict)
    warnings: list[Note | str] = field(default_factory=list)
    outliers: list[tuple[Hashable, Hashable, float]] = field(default_factory=list)
    differenced: list[str] = field(default_factory=list)  # the series, by a FRED file's codes
    transformed: str = ""  # what `transform="auto"` did, if anything

    def step(self, kind: Did, **facts: Any) -> None:
        self.steps.append(Note(kind, **facts))

    def warn(self, kind: Doubt, **facts: Any) -> None:
        self.warnings.append(Note(kind, **facts))

    def drop(self, names: Iterable[Hashable], reason: str) -> None:
        self.dropped.update(dict.fromkeys(names, reason))

    def note_scaling(self, demean: bool, standardize: bool) -> None:
        if demean and standardize:
            self.steps.append("Demeaned and standardised each series.")
        elif demean or standardize:
            self.steps.append(f"{'Demeaned' if demean else 'Standardised'} each series.")

    def summary_of_dropped(self) -> str:
        """A sentence for an error message, or nothing if no series was dropped."""
        parts = [f"{listing(names)} ({why})" for why, names in by_reason(self.dropped).items()]
        return f" Dropped: {'; '.join(parts[:4])}." if parts else ""


class Reading(NamedTuple):
    """What `read_panel` did. It is a tuple, since pandas saves a DataFrame's `attrs` as JSON."""

    steps: list[str]
    dropped: list[tuple[str, str]]  # each series that was left out, and why
    warnings: list[str]
    differenced: list[str]
    region: str
    orientation: str
    numbers: dict[str, int]  # how many of the file's numbers went where


def reading_of(panel: Any) -> Reading | None:
    """The `Reading` that came with this panel, also after a trip through a Parquet file."""
    kept = getattr(panel, "attrs", {}).get(RECORD_KEY)
    if isinstance(kept, list | tuple) and len(kept) == len(Reading._fields):
        return Reading(*kept)
    return None


def by_reason(dropped: dict[Hashable, str]) -> dict[str, list[Hashable]]:
    groups: dict[str, list[Hashable]] = {}
    for name, reason in dropped.items():
        groups.setdefault(reason, []).append(name)
    return groups
