"""Settle what each column of a customer list holds, and in which unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from engine.files import cells
from engine.files.lists import units
from engine.files.lists.choices import Choices
from engine.files.lists.fitting import fits, holds_only_words
from engine.files.lists.headings import ADDRESS, COORDINATES, LABELS, UNITS, Meaning, meanings, unit_and_system
from engine.files.lists.table import Table
from engine.files.lists.vocabulary import HEADINGS
from engine.files.phrases import listed, quoted
from engine.files.sheets.sheet import Row, column_letters
from engine.model.errors import InputError, unknown

_FLAT = {"lat": "y", "lon": "x"}
_ROUND = {"y": "lat", "x": "lon"}
_OPTIONAL = {  # what each should hold
    **dict.fromkeys(("open", "close", "ordered_at"), "times such as 09:00"),
    **dict.fromkeys(("weight_kg", "pickup_kg"), "weights"),
    "window": "hours such as 09:00-12:00",
    "parcels": "numbers of parcels",
    "service_min": "minutes",
}
CHOSEN = -1  # the rank of a column that the planner has named
MOST_IGNORED_NAMED = 50


@dataclass(frozen=True)
class Column:
    position: int
    heading: str  # as the file has it, or the column's letter
    field: str
    unit: str  # empty where nobody names one
    rank: int
    sure: bool
    system: str | None
    english: bool

    @property
    def standing(self) -> int:
        """A column gives way to one of lower standing without a question. In a bilingual list, English is read."""
        return 0 if self.rank == CHOSEN else 3 if not self.sure else 1 if self.english else 2


def refusal(row: Row, column: Column, complaint: str) -> InputError:
    cell = row.cells[column.position]
    return InputError(
        f"Row {row.number}, column {quoted(column.heading)}: {quoted(cell) if cell else 'the cell'} {complaint}"
    )


def candidates(table: Table, choices: Choices) -> list[Column]:
    """Every column that seems to give a field, the likeliest first."""
    chosen = {_position(table, column): field for column, field in choices.columns.items()}
    found = []
    for position, heading in enumerate(table.header):
        if position not in chosen:
            meaning = next((each for each in meanings(heading) if each.sure or fits(table, position, each)), None)
        else:
            meaning = _as_chosen(heading, chosen[position])
        if meaning:
            found.append(Column(position, table.heading(position), **vars(meaning)))
    found.sort(key=lambda column: (column.standing, column.rank))
    return [column for column in found if not _is_toss_up(column, found)]


def _is_toss_up(column: Column, found: list[Column]) -> bool:
    """Of two equally doubtful headings, such as "Order start" and "Delivery start", neither is taken."""
    return (
        not column.sure
        and column.field not in (*COORDINATES, *ADDRESS)
        and any(
            other.field == column.field and not other.sure and other.rank <= column.rank and other is not column
            for other in found
        )
    )


def without_wordy(table: Table, found: list[Column], notes: list[str]) -> list[Column]:
    """Leave out a column such as "Time slot" with "morning" and "evening", where no figure is lost.

    One that the planner has named, or that is headed with a unit or with the field's own name, is read or refused.
    """
    kept = []
    for column in found:
        is_meant = column.rank == CHOSEN or column.unit or cells.keyword(column.heading) == cells.keyword(column.field)
        if (
            is_meant
            or column.field not in _OPTIONAL
            or not holds_only_words(table, column.position, Meaning(column.field))
        ):
            kept.append(column)
            continue
        example = next(cell for _, cell in table.filled(column.position) if cells.is_given(cell))
        notes.append(
            f"Column {quoted(column.heading)} is left out, and plans ignore it: it holds words such as "
            f"{quoted(example)}, not {_OPTIONAL[column.field]}."
        )
    return kept


def select(table: Table, found: list[Column], choices: Choices) -> dict[str, Column]:
    """The column for each field. One way of giving positions is kept, and one of giving hours."""
    columns: dict[str, Column] = {}
    for column in found:
        columns.setdefault(column.field, column)
    ends = [columns[end].standing for end in ("open", "close") if end in columns]
    if ends and (window := columns.get("window")) and window.standing != min(ends):
        beaten = ("window",) if window.standing > min(ends) else ("open", "close")
        columns = {field: column for field, column in columns.items() if field not in beaten}
    ways = [way for way in (("lat", "lon"), ("x", "y"), ("point",)) if all(field in columns for field in way)]
    if way := min(ways, key=lambda way: all(columns[field].rank != CHOSEN for field in way), default=None):
        complete = all(cells.is_given(row.cells[columns[way[0]].position]) for row in table.rows)
        unused = {*COORDINATES, *(ADDRESS if complete else ())} - set(way)
        columns = {field: column for field, column in columns.items() if field not in unused}
    elif has_addresses(columns):  # a lone "longitud" is then a length
        columns = {field: column for field, column in columns.items() if column.sure or field not in COORDINATES}
    renamed = {} if choices.system is None else _FLAT if choices.system == "planar" else _ROUND
    for field in renamed.keys() & columns.keys():
        columns[renamed[field]] = replace(columns.pop(field), field=renamed[field], unit="")
    for field, unit in choices.units.items():
        if field not in UNITS:
            raise InputError(unknown("field with a unit", field, UNITS))
        if field in columns:
            columns[field] = replace(columns[field], unit=cells.keyword(unit))
    return dict(sorted(columns.items(), key=lambda item: item[1].position))


def has_positions(columns: Mapping[str, Column]) -> bool:
    return "point" in columns or {"lat", "lon"} <= columns.keys() or {"x", "y"} <= columns.keys()


def has_addresses(columns: Mapping[str, Column]) -> bool:
    return bool({"address", "postcode", "city"} & columns.keys())


def check(table: Table, found: list[Column], columns: Mapping[str, Column]) -> None:
    """Refuse what would be a guess."""
    for other in found:
        first = columns.get(other.field, other)
        if first.position == other.position or first.standing != other.standing or other.field in ADDRESS:
            continue
        if other.field not in LABELS or first.rank == other.rank:
            raise _rivals(first, other)
    for end in ("open", "close"):
        if "window" in columns and end in columns:
            raise _rivals(columns["window"], columns[end])
    if not has_positions(columns):
        _check_addresses(table, columns)
    for column in columns.values():
        if column.unit and column.unit not in UNITS[column.field]:
            raise InputError(
                f"Column {quoted(column.heading)}: {quoted(column.unit)} is not a unit that Lastleg knows for this "
                f"column. It knows {listed(units.one_spelling_each(UNITS[column.field]))}."
            )


def unused_note(table: Table, columns: Mapping[str, Column]) -> list[str]:
    used = {column.position for column in columns.values()}
    ignored = [
        quoted(heading) if heading else f"column {position + 1}, which has no name"
        for position, heading in enumerate(table.header)
        if position not in used and any(row.cells[position] for row in table.rows)
    ]
    return [f"Columns not used: {listed(ignored, MOST_IGNORED_NAMED)}."] if ignored else []


def _position(table: Table, column: int | str) -> int:
    positions = range(len(table.header))
    if isinstance(column, int):
        return column
    for names in (table.header, list(map(cells.plain, table.header)), [column_letters(at) for at in positions]):
        if matches := [at for at in positions if names[at] in (column, cells.plain(column))]:
            if len(matches) > 1:
                letters = listed(map(column_letters, matches))
                raise InputError(f"Columns {letters} are all headed {quoted(column)}. Name one by its letter.")
            return matches[0]
    raise InputError(unknown("column", column, map(table.heading, positions)))


def _as_chosen(heading: str, field: str | None) -> Meaning | None:
    if field is None:
        return None
    if field not in HEADINGS:
        raise InputError(unknown("field", field, HEADINGS))
    unit, system = unit_and_system(heading)
    return Meaning(field, CHOSEN, True, unit if field in UNITS and unit in units.ALL else "", system)


def _rivals(one: Column, other: Column) -> InputError:
    return InputError(
        f"Columns {quoted(one.heading)} and {quoted(other.heading)} both seem to give '{other.field}'. "
        "Choose one, or rename the other."
    )


def _check_addresses(table: Table, columns: Mapping[str, Column]) -> None:
    for given, lacking in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
        if given in columns:
            raise InputError(f"The list has a column {quoted(columns[given].heading)}, but none named '{lacking}'.")
    if not has_addresses(columns):
        raise InputError(
            "No coordinates were found, and no addresses to geocode. A customer list needs a header row with columns "
            f"named lat and lon, or x and y. This header has {listed(map(quoted, table.header), 12)}."
        )
