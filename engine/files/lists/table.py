"""From a sheet to a table: find the header, and what belongs to it."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from engine.files import cells
from engine.files.limits import HEADER_WITHIN_ROWS, MOST_COLUMNS, MOST_CUSTOMERS, MOST_ROWS, ROWS_READ
from engine.files.lists import units
from engine.files.lists.headings import UNITS, meanings
from engine.files.phrases import quoted, rows_named
from engine.files.sheets.sheet import Row, Sheet, column_letters
from engine.model.errors import InputError

_DECIMAL = re.compile(r"-?\d+[.,]\d+")


@dataclass(frozen=True)
class Table:
    header: list[str]
    header_row: int
    rows: list[Row]  # none is blank, or shorter than the header
    separator: str
    slipped: dict[int, str]  # what is wrong with each row that has too many cells, by its number

    def heading(self, position: int) -> str:
        return self.header[position] or column_letters(position)

    def filled(self, position: int) -> list[tuple[Row, str]]:
        return [(row, row.cells[position]) for row in self.rows if row.cells[position]]


def header_merit(row: Row) -> tuple[int, ...]:
    """The best header has the most known headings and no measurements; failing that, the first wide row is."""
    some = row.cells[:MOST_COLUMNS]
    known = 0 if any(map(_DECIMAL.fullmatch, some)) else sum(map(_weight, some))
    return known, min(sum(map(bool, some)), 2), -row.number, len(some)


def _weight(cell: str) -> int:
    return max((1 + meaning.sure for meaning in meanings(cell)), default=0)


def tabulate(sheet: Sheet, header_row: int | None, notes: list[str]) -> Table:
    """`header_row` is 0 for a list without a header, and None to have it found."""
    if any(any(row.cells[MOST_COLUMNS:]) for row in sheet.rows):
        raise InputError(f"The list has more than {MOST_COLUMNS:,} columns. Keep only those that Lastleg needs.")
    header, first = _header(sheet, header_row if sheet.header_row is None else sheet.header_row)
    if above := [row for row in sheet.rows if row.number < first]:
        notes.append(
            f"Left out above the header: {rows_named(row.number for row in above)}, "
            f"beginning {quoted(' '.join(above[0].cells))}."
        )
    rows = [row for row in sheet.rows if row.number > header.number]
    if len(rows) > MOST_ROWS or len(sheet.rows) >= ROWS_READ:
        raise InputError(
            f"The list is too long: Lastleg reads up to {MOST_ROWS:,} rows, and plans for up to {MOST_CUSTOMERS:,} "
            "customers. Split it by depot or by day."
        )
    headings = header.cells[:MOST_COLUMNS]
    if rows and _names_units(rows[0]):
        notes.append(f"Row {rows[0].number} is taken as the columns' units.")
        headings = [_with_unit(*pair) for pair in zip(headings, rows.pop(0).cells + [""] * len(headings), strict=False)]
    return _squared(Table(headings, header.number, rows, sheet.separator, {}), notes)


def _header(sheet: Sheet, chosen: int | None) -> tuple[Row, int]:
    """The header, and the number of its first row: it may take two, as where "from" and "to" share a title."""
    if chosen is not None:
        if given := next((row for row in sheet.rows if row.number == chosen), None):
            return given, chosen
        if chosen:
            raise InputError(f"Row {chosen} is empty, so it cannot be the header.")
        return Row(0, [""] * max((len(row.cells) for row in sheet.rows), default=0)), 0
    early = sheet.rows[:HEADER_WITHIN_ROWS]
    candidates = [(row, row.number) for row in early]
    for upper, lower in pairwise(early):
        is_text = not any(re.search(r"\d", cell) for cell in lower.cells)
        if lower.number == upper.number + 1 and is_text and header_merit(lower)[0] >= 4:
            pairs = zip_longest(upper.cells, lower.cells, fillvalue="")
            joined = Row(lower.number, [_joined(above, below) for above, below in pairs])
            if header_merit(joined)[0] > header_merit(lower)[0] and sum(map(bool, upper.cells)) > 1:
                candidates.append((joined, upper.number))
    return max(candidates, key=lambda candidate: header_merit(candidate[0]), default=(Row(1, []), 1))


def _joined(above: str, below: str) -> str:
    if above and _unit(below) in units.ALL and above != below:
        return _with_unit(above, below)
    both = f"{above} {below}"  # "Pickup" over "Weight" is no weight to deliver
    return both if above and below and _weight(both) > 1 else below if _weight(below) else above or below


def _unit(cell: str) -> str:
    return cells.keyword(cell).strip("()[] ")


def _names_units(row: Row) -> bool:
    words = set(map(_unit, row.cells))
    return bool(words & units.ALL) and words - units.ALL <= {"", "hh:mm", "hh:mm:ss", "text", "unit", "units"}


def _with_unit(heading: str, cell: str) -> str:
    unit, found = _unit(cell), meanings(heading)
    if unit not in units.ALL or any(each.field not in UNITS for each in found):
        return heading
    for each in found:
        if each.unit and UNITS[each.field].get(each.unit) != UNITS[each.field].get(unit):
            raise InputError(f"Column {quoted(heading)} has another unit below it, {quoted(cell)}. Remove one of them.")
    return heading if any(each.unit for each in found) else f"{heading} ({unit})"


def _squared(table: Table, notes: list[str]) -> Table:
    """Each row becomes as wide as the header. A longer row has slipped, and its cells cannot be trusted."""
    width = len(table.header)
    usual = min((len(row.cells) for row in table.rows), default=width)  # some programs end each row with a separator
    slipped = {
        row.number: f"Row {row.number} has {len(row.cells)} cells, but the header has {width}. "
        f"Put double quotes round any cell that contains {table.separator!r}, and give every column a name."
        for row in table.rows
        if table.separator and (any(row.cells[width:]) or len(row.cells) > max(width, min(usual, width + 1)))
    }
    if short := [row.number for row in table.rows if any(table.header[len(row.cells) :])]:
        notes.append(f"The header has more cells than {rows_named(short)}: the last ones are taken as empty.")
    return replace(
        table, rows=[Row(row.number, (row.cells + [""] * width)[:width]) for row in table.rows], slipped=slipped
    )
