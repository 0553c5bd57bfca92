"""Coordinates as they are written in one cell: decimal degrees, degrees and minutes, or a pair."""

import re
from typing import NamedTuple

from engine.files import cells
from engine.files.cells import Unreadable
from engine.files.lists import units

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[+-])?(?P<degrees>{_NUMBER}) ?°?"
    rf"(?:(?<=°) ?(?P<minutes>{_NUMBER}) ?'(?: ?(?P<seconds>{_NUMBER}) ?\"?)?)? ?(?P<after>[nsew])?",
    re.ASCII,
)
_SIGNS = {"''": '"', "\u2032\u2032": '"', "\u2032": "'", "”": '"', "度": "°", "分": "'", "秒": '"'}
_SIGNS |= {"、": ","}
_SIGNS |= {"北纬": "n", "北緯": "n", "南纬": "s", "南緯": "s", "东经": "e", "東経": "e", "西经": "w", "西経": "w"}
_WELL_KNOWN_TEXT = re.compile(r"(?:srid=4326;)?point ?z? ?\( ?(\S+) (\S+?)(?: \S+?)? ?\)")
# Decimal commas are told from the comma between the two by trying the surer separators first.
_BETWEEN = (r" ?[;/|] ?", r" ?, ", r"(?<=[nsew]) ?,? ?(?=[\d+-])", r" (?=[nsew] ?\d)", r" ", r",")
_HEMISPHERES = {"n": ("lat", 1), "s": ("lat", -1), "e": ("lon", 1), "w": ("lon", -1)}


class Pair(NamedTuple):
    first: float
    second: float
    east_first: bool | None  # where the cell itself says


def degrees(cell: str, field: str) -> float:
    value, axis = _angle(cell)
    if axis not in (None, field):
        raise Unreadable(f"is a {'latitude' if axis == 'lat' else 'longitude'}, so the columns seem to be swapped.")
    return value


def pair(cell: str) -> Pair:
    text = _tidy(cell)
    if well_known := _WELL_KNOWN_TEXT.fullmatch(text):
        return Pair(_angle(well_known[1])[0], _angle(well_known[2])[0], True)
    for between in _BETWEEN:
        parts = re.split(between, text.strip("()[] "))
        if len(parts) == 2 and (between != "," or "." in text or text[0] in "(["):  # `52,5` is one number
            try:
                (first, first_axis), (second, second_axis) = map(_angle, parts)
            except Unreadable:
                continue
            if first_axis is None and second_axis is None:
                return Pair(first, second, None)
            if first_axis != second_axis:
                return Pair(first, second, first_axis == "lon" or second_axis == "lat")
    raise Unreadable("is not one point, such as 52.520, 13.405.")


def _tidy(cell: str) -> str:
    text = cells.plain(cell.replace("º", "°").replace("˚", "°").replace("\u00b4", "'"))
    for sign, usual in _SIGNS.items():
        text = text.replace(sign, usual)
    return text


def _angle(cell: str) -> tuple[float, str | None]:
    """The value, and the axis if a letter names it. "O" is not read: it is east in German and west in French."""
    match = _ANGLE.fullmatch(_tidy(cell))
    if match is None or not (match["before"] or match["after"] or match["minutes"]):
        return cells.quantity(cell, units.DEGREES, "", ".,"), None  # degrees have no thousands
    whole, minutes, seconds = (
        float((match[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    letters = (match["before"] or "") + (match["after"] or "")
    if minutes >= 60 or seconds > 60 or len(letters) > 1 or (letters and match["sign"]):
        raise Unreadable("is not an angle. Write it in decimal degrees, such as -1.2577.")
    axis, sign = _HEMISPHERES.get(letters, (None, -1 if match["sign"] == "-" else 1))
    return sign * (whole + minutes / 60 + seconds / 3600), axis
