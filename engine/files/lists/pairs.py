"""A column that holds both coordinates: which comes first, and whether they are degrees."""

import re
from contextlib import suppress

from engine.files.cells import Unreadable
from engine.files.lists import points, units
from engine.files.lists.columns import Column
from engine.files.lists.headings import words_of
from engine.files.lists.table import Table
from engine.files.phrases import quoted
from engine.model.errors import InputError

_NORTH, _EAST = "(lat|breite|[緯纬]度)", "(lon|lng|lange|[経经]度)"
_NORTH_FIRST, _EAST_FIRST = re.compile(f"{_NORTH}.*{_EAST}"), re.compile(f"{_EAST}.*{_NORTH}|xy$")
_CHINESE = re.compile(r"经纬|經緯|坐标|高德|百度")  # Chinese maps put the longitude first


class Pairs:
    def __init__(self, table: Table, column: Column, system: str | None, notes: list[str]) -> None:
        heading, named = "".join(words_of(column.heading)), quoted(column.heading)
        found = []
        for _, cell in table.filled(column.position):
            with suppress(Unreadable):  # its row will be refused
                found.append(points.pair(cell))
        self.planar = system == "planar" if system else column.unit in units.KILOMETRES or heading.endswith("xy")
        self._factor = units.KILOMETRES.get(column.unit, 1)
        self._east_first = self.planar or bool(_EAST_FIRST.search(heading))
        unordered = [pair for pair in found if pair.east_first is None]
        if self.planar and column.unit not in units.KILOMETRES:
            notes.append(f"Column {named} names no unit, so it is taken as km.")
        if self._east_first or _NORTH_FIRST.search(heading) or not unordered:
            return
        if not system and all(pair.first % 1 == pair.second % 1 == 0 for pair in unordered):
            raise InputError(
                f"Column {named} has only whole numbers, which may be degrees or a flat map's. "
                "Choose the coordinate system, or give columns named x_km and y_km."
            )
        beyond_poles = [sum(abs(pair[:2][side]) > 90 for pair in unordered) for side in (0, 1)]
        proven = 2 * max(beyond_poles) > len(unordered)
        self._east_first = beyond_poles[0] > beyond_poles[1] if proven else bool(_CHINESE.search(heading))
        order = "longitude, then latitude" if self._east_first else "latitude, then longitude"
        notes.append(f"Column {named} is taken as {order}.")

    def fields(self, cell: str) -> dict[str, float]:
        first, second, east_first = points.pair(cell)
        east, north = (first, second) if (self._east_first if east_first is None else east_first) else (second, first)
        if self.planar:
            return {"x": units.converted(east, self._factor), "y": units.converted(north, self._factor)}
        return {"lat": north, "lon": east}
