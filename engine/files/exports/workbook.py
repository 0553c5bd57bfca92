"""Write tables as an Excel workbook, with real numbers and times. Text is never taken for a formula or a link."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any

from engine.files.exports.table import Cell, Clock, Share, Table
from engine.files.sheets.sheet import Number
from engine.model.clock import DAY_MIN

MIME_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_SHEET_NAME = 31
NARROWEST, WIDEST = 8, 70  # columns, in characters; longer text wraps
_NUMBER_FORMATS = {Clock: "[hh]:mm:ss", Share: "0.0%", float: "#,##0.00", int: "#,##0", Number: "General"}
_HEADING = {"bold": True, "bg_color": "#F1F5F7", "bottom": 1}
_BARRED_IN_NAMES = re.compile(r"[\[\]:*?/\\\s\x00-\x1f\ufffe\uffff]+")


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    """A sheet for each table."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        style = cache(lambda **properties: workbook.add_format({"valign": "top", **properties}))
        for name, table in zip(sheet_names(table.name for table in tables), tables, strict=True):
            _fill(workbook.add_worksheet(name), table, style)
    return file.getvalue()


def sheet_names(wishes: Iterable[str]) -> list[str]:
    """The nearest names that Excel accepts, no two alike in any case."""
    names, taken = [], {"history"}  # Excel keeps that one for itself
    for wish in wishes:
        plain = _BARRED_IN_NAMES.sub(" ", wish).strip("' ") or "Sheet"
        endings = ("" if number == 1 else f" ({number})" for number in count(1))
        tries = (_cut(plain, LONGEST_SHEET_NAME - len(ending)) + ending for ending in endings)
        names.append(next(name for name in tries if name.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji is two."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore").rstrip("' ")


def _fill(sheet: Any, table: Table, style: Callable[..., Any]) -> None:
    for column, heading in enumerate(table.headings):
        cells = [row[column] for row in table.rows]
        # A heading stands over its figures, and so does a word among them.
        align = "right" if any(type(cell) in _NUMBER_FORMATS for cell in cells) else "left"
        width = max(NARROWEST, _width(heading) + 1, *map(_width, cells))
        sheet.set_column(column, column, min(width, WIDEST) + 2)
        _write_text(sheet, 0, column, heading, style(num_format="@", align=align, **_HEADING))
        for row, cell in enumerate(cells, 1):
            if cell is not None and (number_format := _NUMBER_FORMATS.get(type(cell))):
                value = cell / DAY_MIN if isinstance(cell, Clock) else float(cell)
                sheet.write_number(row, column, value, style(num_format=number_format))
            elif cell:
                _write_text(sheet, row, column, str(cell), style(num_format="@", align=align, text_wrap=width > WIDEST))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML, unescaped
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _width(cell: Cell) -> int:
    if isinstance(cell, str):
        return len(cell) + sum(unicodedata.east_asian_width(char) in "WF" for char in cell)
    return 0 if cell is None else len(cell.text if isinstance(cell, Clock) else f"{cell:,.2f}")
