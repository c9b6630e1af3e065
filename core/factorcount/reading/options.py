"""The choices that settle an ambiguous table. `read_panel` documents them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Transpose = bool | Literal["never"]


@dataclass(frozen=True)
class Options:
    table: int | str | None = None
    transpose: Transpose = False
    header_rows: int | None = None
    label_columns: int | None = None
    date_columns: tuple[str, ...] = ()
    series_columns: tuple[str, ...] = ()
    value_column: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    frequency: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    na_values: tuple[str, ...] = ()
    transform_codes: bool | Literal["levels"] = True
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    # The rest are not the user's.
    gap_codes: Literal["take", "warn", "ignore"] = "ignore"  # numbers like -999, undeclared
    has_kept: bool = False  # whether `keep` has been applied to the columns
    has_chosen: bool = False  # whether that or `drop` has
    comma_separated: bool = True  # such a file has a decimal point unless it shows otherwise

    @property
    def states_long(self) -> bool:
        return bool(self.series_columns) or self.value_column is not None
