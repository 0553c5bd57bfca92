"""A table whose cells keep their meaning, so that each kind of file can write them in its own way."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self


class Clock(float):
    """Minutes after midnight."""

    @property
    def text(self) -> str:
        """`09:30:00`. Past midnight the hours run on, as in `25:00:00`, which spreadsheets read as a time."""
        minutes, seconds = divmod(round(60 * self), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"


class Share(float):
    """1 is 100%."""


# Of the texts, a `Number` is written as a number with just its own digits. None is an empty cell.
Cell = str | int | float | None
Record = Mapping[str, Cell]


class Table(NamedTuple):
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, name: str, records: Sequence[Record], headings: Sequence[str] | None = None) -> Self:
        """Without `headings`, it has the columns that some record fills."""
        if headings is None:
            every = dict.fromkeys(key for record in records for key in record)
            headings = [key for key in every if any(record.get(key) is not None for record in records)]
        return cls(name, headings, [[record.get(key) for key in headings] for record in records])
