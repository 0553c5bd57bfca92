"""From text to a table: find the separator and the header, and number the rows as a spreadsheet does."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from engine.files.phrases import quoted, rows_named
from engine.model.errors import InputError

SEPARATORS = ",;\t|"
HEADER_WITHIN_ROWS = 20
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ \t]*(?:\r\n|\r|\n)', re.IGNORECASE)  # Excel obeys and hides this line


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[Row]  # none is blank
    separator: str


def split(text: str, is_heading: Callable[[str], bool], notes: list[str]) -> Table:
    """The header is the early row, under whichever separator, in which `is_heading` knows the most cells."""
    separators = SEPARATORS
    if (declared := _DECLARED_SEPARATOR.match(text)) and declared[1] in SEPARATORS:
        separators, text = declared[1], text[declared.end() :]

    def merit(candidate: tuple[str, Row]) -> tuple[int, int, int]:
        _, row = candidate
        return sum(map(is_heading, row.cells)), -row.number, len(row.cells)

    candidates = [(separator, row) for separator in separators for row in _first_rows(text, separator)]
    separator, header = max(candidates, key=merit, default=(separators[0], Row(1, [])))
    rows = list(_rows(text, separator))
    if above := [row for row in rows if row.number < header.number]:
        notes.append(
            f"Left out above the header: {rows_named(row.number for row in above)}, "
            f"beginning {quoted(' '.join(above[0].cells))}."
        )
    return Table(header.cells, [row for row in rows if row.number > header.number], separator)


def squared(table: Table, notes: list[str]) -> Table:
    """`table` with each row as wide as the header. A longer row has slipped, and its cells cannot be trusted."""
    width = len(table.header)
    usual = min((len(row.cells) for row in table.rows), default=width)  # some programs end each row with a separator
    for row in table.rows:
        if any(row.cells[width:]) or len(row.cells) > max(width, min(usual, width + 1)):
            raise InputError(
                f"Row {row.number} has {len(row.cells)} cells, but the header has {width}. "
                f"Put double quotes round any cell that contains {table.separator!r}, and give every column a name."
            )
    if short := [row.number for row in table.rows if any(table.header[len(row.cells) :])]:
        notes.append(f"The header has more cells than {rows_named(short)}: the last ones are taken as empty.")
    rows = [Row(row.number, (row.cells + [""] * width)[:width]) for row in table.rows]
    return Table(table.header, rows, table.separator)


def _first_rows(text: str, separator: str) -> Iterator[Row]:
    with suppress(InputError):  # under the wrong separator, sound quoting looks broken
        yield from islice(_rows(text, separator), HEADER_WITHIN_ROWS)


def _rows(text: str, separator: str) -> Iterator[Row]:
    # Blanks after a closing quote are harmless, but strict reading is what catches a quote that never closes.
    tidy = re.sub(rf'(?<![^{separator}\r\n]) *("[^"]*(?:""[^"]*)*") *', r"\1", text)
    reader = csv.reader(io.StringIO(tidy, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(trimmed := [cell.strip().strip("\u200b\ufeff") for cell in cells]):
                yield Row(number, trimmed)
    except csv.Error:
        raise InputError(
            f"Row {number + 1} has a double quote that is not closed at the end of its cell, or a cell that is far "
            'too long. Inside a quoted cell, write a double quote as "".'
        ) from None
