"""The account of a file's numbers: each is in the panel, or was set aside for a stated reason."""

from collections import Counter
from dataclasses import dataclass, field

# Reasons that lose nothing which the user would take for data.
LABELS = "dates and labels"
TOTALS = "totals"
CODES = "codes"
GAP_CODES = "codes for gaps"
REPEATS = "repeated rows"
OTHER_TABLES = "other tables"
NOT_CHOSEN = "rows or columns that were not chosen"
LEFT_OVER = "left over"


@dataclass
class Ledger:
    """`found` is counted before any decision is made, so a stage that loses a cell shows."""

    found: int = 0
    booked: Counter[str] = field(default_factory=Counter)
    strays: Counter[str] = field(default_factory=Counter)  # by place, such as "line 12"

    def book(self, reason: str, count: int) -> None:
        self.booked[reason] += int(count)

    def leave(self, place: str, count: int) -> None:
        """Numbers that have no place in the panel, and no better reason than that."""
        if count:
            self.book(LEFT_OVER, count)
            self.strays[place] += int(count)

    def unexplained(self, used: int) -> int:
        """How many numbers are neither among the `used` ones nor booked."""
        return self.found - used - self.booked.total()
