"""What every kind of list file comes down to: numbered rows of text."""

from dataclasses import dataclass
from typing import NamedTuple


class Number(str):
    """A cell that the file stores as a number, so that its point is a decimal point in any country."""


class Merged(str):
    """A cell that spans several rows."""


class MergedNumber(Merged, Number):
    pass


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]  # none is blank
    separator: str = ""  # of delimited text
    hidden: bool = False
    header_row: int | None = None  # where the format fixes it


def trimmed(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff")


def number_cell(value: float) -> Number:
    """Whole numbers lose their `.0`, since they may be ids."""
    return Number(repr(value).removesuffix(".0"))


def column_letters(position: int) -> str:
    """0 is `A`, and 26 is `AA`."""
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
