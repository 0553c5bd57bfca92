"""A study's rows as CSV."""

import csv
import io
from collections.abc import Mapping, Sequence

from engine.files.cells import guarded


def rows_csv(rows: Sequence[Mapping[str, object]]) -> str:
    """Numbers keep all their digits, and text that a spreadsheet would run as a formula stays text."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]) if rows else [])
    writer.writeheader()
    for row in rows:
        writer.writerow({key: guarded(cell) if isinstance(cell, str) else cell for key, cell in row.items()})
    return text.getvalue()
