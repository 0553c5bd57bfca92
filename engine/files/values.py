"""Read a column's cells as the values of a place's field. What one cell leaves open, the whole table may settle."""

from collections.abc import Mapping
from typing import Any

from engine.files import cells
from engine.files.cells import Unreadable
from engine.files.columns import TIMES, UNITS, Column
from engine.files.phrases import listed, quoted, rows_named
from engine.files.table import Row, Table
from engine.model.clock import DAY_MIN, clock
from engine.model.errors import InputError
from engine.model.place import KINDS

KIND_WORDS = {
    word: kind
    for kind, words in {
        "depot": "depot, warehouse, distribution centre, distribution center, dc, hub",
        "customer": "customer, client, delivery, order",
        "stop": "stop, parking, parking spot",
        "locker": "locker, parcel locker",
        "charger": "charger, charging station, charging point",
    }.items()
    for word in words.split(", ")
}
_ACCEPTS = {
    **dict.fromkeys(("door", "home"), "door"),
    **dict.fromkeys(("pickup", "pick up"), "pickup"),
    **dict.fromkeys(("either", "both", "any"), "either"),
}
_SWITCH = {
    **dict.fromkeys(("yes", "y", "true", "1", "x"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}
_OWN_UNITS = {"weight_kg": "kg", "pickup_kg": "kg", "service_min": "minutes", "x": "km", "y": "km"}
WEEK_MIN = 7 * DAY_MIN


def refusal(row: Row, column: Column, complaint: str) -> InputError:
    cell = row.cells[column.position]
    return InputError(
        f"Row {row.number}, column {quoted(column.heading)}: {quoted(cell) if cell else 'the cell'} {complaint}"
    )


class Values:
    """The fields of each row. What is assumed on the way is added to `notes`."""

    def __init__(self, table: Table, columns: Mapping[str, Column], notes: list[str]) -> None:
        self._table, self._columns = table, columns
        self._decimal_marks = self._settle_decimal_marks()
        notes += filter(None, [self._check_bare_times(), *self._unit_notes(), *self._gap_notes(), self._kind_note()])

    def of(self, row: Row) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for field, column in self._columns.items():
            cell = row.cells[column.position]
            if not cell or (field in UNITS and cells.plain(cell) in cells.NOT_GIVEN):
                continue
            try:
                if field == "window":
                    fields["open"], fields["close"] = (self._time(end, column) for end in cells.window_ends(cell))
                else:
                    fields[field] = self._value(cell, column)
            except Unreadable as complaint:
                raise refusal(row, column, str(complaint)) from None
        return fields

    def _value(self, cell: str, column: Column) -> Any:
        match column.field:
            case "id" | "name":
                return cells.text(cell)
            case "kind":
                return self._kind(cell) or "customer"
            case "accepts":
                return cells.choice(cell, _ACCEPTS, "door, pickup or either")
            case "truck_only" | "suggested":
                return cells.choice(cell, _SWITCH, "yes or no")
            case field if field in TIMES:
                return self._time(cell, column)
        return self._quantity(cell, column)

    def _quantity(self, cell: str, column: Column) -> float:
        return cells.quantity(cell, UNITS[column.field], column.unit, self._decimal_marks[column.field])

    def _time(self, cell: str, column: Column) -> float:
        if (minutes := cells.clock_time(cell)) is not None:
            return minutes
        try:
            return self._quantity(cell, column)
        except Unreadable:
            raise Unreadable("is not a time. Write it as 09:00, or as minutes after midnight.") from None

    def _kind(self, cell: str) -> str | None:
        """A column headed `kind` is ours, and strict. One headed `type` may hold the planner's own categories."""
        try:
            return cells.choice(cell, KIND_WORDS, f"{', '.join(KINDS[:-1])} or {KINDS[-1]}")
        except Unreadable:
            if self._columns["kind"].rank == 0:
                raise
            return None

    def _cells(self, column: Column) -> list[tuple[Row, str]]:
        return [(row, row.cells[column.position]) for row in self._table.rows if row.cells[column.position]]

    def _settle_decimal_marks(self) -> dict[str, str]:
        proven = {
            field: {mark for _, cell in self._cells(column) if (mark := cells.decimal_mark(cell))}
            for field, column in self._columns.items()
            if field in UNITS
        }
        anywhere = set().union(*proven.values()) or ({"."} if self._table.separator != ";" else set())
        marks = {}
        for field, own in proven.items():
            # Pasted coordinates keep their points in any country, so another column never proves a thousands mark.
            used = {mark for _, cell in self._cells(self._columns[field]) for mark in ".," if mark in cell}
            evidence = own or (anywhere if used <= anywhere else set())
            marks[field] = "".join(evidence) if len(evidence) == 1 else ""
        return {**marks, "lat": ".,", "lon": ".,"}  # degrees have no thousands

    def _check_bare_times(self) -> str | None:
        """A bare number is minutes after midnight, unless the numbers look like something else."""
        bare = [
            (row, column, cells.plain(part))
            for field, column in self._columns.items()
            if field in TIMES and not column.unit
            for row, cell in self._cells(column)
            for part in (cells.window_parts(cell) if field == "window" else [cell])
            if cells.is_bare_number(part)
        ]
        numbers = []
        for row, column, text in bare:
            try:
                numbers.append(self._time(text, column))
            except Unreadable as complaint:
                raise refusal(row, column, str(complaint)) from None
        if not any(numbers):
            return None
        largest = max(numbers)
        row, column, text = bare[numbers.index(largest)]
        if other := _other_reading([text for *_, text in bare], numbers):
            raise refusal(
                row,
                column,
                f"may be {other} rather than minutes after midnight. Write times as 09:00, or name the unit in the "
                f"header: '{column.heading} (min)', '(h)' or '(s)'.",
            )
        return f"Times without a colon are taken as minutes after midnight: {text} is {clock(largest)}."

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
        for field, column in self._columns.items():
            gaps = [(row, cell) for row, cell in self._cells(column) if cells.plain(cell) in cells.NOT_GIVEN]
            if gaps and field in UNITS:
                notes.append(
                    f"In column {quoted(column.heading)}, {listed(quoted(cell) for _, cell in gaps)} is taken as "
                    f"not given ({rows_named(row.number for row, _ in gaps)})."
                )
        return notes

    def _kind_note(self) -> str | None:
        column = self._columns.get("kind")
        if column is None or column.rank == 0:
            return None
        others = [quoted(cell) for _, cell in self._cells(column) if self._kind(cell) is None]
        if not others:
            return None
        return f"Rows with {listed(others, 20)} in column {quoted(column.heading)} are taken as customers."


def _other_reading(texts: list[str], numbers: list[float]) -> str | None:
    if max(numbers) <= 24:
        return "an hour, or a share of the day,"
    if max(numbers) > WEEK_MIN:
        return "seconds, or a date,"
    like_clock = all(number % 100 in (0, 15, 30, 45) and number <= 2400 for number in numbers)
    padded = any(len(text) == 4 and text.isdecimal() and text.startswith("0") for text in texts)
    if padded or (like_clock and max(numbers) >= 800 and any(number % 15 for number in numbers)):
        return "a clock time without its colon"
    return None
