"""What a planner can decide about the reading of a list. Whatever is left open, Lastleg works out or asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

SYSTEMS = {
    "wgs84": "WGS 84 (GPS)",
    "gcj02": "GCJ-02 (Amap, Tencent)",
    "bd09": "BD-09 (Baidu)",
    "planar": "Flat x and y",
}
Remedy = Literal["swap", "swap-strays", "drop-zeros", "drop-outliers", "skip-bad-rows"]


@dataclass(frozen=True)
class Choices:
    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # 0 where there is none
    # From a column's position, heading or letter to a field, or to None to leave the column out.
    columns: Mapping[int | str, str | None] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)  # by field
    decimal_mark: str | None = None
    system: str | None = None
    kind: str | None = None  # of the rows that name none
    remedies: frozenset[Remedy] = frozenset()


@dataclass(frozen=True)
class Doubt:
    """Something that looks wrong, and a remedy that is applied only once it is among the choices."""

    remedy: Remedy
    finding: str
    offer: str
