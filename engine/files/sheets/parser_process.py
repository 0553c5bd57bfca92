"""A script that parses the workbook on its standard input, and pickles the sheets to its standard output.

The parser is native code that reserves whatever memory a damaged file asks for, and aborts if it cannot. In a process
of its own, that costs one upload and not the dashboard. It imports nothing of Lastleg, so that it starts at once.
"""

import io
import pickle
import sys
from contextlib import suppress
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY_BYTES = 2 << 30


def parse(data: bytes, most_rows: int, most_cells: int) -> list[tuple[Any, ...]] | str:
    """Each sheet's name, whether it is hidden, its numbered rows and its merged ranges; or a word for the obstacle."""
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "password"
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or not (sheet := workbook.get_sheet_by_name(about.name)).end:
            continue
        if (sheet.end[0] + 1) * (sheet.end[1] + 1) > most_cells:
            return "extent"
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        filled = list(islice(((number, row) for number, row in rows if any(map(_is_filled, row))), most_rows))
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, filled, sheet.merged_cell_ranges or []))
    return sheets


def _is_filled(cell: object) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_BYTES, MOST_MEMORY_BYTES))
    pickle.dump(parse(sys.stdin.buffer.read(), *map(int, sys.argv[1:])), sys.stdout.buffer)
