"""Leave out the rows that are no places: totals, repeated headers, and remarks below the list."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from engine.files import cells
from engine.files.cells import Unreadable
from engine.files.lists.columns import Column
from engine.files.lists.headings import ADDRESS, COORDINATES, UNITS
from engine.files.lists.table import Table
from engine.files.lists.vocabulary import TOTAL_WORDS
from engine.files.phrases import quoted, rows_named
from engine.files.sheets.sheet import Row

_TOTAL = re.compile(rf"(?:{TOTAL_WORDS})(?:[ :(\d].*)?|.* (?:total|ergebnis|汇总|集計)")
_LABELLED = re.compile(r"[^\d:]+:")
SAME_DEGREES = 1e-4


def without_asides(table: Table, columns: Mapping[str, Column], notes: list[str]) -> Table:
    located = [column for field, column in columns.items() if field in (*COORDINATES, *ADDRESS)]
    kept: list[Row] = []
    asides: dict[str, list[Row]] = {"a total": [], "a repeat of the header": [], "a remark below the list": []}
    footer = _footer_start(table.rows, located)
    for index, row in enumerate(table.rows):
        if _is_total(row, kept, located, columns.get("weight_kg"), last=index == footer - 1):
            asides["a total"].append(row)
        elif row.cells == table.header:
            asides["a repeat of the header"].append(row)
        elif index >= footer:
            asides["a remark below the list"].append(row)
        else:
            kept.append(row)
    for what, rows in asides.items():
        if rows:
            beginning = quoted(" ".join(rows[0].cells))
            notes.append(f"Left out as {what}: {rows_named(row.number for row in rows)}, beginning {beginning}.")
    return replace(table, rows=kept)


def _footer_start(rows: list[Row], located: list[Column]) -> int:
    """Remarks at the end are lone cells after a blank row, or read "Checked by: …". Others may be forgotten orders."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        labelled = all(_LABELLED.match(cells.plain(cell)) for cell in row.cells if cell)
        if (sum(map(bool, row.cells)) > 1 and not labelled) or any(
            row.cells[column.position] and _is_place(row, column) for column in located
        ):
            break
        if (
            labelled
            or row.number > rows[index - 1].number + 1
            or not any(char.isalnum() for char in "".join(row.cells))
        ):
            start = index
    return start


def _is_place(row: Row, column: Column) -> bool:
    return column.field not in ("lat", "lon", "x", "y") or _number(row, column) is not None


def _is_total(row: Row, above: list[Row], located: list[Column], weight: Column | None, last: bool) -> bool:
    """A customer may be called Total, so the word alone does not decide."""
    label = next((cell for cell in row.cells if cell), "")
    given = [column for column in located if cells.is_given(cell := row.cells[column.position]) and cell is not label]
    if _TOTAL.fullmatch(cells.keyword(label[:100])):
        is_address = any(row.cells[column.position] is label and " " in label for column in located)
        return not is_address and all(_summarises(row, above, column) for column in given)
    if not last or weight is None or any(row.cells[column.position] for column in located):
        return False
    return all(map(cells.is_bare_number, filter(None, row.cells))) and _sums(row, above, weight)


def _summarises(row: Row, above: list[Row], column: Column) -> bool:
    """A formula dragged across a total's row gives the coordinates a sum or a mean."""
    if column.field not in UNITS or len(above) < 2 or (number := _number(row, column)) is None:
        return False
    mean = fmean(_number(each, column) or 0 for each in above)
    return abs(number - mean) < SAME_DEGREES or _sums(row, above, column)


def _sums(row: Row, above: list[Row], column: Column) -> bool:
    if column.field not in UNITS or len(above) < 2 or not (total := _number(row, column)):
        return False
    return math.isclose(total, sum(_number(each, column) or 0 for each in above), rel_tol=1e-4)


def _number(row: Row, column: Column) -> float | None:
    with suppress(Unreadable):
        return cells.quantity(row.cells[column.position], UNITS[column.field], "", ".,")
    return None
