"""Read a customer list: text, then a table, then columns, then values, then places."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from pydantic import ValidationError

from engine.files import cells
from engine.files.columns import Column, is_heading, recognise
from engine.files.phrases import listed, quoted, rows_named
from engine.files.positions import Records, check_positions
from engine.files.table import Row, split, squared
from engine.files.values import Values, refusal
from engine.model.clock import DAY_MIN, clock
from engine.model.errors import InputError
from engine.model.place import Place
from engine.model.scenario import Scenario

MOST_ROWS = 10_000
MOST_FAULTS_LISTED = 5
_DEPOT_NAMES = ("depot", "warehouse")


def read_customer_list(text: str, name: str) -> Scenario:
    notes: list[str] = []
    table = split(text, is_heading, notes)
    columns = recognise(table, notes)
    if not table.rows:
        raise InputError("The list has a header but no rows.")
    if len(table.rows) > MOST_ROWS:
        raise InputError(f"The list has {len(table.rows):,} rows; Lastleg reads up to {MOST_ROWS:,}.")
    table = squared(table, notes)
    records = _records(table.rows, Values(table, columns, notes))
    check_positions(records, columns, notes)
    _settle_kinds(records, "kind" in columns, notes)
    _settle_ids(records, "id" in columns, notes)
    _settle_midnight(records, notes)
    places = [_place(row, fields, columns) for row, fields in records]
    coordinates = "wgs84" if "lat" in columns else "planar"
    return Scenario.from_dict({"name": name, "coordinates": coordinates, "places": places, "notes": notes})


def _records(rows: list[Row], values: Values) -> Records:
    """Several bad rows are named at once, to save the planner a round for each."""
    records, faults = [], []
    for row in rows:
        try:
            records.append((row, values.of(row)))
        except InputError as fault:
            faults.append(str(fault))
    if len(faults) > MOST_FAULTS_LISTED:
        faults[MOST_FAULTS_LISTED:] = [f"And {len(faults) - MOST_FAULTS_LISTED:,} more."]
    if faults:
        raise InputError("\n".join(faults))
    return records


def _settle_kinds(records: Records, has_column: bool, notes: list[str]) -> None:
    for row, fields in records:
        labels = [fields[key] for key in ("id", "name") if cells.plain(fields.get(key, "")) in _DEPOT_NAMES]
        if labels and not has_column:
            fields["kind"] = "depot"
            notes.append(f"Row {row.number} is taken as a depot, because it is called {quoted(labels[0])}.")
        fields.setdefault("kind", "customer")
    sites = [(row, fields) for row, fields in records if fields["kind"] != "customer"]
    if len(sites) == len(records):
        notes.append("No row is a customer, so there is nothing to deliver yet.")
    if laden := [row.number for row, fields in sites if fields.get("weight_kg") or fields.get("pickup_kg")]:
        notes.append(f"Only customers have orders, so the weight in {rows_named(laden)} is not delivered.")


def _settle_ids(records: Records, has_column: bool, notes: list[str]) -> None:
    if nameless := [(row, fields) for row, fields in records if not fields.get("id")]:
        lack = (
            f"No id is given in {rows_named(row.number for row, _ in nameless)}" if has_column else "No ids are given"
        )
        notes.append(f"{lack}: the row's number stands in, as in 'row-{nameless[0][0].number}'.")
    for row, fields in nameless:
        fields["id"] = f"row-{row.number}"
    taken = {fields["id"] for _, fields in records}
    suffixes: dict[str, count[int]] = {}
    renamed: list[tuple[str, str]] = []
    for _, fields in records:
        if (id := fields["id"]) in suffixes:
            fields["id"] = next(free for suffix in suffixes[id] if (free := f"{id}-{suffix}") not in taken)
            taken.add(fields["id"])
            renamed.append((id, fields["id"]))
        else:
            suffixes[id] = count(2)
    if renamed:
        notes.append(
            f"Some rows share an id ({listed(quoted(id) for id, _ in renamed)}). "
            f"All are kept, the later ones under ids such as {quoted(renamed[0][1])}."
        )


def _settle_midnight(records: Records, notes: list[str]) -> None:
    overnight = [
        (row, fields) for row, fields in records if 0 <= fields.get("close", DAY_MIN) < fields.get("open", 0) < DAY_MIN
    ]
    for _, fields in overnight:
        fields["close"] += DAY_MIN
    if overnight:
        first = overnight[0][1]
        notes.append(
            f"Hours that close before they open are taken to run past midnight, as {clock(first['open'])} to "
            f"{clock(first['close'])} ({rows_named(row.number for row, _ in overnight)})."
        )


def _place(row: Row, fields: dict[str, Any], columns: Mapping[str, Column]) -> Place:
    try:
        return Place.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
    field = str(problem["loc"][0]) if problem["loc"] else "close"
    limits = problem.get("ctx", {})
    if "ge" in limits:
        complaint = f"is below {limits['ge']:,.0f}, the least allowed."
    elif "le" in limits:
        complaint = f"is above {limits['le']:,.0f}, the most allowed."
    else:
        complaint = {"close": "closes before it opens.", "parcels": "is not a whole number."}.get(
            field, "is not allowed."
        )
    raise refusal(row, columns.get(field) or columns["window"], complaint)
