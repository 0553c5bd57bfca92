"""Read one cell as a number, a choice or text. What cannot be read raises `Unreadable`."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from engine.files.lists.units import Units, converted
from engine.files.sheets.sheet import Number

T = TypeVar("T")

NOT_GIVEN = ("na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "--", "/", "k.a.", "n/d", "无", "なし")
_QUANTITY = re.compile(r"([+-]?[0-9.,][0-9.,' ]*+(?:e[+-]?[0-9]+)?) ?(°|[^\W\d_]*)\.?")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# Spreadsheets take a cell that starts so for a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[\s=+\-@]")


class Unreadable(ValueError):
    """Its message ends a sentence that begins with the cell's value."""


def plain(cell: str) -> str:
    """Lower case, with ordinary digits, signs and spaces."""
    return " ".join(unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("’", "'").split())


def unaccented(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)))


def keyword(cell: str) -> str:
    """As a word is looked up: without case, accents, hyphens or a final stop."""
    return unaccented(plain(cell)).replace("_", " ").replace("-", " ").rstrip(".:。 ")


def is_given(cell: str) -> bool:
    return bool(cell) and plain(cell) not in NOT_GIVEN


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def text(cell: str) -> str:
    """Undo `guarded`, and the `="007"` with which exports keep leading zeros."""
    if re.search("[\u0300-\u036f\u3099\u309a]", cell):  # macOS stores accents apart from their letters
        cell = unicodedata.normalize("NFC", cell)
    if wrapped := re.fullmatch(r'="([^"]*)"', cell):
        return wrapped[1]
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves to be in use. `1,250` proves nothing."""
    digits = match[1].strip() if (match := _QUANTITY.fullmatch(plain(cell))) else ""
    if isinstance(cell, Number) or _EITHER_WAY.fullmatch(digits):
        return None
    if grouped := _GROUPED.fullmatch(digits):
        return grouped[2] or {",": ".", ".": ","}.get(grouped[1])
    return next((mark for mark in ".," if mark in digits), None)


def is_bare_number(cell: str) -> bool:
    match = _QUANTITY.fullmatch(plain(cell))
    return match is not None and not match[2]


def unit_in(cell: str) -> str:
    return unaccented(match[2]) if (match := _QUANTITY.fullmatch(plain(cell))) else ""


def quantity(cell: str, units: Units, column_unit: str, decimal_marks: str) -> float:
    """A number in Lastleg's unit. A unit in the cell goes before the column's.

    `decimal_marks` settles `1,250`: a mark in it is decimal, the other one groups thousands, and none leaves it open.
    """
    match = _QUANTITY.fullmatch(plain(cell))
    if match is None:
        raise Unreadable("is not a number.")
    digits, unit = match[1].strip(), unaccented(match[2]) or column_unit
    if unit and unit not in units:
        raise Unreadable(f"has a unit, '{unit}', that Lastleg does not know for this column.")
    return converted(_number(digits, "." if isinstance(cell, Number) else decimal_marks), units[unit] if unit else 1)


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


def choice(cell: str, meanings: Mapping[str, T], advice: str) -> T:
    if (word := keyword(cell)) not in meanings:
        raise Unreadable(f"is not understood. Write {advice}.")
    return meanings[word]
