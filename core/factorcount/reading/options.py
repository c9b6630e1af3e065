"""The choices that settle an ambiguous table. `read_panel` documents them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Options:
    date_column: str | None = None
    series_columns: tuple[str, ...] = ()
    value_column: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    frequency: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    na_values: tuple[str, ...] = ()
    transform_codes: bool | Literal["levels"] = True
    header_rows: int | None = None
    label_columns: int | None = None
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    has_chosen: bool = False  # whether `keep` or `drop` has been applied to the columns
    comma_separated: bool = False  # such a file has a decimal point unless it shows otherwise
