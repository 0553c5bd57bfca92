"""From the fields of rows to places: kinds, ids and hours that only the whole list can settle."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from pydantic import ValidationError

from engine.files import cells
from engine.files.lists.columns import Column, refusal
from engine.files.lists.vocabulary import DEPOT_NAMES
from engine.files.phrases import listed, quoted, rows_named
from engine.files.sheets.sheet import Row
from engine.model.clock import DAY_MIN, clock
from engine.model.place import Place


class Record(NamedTuple):
    row: Row
    fields: dict[str, Any]
    geocoded: bool = False  # and so in WGS 84 and the right way round, whatever the list's own coordinates are


def numbers(records: Iterable[Record]) -> str:
    return rows_named(record.row.number for record in records)


def settle_kinds(records: list[Record], has_column: bool, usual: str | None, notes: list[str]) -> None:
    for row, fields, _ in records:
        labels = [fields[key] for key in ("id", "name") if cells.keyword(fields.get(key, "")) in DEPOT_NAMES]
        if labels and not has_column and not usual:
            fields["kind"] = "depot"
            notes.append(f"Row {row.number} is taken as a depot, because it is called {quoted(labels[0])}.")
        fields.setdefault("kind", usual or "customer")
    sites = [record for record in records if record.fields["kind"] != "customer"]
    if len(sites) == len(records) and not usual:
        notes.append("No row is a customer, so there is nothing to deliver yet.")
    if laden := [site for site in sites if site.fields.get("weight_kg") or site.fields.get("pickup_kg")]:
        notes.append(f"Only customers have orders, so the weight in {numbers(laden)} is not delivered.")


def settle_ids(records: list[Record], has_column: bool, notes: list[str]) -> None:
    if nameless := [record for record in records if not record.fields.get("id")]:
        lack = f"No id is given in {numbers(nameless)}" if has_column else "No ids are given"
        notes.append(f"{lack}: the row's number stands in, as in 'row-{nameless[0].row.number}'.")
    given = [fields.get("id") or f"row-{row.number}" for row, fields, _ in records]
    for record, id in zip(records, distinct_ids(given, notes), strict=True):
        record.fields["id"] = id


def distinct_ids(ids: list[str], notes: list[str]) -> list[str]:
    """The first of each id keeps it."""
    taken, distinct = set(ids), []
    suffixes: dict[str, Iterator[int]] = {}
    for id in ids:
        if id in suffixes:
            distinct.append(next(free for suffix in suffixes[id] if (free := f"{id}-{suffix}") not in taken))
            taken.add(distinct[-1])
        else:
            distinct.append(id)
            suffixes[id] = count(2)
    if renamed := [(old, new) for old, new in zip(ids, distinct, strict=True) if old != new]:
        notes.append(
            f"Some rows share an id ({listed(quoted(id) for id, _ in renamed)}). "
            f"All are kept, the later ones under ids such as {quoted(renamed[0][1])}."
        )
    return distinct


def settle_blank_hours(records: list[Record], notes: list[str]) -> None:
    """Order systems write 00:00 to 00:00 where nobody entered a window."""
    if blank := [each for each in records if each.fields.get("close") == 0 and not each.fields.get("open")]:
        notes.append(f"Hours that close at 00:00 and open no later are taken as not given ({numbers(blank)}).")
    for record in blank:
        del record.fields["close"]
        record.fields.pop("open", None)


def settle_midnight(records: list[Record], notes: list[str]) -> None:
    overnight = [
        each for each in records if 0 <= each.fields.get("close", DAY_MIN) < each.fields.get("open", 0) < DAY_MIN
    ]
    for record in overnight:
        record.fields["close"] += DAY_MIN
    if not overnight:
        return
    first = overnight[0].fields
    notes.append(
        f"Hours that close before they open are taken to run past midnight, as {clock(first['open'])} to "
        f"{clock(first['close'])} ({numbers(overnight)})."
    )
    dawn = max(record.fields["close"] for record in overnight) - DAY_MIN
    if early := [record for record in records if record.fields.get("close", DAY_MIN) <= dawn]:
        notes.append(
            f"The hours in {numbers(early)} are taken as the small hours before that evening. "
            "If the night after it is meant, write 01:00 as 25:00."
        )


def place_of(record: Record, columns: Mapping[str, Column]) -> Place:
    try:
        return Place.model_validate(record.fields)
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
    shared = "window" if field in ("open", "close") else "point"
    raise refusal(record.row, columns.get(field) or columns[shared], complaint)
