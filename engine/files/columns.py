"""Recognise what each column of a customer list holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass

from engine.files import units
from engine.files.phrases import listed, quoted
from engine.files.table import Table
from engine.model.errors import InputError

# Case, spaces and punctuation do not count. Where two columns give a label, the heading listed first wins.
HEADINGS = {
    "id": "id, order id, order no, order number, order ref, customer id, customer no, customer number, cust no, "
    "place id, location id, stop id, site id, reference, ref, code, no, nr, #",
    "kind": "kind, type, place type, location type, site type, stop type, role",
    "name": "name, customer name, place name, location name, site name, store name, customer, client, recipient, "
    "company, store, shop, supermarket, label",
    "lat": "lat, latitude, delivery lat, delivery latitude, customer lat, customer latitude, gps lat",
    "lon": "lon, lng, long, longitude, delivery lon, delivery lng, delivery longitude, customer lon, customer lng, "
    "customer longitude, gps lon, gps lng",
    "x": "x, x coord, x coordinate, easting",
    "y": "y, y coord, y coordinate, northing",
    "weight_kg": "weight, order weight, delivery weight, parcel weight, total weight, gross weight, wt, mass, demand, "
    "load",
    "parcels": "parcels, packages, parcel count, number of parcels, number of packages",
    "pickup_kg": "pickup weight, collection weight, return weight",
    "open": "open, opens, opening time, earliest, earliest time, ready time, from, time from, start, start time, "
    "window start, time window start, tw start",
    "close": "close, closes, closing time, latest, latest time, due, due time, due date, deadline, to, time to, until, "
    "end, end time, window end, time window end, tw end",
    "window": "window, time window, delivery window, time slot, opening hours",
    "service_min": "service time, service duration, dwell time, stop time, duration",
    "accepts": "accepts",
    "truck_only": "truck only",
    "ordered_at": "ordered at, order time",
    "suggested": "suggested",
}
# These count only with a unit: a bare "pickup" may as well be yes or no, and a bare "service" may be "Express".
_WITH_UNIT = {"": "weight_kg", "pickup": "pickup_kg", "collection": "pickup_kg", "service": "service_min"}
LABELS = ("id", "kind", "name")
TIMES = ("open", "close", "window", "ordered_at")
UNITS: dict[str, units.Units] = {
    **dict.fromkeys(("lat", "lon"), units.DEGREES),
    **dict.fromkeys(("x", "y"), units.KILOMETRES),
    **dict.fromkeys(("weight_kg", "pickup_kg"), units.KILOGRAMS),
    **dict.fromkeys((*TIMES, "service_min"), units.MINUTES),
    "parcels": units.PIECES,
}
_NO_UNIT = ("optional", "required", "hhmm", "hhmmss", "24h")
_UNIT_WORDS = {"unit", "units", "uom"}
_ADDRESS_WORDS = re.compile(r"address|street|post ?code|postal|zip|city|town", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
MOST_IGNORED_NAMED = 50


@dataclass(frozen=True)
class Column:
    position: int
    heading: str  # as the file has it
    field: str
    unit: str  # empty where the heading names none
    rank: int


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|[#°]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


_FIELDS = {
    "".join(_words(heading)): (field, rank)
    for field, headings in HEADINGS.items()
    for rank, heading in enumerate(headings.split(","))
}


def is_heading(text: str) -> bool:
    return _column(0, text) is not None


def recognise(table: Table, notes: list[str]) -> dict[str, Column]:
    """The column for each field of a place that the table gives. Columns left over are named in `notes`."""
    found = [column for position, text in enumerate(table.header) if (column := _column(position, text))]
    columns: dict[str, Column] = {}
    for column in sorted(found, key=lambda column: column.rank):
        first = columns.setdefault(column.field, column)
        if first is not column and (column.field not in LABELS or first.rank == column.rank):
            raise _rivals(first, column)
    for end in ("open", "close"):
        if "window" in columns and end in columns:
            raise _rivals(columns["window"], columns[end])
    unused = {"lat", "lon", "x", "y"} - _coordinate_fields(table, columns)
    columns = {field: column for field, column in columns.items() if field not in unused}
    for column in columns.values():
        if column.unit and column.field in UNITS and column.unit not in UNITS[column.field]:
            known = {factor: word for word, factor in reversed(list(UNITS[column.field].items()))}
            raise InputError(
                f"Column {quoted(column.heading)}: {quoted(column.unit)} is not a unit that Lastleg knows for this "
                f"column. It knows {listed(reversed(known.values()))}."
            )
    if (weight := columns.get("weight_kg")) and not weight.unit:
        _refuse_unit_column(table, weight)
    used = {column.position for column in columns.values()}
    ignored = [
        quoted(heading) if heading else f"column {position + 1}, which has no name"
        for position, heading in enumerate(table.header)
        if position not in used and any(any(row.cells[position : position + 1]) for row in table.rows)
    ]
    if ignored:
        notes.append(f"Columns not used: {listed(ignored, MOST_IGNORED_NAMED)}.")
    return columns


def _column(position: int, heading: str) -> Column | None:
    text = unicodedata.normalize("NFKC", heading)
    words, unit = _words(_BRACKETS.sub(" ", text)), "".join(_words(" ".join(_BRACKETS.findall(text))))
    unit = "" if unit in _NO_UNIT else unit
    if "".join(words) not in _FIELDS and not unit and words and words[-1] in units.ALL:
        unit = words.pop()
        words = words[:-1] if words[-1:] == ["in"] else words
    name = "".join(words)
    if name in _WITH_UNIT and unit in UNITS[_WITH_UNIT[name]] and (name or len(unit) > 1):
        return Column(position, heading, _WITH_UNIT[name], unit, 0)
    if name not in _FIELDS:
        return None
    field, rank = _FIELDS[name]
    return None if field not in UNITS and unit in units.ALL else Column(position, heading, field, unit, rank)


def _refuse_unit_column(table: Table, weight: Column) -> None:
    """Pounds named in a column of their own must not pass for kilograms."""
    positions = [position for position, heading in enumerate(table.header) if _UNIT_WORDS & set(_words(heading))]
    for row in table.rows:
        for position, cell in enumerate(row.cells):
            if position in positions and units.KILOGRAMS.get(cell.lower(), 1) != 1:
                raise InputError(
                    f"Row {row.number}, column {quoted(table.header[position])}: {quoted(cell)} is a unit, which "
                    f"Lastleg reads only in the weight's own cell or heading, as in '{weight.heading} ({cell})'."
                )


def _rivals(one: Column, other: Column) -> InputError:
    return InputError(
        f"Columns {quoted(one.heading)} and {quoted(other.heading)} both seem to give '{other.field}'. "
        "Rename or remove one of them."
    )


def _coordinate_fields(table: Table, columns: dict[str, Column]) -> set[str]:
    for pair in ({"lat", "lon"}, {"x", "y"}):
        if pair <= columns.keys():
            return pair
    for given, lacking in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
        if given in columns:
            raise InputError(f"The list has a column {quoted(columns[given].heading)}, but none named '{lacking}'.")
    if any(_ADDRESS_WORDS.search(heading) for heading in table.header):
        raise InputError(
            "The list has addresses but no coordinates, and Lastleg does not geocode. "
            "Look the addresses up with a geocoding tool, and add columns named lat and lon."
        )
    raise InputError(
        "No coordinates were found. A customer list needs a header row with columns named lat and lon, or x and y, "
        f"separated by commas, semicolons or tabs. This header has {listed(map(quoted, table.header), 12)}."
    )
