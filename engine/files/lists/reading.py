"""Read a customer list: a sheet, then a table, then columns, then values, then places."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.files import cells
from engine.files.decoding import WrongEncoding
from engine.files.geocoding.service import Match
from engine.files.limits import check_customers
from engine.files.lists import china, columns, elsewhere, records
from engine.files.lists.asides import without_asides
from engine.files.lists.choices import SYSTEMS, Choices, Doubt
from engine.files.lists.columns import Column, refusal
from engine.files.lists.headings import ADDRESS, COORDINATES
from engine.files.lists.positions import SWAPPED, Survey, looks_swapped
from engine.files.lists.records import Record
from engine.files.lists.source import ListFile, choose_sheet
from engine.files.lists.table import Table, tabulate
from engine.files.lists.values import Values
from engine.files.phrases import quoted, rows_named
from engine.files.sheets.sheet import Row
from engine.model.errors import InputError
from engine.model.place import Place
from engine.model.scenario import Scenario
from engine.model.wording import counted

MOST_FAULTS_LISTED = 5
NEEDS_GEOCODING = (
    "The list has addresses but no coordinates. Add columns named lat and lon, or have the addresses geocoded: "
    "the upload and `lastleg import` do that once LASTLEG_GEOCODER names a service."
)
WHICH_SYSTEM = (
    "The places lie in or near China, and are read as WGS 84 (GPS). Coordinates from Amap or Tencent (GCJ-02) or from "
    "Baidu (BD-09) would be off by up to a kilometre: choose their coordinate system."
)

Matches = Mapping[str, Match | None]  # by address; None where the service knows no such address


@dataclass
class Reading:
    """What was understood of a list, as far as the reading got, so that a preview can offer corrections."""

    choices: Choices
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    table: Table | None = None
    columns: dict[str, Column] = field(default_factory=dict)
    system: str = "wgs84"
    may_be_shifted: bool = False  # in China, with nothing to say in which system
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    bad_rows: dict[int, str] = field(default_factory=dict)
    unlocated: list[str] = field(default_factory=list)  # addresses that are yet to be looked up
    misses: dict[int, str] = field(default_factory=dict)  # addresses without a match, by row
    problem: str | None = None  # what stops the whole list
    correctable: bool = False  # whether other choices could solve that
    draft: Scenario | None = None  # of the rows that could be read

    @property
    def obstacle(self) -> str | None:
        """Several bad rows are named at once, to save the planner a round for each."""
        if self.problem or not self.bad_rows or (self.draft and "skip-bad-rows" in self.choices.remedies):
            return self.problem
        faults = [fault for _, fault in sorted(self.bad_rows.items())]
        if len(faults) > MOST_FAULTS_LISTED:
            faults[MOST_FAULTS_LISTED:] = [f"And {len(faults) - MOST_FAULTS_LISTED:,} more."]
        return "\n".join(faults)

    def scenario(self) -> Scenario:
        if self.obstacle or self.draft is None:
            raise InputError(self.obstacle)
        return self.draft


def read_list(file: ListFile, choices: Choices | None = None, matches: Matches | None = None) -> Reading:
    reading = Reading(choices or Choices())
    try:
        table = _lay_out(reading, file)
        places = _places(reading, _records(reading, table, matches or {}))
        if places:
            coordinates = "planar" if reading.system == "planar" else "wgs84"
            given = {"name": file.name, "coordinates": coordinates, "places": places, "notes": reading.notes}
            reading.draft = Scenario.from_dict(given)
        elif not reading.bad_rows:
            raise InputError("No rows are left.")
    except InputError as error:
        reading.problem = str(error)
        reading.correctable = bool(reading.table or reading.sheets[1:]) or isinstance(error, WrongEncoding)
    return reading


def _lay_out(reading: Reading, file: ListFile) -> Table:
    choices, notes = reading.choices, reading.notes
    sheets = file.sheets(choices.encoding, notes)
    reading.sheets = [sheet.name for sheet in sheets]
    sheet = choose_sheet(sheets, choices.sheet, notes)
    reading.sheet = sheet.name
    reading.table = table = tabulate(sheet, choices.header_row, notes)
    found = columns.without_wordy(table, columns.candidates(table, choices), notes)
    reading.columns = columns.select(table, found, choices)
    reading.system = "planar" if "x" in reading.columns else choices.system or _system_named(reading) or "wgs84"
    columns.check(table, found, reading.columns)
    reading.table = table = without_asides(table, reading.columns, notes)
    if not table.rows:
        raise InputError("The list has a header but no rows.")
    elsewhere.refuse_hemisphere_columns(table, reading.columns)
    if (weight := reading.columns.get("weight_kg")) and not weight.unit:
        elsewhere.refuse_unit_column(table, weight)
        if "weight_kg" not in choices.units:
            listed = {table.header_row, *(row.number for row in table.rows)}
            remarks = [row for row in sheet.rows if row.number not in listed]
            reading.columns["weight_kg"] = elsewhere.with_remarked_unit(weight, remarks, notes)
    notes += columns.unused_note(table, reading.columns)
    return table


def _system_named(reading: Reading) -> str | None:
    return next((each.system for each in reading.columns.values() if each.system and each.field in COORDINATES), None)


def _records(reading: Reading, table: Table, matches: Matches) -> list[Record]:
    choices = reading.choices
    values = Values(table, reading.columns, choices.system, choices.decimal_mark, reading.notes)
    reading.system = "planar" if values.planar else reading.system
    found, rough = [], []
    for row in table.rows:
        try:
            if row.number in table.slipped:
                raise InputError(table.slipped[row.number])
            record = Record(row, values.of(row))
            if match := _located(reading, record, matches):
                record = Record(row, record.fields | {"lat": match.lat, "lon": match.lon}, geocoded=True)
                rough += [record] * match.rough
            found.append(record)
        except InputError as fault:
            reading.bad_rows[row.number] = str(fault)
    waiting, reading.unlocated = reading.unlocated, []
    check_customers(len(waiting))  # before hours go into looking them up
    reading.unlocated = list(dict.fromkeys(waiting))
    if reading.unlocated and not matches and not found:
        raise InputError(NEEDS_GEOCODING)
    if geocoded := sum(record.geocoded for record in found):
        reading.notes.append(
            f"Geocoded from addresses: {counted(geocoded, 'place')}, with data © OpenStreetMap contributors. "
            "Check the map."
        )
    if rough:
        reading.notes.append(f"Only the town or district was found for {records.numbers(rough)}, not the street.")
    return found


def _located(reading: Reading, record: Record, matches: Matches) -> Match | None:
    """The match for a row that has an address in place of coordinates."""
    axes = ("x", "y") if reading.system == "planar" else ("lat", "lon")
    if not (lacking := [axis for axis in axes if axis not in record.fields]):
        return None
    address = _address(record.row, reading.columns) if lacking == ["lat", "lon"] else ""
    if match := matches.get(address):
        return match
    if address in matches:
        reading.misses[record.row.number] = address
        raise InputError(f"Row {record.row.number}: the geocoding service has no match for {quoted(address)}.")
    reading.unlocated += [address] * bool(address)
    if column := reading.columns.get(lacking[0]) or reading.columns.get("point"):
        raise refusal(record.row, column, "gives no coordinate. Fill it in, or delete the row.")
    lack = f"{quoted(address)} is not geocoded yet" if address else "there is no address"
    raise InputError(f"Row {record.row.number}: {lack}.")


def _address(row: Row, found: Mapping[str, Column]) -> str:
    given = {field: " ".join(row.cells[found[field].position].split()) for field in ADDRESS if field in found}
    street, number, postcode, city, *wider = (
        given[field] if cells.is_given(given.get(field, "")) else "" for field in ADDRESS
    )
    parts = [f"{street} {number}".strip(), f"{postcode} {city}".strip(), *wider]
    return ", ".join(filter(None, parts)) if street or postcode or city else ""


def _places(reading: Reading, found: list[Record]) -> list[Place]:
    choices, notes = reading.choices, reading.notes
    survey = Survey(reading.system == "planar", choices.remedies, reading.doubts, notes)
    if not (found := survey.remedied(found, reading.columns)):
        return []
    _settle_system(reading, [record for record in found if not record.geocoded])
    records.settle_kinds(found, "kind" in reading.columns, choices.kind, notes)
    records.settle_ids(found, "id" in reading.columns, notes)
    records.settle_blank_hours(found, notes)
    records.settle_midnight(found, notes)
    places = []
    for record in found:
        try:
            if looks_swapped(record):
                raise refusal(record.row, reading.columns.get("lat") or reading.columns["point"], SWAPPED)
            places.append(records.place_of(record, reading.columns))
        except InputError as fault:
            reading.bad_rows[record.row.number] = str(fault)
    check_customers(sum(place.kind == "customer" for place in places))
    if reading.bad_rows and "skip-bad-rows" in choices.remedies:
        notes.append(
            f"Skipped as unreadable: {counted(len(reading.bad_rows), 'row')} ({rows_named(reading.bad_rows)})."
        )
    return places


def _settle_system(reading: Reading, found: list[Record]) -> None:
    if reading.system == "planar" or not found:
        return
    if reading.system != "wgs84":
        for _, fields, _ in found:
            fields["lat"], fields["lon"] = china.to_wgs84((fields["lat"], fields["lon"]), reading.system)
        reading.notes.append(f"Coordinates in China are converted from {SYSTEMS[reading.system]} to WGS 84.")
    elif not (reading.choices.system or _system_named(reading)):
        reading.may_be_shifted = any(china.near_china((each.fields["lat"], each.fields["lon"])) for each in found)
        # Lastleg's own lists, which are headed `lat`, are in WGS 84, and are read back without a remark.
        if reading.may_be_shifted and not ("lat" in reading.columns and reading.columns["lat"].heading == "lat"):
            reading.notes.append(WHICH_SYSTEM)
