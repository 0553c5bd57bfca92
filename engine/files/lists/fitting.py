"""Whether a column's cells bear out a heading that could mean something else."""

import re

from engine.files import cells
from engine.files.cells import Unreadable
from engine.files.lists import clocks, points
from engine.files.lists.headings import UNITS, Meaning
from engine.files.lists.table import Table
from engine.files.lists.vocabulary import ACCEPTS_WORDS, SIZES

CELLS_SAMPLED = 30


def fits(table: Table, position: int, meaning: Meaning) -> bool:
    if meaning.unit and meaning.unit not in UNITS[meaning.field]:
        return False
    sample = [cell for _, cell in table.filled(position)[:CELLS_SAMPLED] if cells.is_given(cell)]
    if cells.keyword(table.header[position]) in SIZES:
        return any(re.search(r"[.,]\d{4}", cell) for cell in sample)
    # Numbers under "A", or postcodes under "Delivery from", are no times.
    bare_times = len(table.header[position]) > 2 and all(len(cell) <= 4 for cell in sample)
    fitting = sum(_cell_fits(cell, meaning, bare_times) for cell in sample)
    return 2 * fitting >= len(sample) > 0 or (meaning.field == "point" and fitting > 0)


def holds_only_words(table: Table, position: int, meaning: Meaning) -> bool:
    """Whether a column has several cells, none with a digit and none that can be read, as "noon" can."""
    given = [cell for _, cell in table.filled(position) if cells.is_given(cell)]
    return len(given) > 1 and not any(re.search(r"\d", cell) or _cell_fits(cell, meaning, False) for cell in given)


def _cell_fits(cell: str, meaning: Meaning, bare_times: bool) -> bool:
    try:
        match meaning.field:
            case "point":
                return bool(points.pair(cell))
            case "lat" | "lon":
                return abs(points.degrees(cell, meaning.field)) <= 180
            case "window":
                ends = [clocks.split_date(end)[1] for end in clocks.window_ends(cell) if end]
                rising = all(map(str.isdecimal, ends)) and sorted(ends, key=float) == ends
                return rising or all(clocks.clock_time(end) is not None for end in ends)
            case "open" | "close" | "ordered_at":
                timed = clocks.clock_time(clocks.split_date(cell)[1]) is not None
                return timed or (cells.is_bare_number(cell) and (bool(meaning.unit) or bare_times))
            case "service_min" if clocks.duration(cell) is not None:
                return True
            case "accepts":
                return cells.keyword(cell) in ACCEPTS_WORDS
            case field if field in UNITS:
                return cells.quantity(cell, UNITS[field], "", ".,") is not None
    except Unreadable:
        return False
    return True
