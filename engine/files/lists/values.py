"""Read a column's cells as the values of a place's field. What one cell leaves open, the whole table may settle."""

import re
from collections.abc import Mapping
from typing import Any

from engine.files import cells
from engine.files.cells import Unreadable
from engine.files.lists import clocks, points
from engine.files.lists.columns import Column, refusal
from engine.files.lists.headings import ADDRESS, TIMES, UNITS
from engine.files.lists.pairs import Pairs
from engine.files.lists.table import Table
from engine.files.lists.times import Times
from engine.files.lists.units import KILOGRAMS
from engine.files.lists.vocabulary import ACCEPTS_WORDS, KIND_WORDS, SWITCH_WORDS
from engine.files.phrases import listed, quoted, rows_named
from engine.files.sheets.sheet import Merged, Number, Row
from engine.model.place import KINDS

_OWN_UNITS = {"weight_kg": "kg", "pickup_kg": "kg", "service_min": "minutes", "x": "km", "y": "km"}
_ADDED_UP = ("weight_kg", "pickup_kg", "parcels", "service_min")
_METRIC = (KILOGRAMS["g"], KILOGRAMS["kg"], KILOGRAMS["t"])
LEAST_SERVICE_MIN = 0.05


class Values:
    """The fields of each row. What is assumed on the way is added to `notes`."""

    def __init__(
        self, table: Table, columns: Mapping[str, Column], system: str | None, mark: str | None, notes: list[str]
    ) -> None:
        self._table, self._columns = table, columns
        self._decimal_marks = dict.fromkeys(columns, mark) if mark else self._settle_decimal_marks(notes)
        self._customary_units = {
            field: self._customary_unit(column) for field, column in columns.items() if UNITS.get(field) is KILOGRAMS
        }
        self._times = Times(table, columns, self._decimal_marks, notes)
        self._pairs = Pairs(table, columns["point"], system, notes) if "point" in columns else None
        self.planar = self._pairs.planar if self._pairs else "x" in columns
        notes += filter(None, [*self._unit_notes(), *self._gap_notes(), self._kind_note()])

    def of(self, row: Row) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for field, column in self._columns.items():
            cell = row.cells[column.position]
            if not cell or field in ADDRESS or (field in UNITS and not cells.is_given(cell)):
                continue
            try:
                fields |= self._fields(cell, column)
                if field in ("open", "close", "window") and {"open", "close"} <= fields.keys():
                    self._times.check_afternoon(fields["open"], fields["close"], self._closing(row))
            except Unreadable as complaint:
                raise refusal(row, column, str(complaint)) from None
        return fields

    def _closing(self, row: Row) -> str:
        if window := self._columns.get("window"):
            return clocks.window_ends(row.cells[window.position])[1]
        return row.cells[self._columns["close"].position]

    def _fields(self, cell: str, column: Column) -> Mapping[str, Any]:
        if column.field == "window":
            return self._times.window(cell, column)
        if column.field == "point" and self._pairs:
            return self._pairs.fields(cell)
        return {column.field: self._value(cell, column)}

    def _value(self, cell: str, column: Column) -> Any:
        match column.field:
            case "id" | "name":
                return str(cells.text(cell))
            case "kind":
                return self._kind(cell) or "customer"
            case "accepts":
                return cells.choice(cell, ACCEPTS_WORDS, "door, pickup or either")
            case "truck_only" | "suggested":
                return cells.choice(cell, SWITCH_WORDS, "yes or no")
            case "lat" | "lon":
                return points.degrees(cell, column.field)
            case field if field in _ADDED_UP and isinstance(cell, Merged):
                raise Unreadable("is merged over several rows, and may be for each or for all. Give each row its own.")
            case "service_min" if (minutes := clocks.duration(cell)) is not None:
                return minutes
            case field if field in TIMES:
                return self._times.at(cell, column)
        value = cells.quantity(cell, UNITS[column.field], column.unit, self._decimal_marks[column.field])
        if not column.unit and cells.is_bare_number(cell):
            if column.field == "service_min" and 0 < value < LEAST_SERVICE_MIN:
                raise Unreadable("may be a share of a day, as Excel stores a time. Write it as 00:05:00, or as 5 min.")
            if value and (unit := self._customary_units.get(column.field)):
                raise Unreadable(f"has no unit, where other cells are in {unit}. Add it, or choose the column's unit.")
        return value

    def _customary_unit(self, column: Column) -> str | None:
        """Beside `500 g` a bare 2 is in kilograms, but beside `5 lb` or `3斤` it hardly is."""
        named = {cells.unit_in(cell) for _, cell in self._cells(column)} & KILOGRAMS.keys()
        return None if any(KILOGRAMS[unit] in _METRIC for unit in named) else min(named, default=None)

    def _kind(self, cell: str) -> str | None:
        """A column headed `kind` is ours, and strict. One headed `type` may hold the planner's own categories."""
        if cells.keyword(self._columns["kind"].heading) == "kind":
            return cells.choice(cell, KIND_WORDS, f"{', '.join(KINDS[:-1])} or {KINDS[-1]}")
        return KIND_WORDS.get(cells.keyword(cell))

    def _cells(self, column: Column) -> list[tuple[Row, str]]:
        return self._table.filled(column.position)

    def _settle_decimal_marks(self, notes: list[str]) -> dict[str, str]:
        texts = {
            field: {cell for _, cell in self._cells(column) if not isinstance(cell, Number)}
            for field, column in self._columns.items()
            if field in UNITS and field != "point"
        }
        proven = {field: set(filter(None, map(cells.decimal_mark, each))) for field, each in texts.items()}
        anywhere = set().union(*proven.values()) or ({"."} if self._table.separator not in (";", "") else set())
        marks = {}
        for field, own in proven.items():
            # Pasted coordinates keep their points in any country, so another column never proves a thousands mark.
            used = {mark for cell in texts[field] for mark in ".," if mark in cell}
            evidence = own or (anywhere if used <= anywhere else set())
            marks[field] = "".join(evidence) if len(evidence) == 1 else ""
            if marks[field] == "." and not own and field in _ADDED_UP and self._table.separator != ",":
                marks[field] = self._borrowed_point(self._columns[field], texts[field], notes)
        return marks

    def _borrowed_point(self, column: Column, texts: set[str], notes: list[str]) -> str:
        """A German list may have pasted coordinates with points, and yet mean 1250 by `1.250`. `800` hints at that."""
        pointed = sorted(text for text in texts if "." in text)
        has_hundreds = any(re.match(r"[1-9]\d\d(?![\d.,])", text) for text in texts)
        if has_hundreds and (not column.english or any(text.endswith("0") for text in pointed)):
            return ""
        if pointed:
            notes.append(
                f"In column {quoted(column.heading)}, the point in {quoted(pointed[0])} is taken as a decimal mark."
            )
        return "."

    def _unit_notes(self) -> list[str]:
        notes = []
        for field, column in self._columns.items():
            if field not in _OWN_UNITS:
                continue
            if column.unit and UNITS[field][column.unit] != 1:
                notes.append(f"Column {quoted(column.heading)} is converted from {column.unit} to {_OWN_UNITS[field]}.")
            elif not column.unit and any(cells.is_bare_number(cell) for _, cell in self._cells(column)):
                notes.append(f"Column {quoted(column.heading)} names no unit, so it is taken as {_OWN_UNITS[field]}.")
        return notes

    def _gap_notes(self) -> list[str]:
        notes = []
        for column in (column for field, column in self._columns.items() if field in UNITS):
            if gaps := [(row, cell) for row, cell in self._cells(column) if not cells.is_given(cell)]:
                notes.append(
                    f"In column {quoted(column.heading)}, {listed(quoted(cell) for _, cell in gaps)} is taken as "
                    f"not given ({rows_named(row.number for row, _ in gaps)})."
                )
        return notes

    def _kind_note(self) -> str | None:
        column = self._columns.get("kind")
        if column is None or cells.keyword(column.heading) == "kind":
            return None
        others = [quoted(cell) for _, cell in self._cells(column) if self._kind(cell) is None]
        if not others:
            return None
        return f"Rows with {listed(others, 20)} in column {quoted(column.heading)} are taken as customers."
