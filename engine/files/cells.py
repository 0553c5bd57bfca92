"""Read one cell as a number, a time, a choice or text. What cannot be read raises `Unreadable`."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from engine.files.units import Units, converted
from engine.model.clock import DAY_MIN

T = TypeVar("T")

NOT_GIVEN = ("na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—")
_QUANTITY = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?) ?([a-z°]*)\.?", re.ASCII)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(\d{1,8})(?::([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?)?(?: ?\+(\d{1,3})d)?", re.ASCII)
_RANGE = re.compile(r"[-–—~]| to ")
# Spreadsheets take a cell that starts so for a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[\s=+\-@]")


class Unreadable(ValueError):
    """Its message ends a sentence that begins with the cell's value."""


def plain(cell: str) -> str:
    """Lower case, with ordinary digits, signs and spaces."""
    return " ".join(unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("’", "'").split())


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def text(cell: str) -> str:
    """Undo `guarded`, and the `="007"` with which exports keep leading zeros."""
    if wrapped := re.fullmatch(r'="([^"]*)"', cell):
        return wrapped[1]
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves to be in use. `1,250` proves nothing."""
    digits = match[1].strip() if (match := _QUANTITY.fullmatch(plain(cell))) else ""
    if _EITHER_WAY.fullmatch(digits):
        return None
    if grouped := _GROUPED.fullmatch(digits):
        return grouped[2] or {",": ".", ".": ","}.get(grouped[1])
    return next((mark for mark in ".," if mark in digits), None)


def is_bare_number(cell: str) -> bool:
    match = _QUANTITY.fullmatch(plain(cell))
    return match is not None and not match[2]


def quantity(cell: str, units: Units, column_unit: str, decimal_marks: str) -> float:
    """A number in Lastleg's unit. A unit in the cell goes before the column's.

    `decimal_marks` settles `1,250`: a mark in it is decimal, the other one groups thousands, and none leaves it open.
    """
    match = _QUANTITY.fullmatch(plain(cell))
    if match is None:
        raise Unreadable("is not a number.")
    digits, unit = match[1].strip(), match[2] or column_unit
    if unit and unit not in units:
        raise Unreadable(f"has a unit, '{unit}', that Lastleg does not know for this column.")
    return converted(_number(digits, decimal_marks), units[unit] if unit else 1)


def _number(digits: str, decimal_marks: str) -> float:
    either_way = _EITHER_WAY.fullmatch(digits)
    if either_way and not decimal_marks:
        whole, fraction = digits.split(either_way[1])
        raise Unreadable(f"can be read in two ways. Write {whole}{fraction} or {whole}.{fraction}0.")
    if (grouped := _GROUPED.fullmatch(digits)) and not (either_way and either_way[1] in decimal_marks):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        raise Unreadable("is not a number.")
    return float(digits)


def clock_time(cell: str) -> float | None:
    """Minutes after midnight for `09:00`, `9:00:30`, `5 pm`, `25:00` or `01:00 +1d`; None for any other form."""
    match = _CLOCK.fullmatch(plain(cell))
    if match is None or not (match[2] or match[4]):
        return None
    hours, minutes, seconds, days = (int(match[group] or 0) for group in (1, 2, 3, 5))
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[4] == "p")
    return days * DAY_MIN + 60 * hours + minutes + seconds / 60


def window_parts(cell: str) -> list[str]:
    return [part.strip() for part in _RANGE.split(plain(cell))]


def window_ends(cell: str) -> tuple[str, str]:
    ends = window_parts(cell)
    if len(ends) != 2 or not all(ends):
        raise Unreadable("is not one time window, such as 09:00-12:00.")
    opens, closes = ends
    if ("m" in opens) != ("m" in closes) or is_bare_number(opens) != is_bare_number(closes):
        raise Unreadable("has two ends that are written differently. Write it as 13:00-17:00 or 1 pm-5 pm.")
    return opens, closes


def choice(cell: str, meanings: Mapping[str, T], advice: str) -> T:
    word = plain(cell).replace("_", " ").replace("-", " ")
    if word not in meanings:
        raise Unreadable(f"is not understood. Write {advice}.")
    return meanings[word]
