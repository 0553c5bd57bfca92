"""Read a customer list at the terminal: say what was understood, look addresses up, and name the flags that help."""

from rich.progress import track

from engine.cli.terminal import console, tell, tell_each
from engine.files.geocoding.lookup import look_up
from engine.files.geocoding.service import Service, configured
from engine.files.lists.choices import Choices
from engine.files.lists.reading import Matches, Reading, read_list
from engine.files.lists.source import ListFile
from engine.files.phrases import quoted
from engine.model.errors import InputError
from engine.model.scenario import Scenario


def read_aloud(file: ListFile, choices: Choices, geocoder: str | None, policy_accepted: bool) -> Scenario:
    reading = read_list(file, choices)
    if reading.unlocated and (service := configured(geocoder)):
        reading = read_list(file, choices, _looked_up(service, reading.unlocated, policy_accepted))
    if reading.columns:
        tell(f"Columns: {', '.join(_understood(reading))}.")
    if not reading.problem and (unused := choices.units.keys() - reading.columns.keys()):
        raise InputError(f"--unit names '{min(unused)}', but no column gives that.")
    tell_each("No match", (f"row {number}, {address}" for number, address in reading.misses.items()))
    if reading.obstacle:
        tell_each("Note", reading.notes)
        raise InputError("\n".join([reading.obstacle, *_hints(reading)]))
    tell_each("Skipped", (fault for number, fault in sorted(reading.bad_rows.items()) if number not in reading.misses))
    tell_each("Hint", _hints(reading))
    return reading.scenario()


def _understood(reading: Reading) -> list[str]:
    return [
        f"{quoted(column.heading)} as {field}" + f" (in {column.unit})" * bool(column.unit)
        for field, column in reading.columns.items()
    ]


def _hints(reading: Reading) -> list[str]:
    hints = [f"{each.offer}: --{each.remedy}" for each in reading.doubts if each.remedy not in reading.choices.remedies]
    if reading.may_be_shifted:
        hints.append("For coordinates from a Chinese map: --coordinates gcj02 (Amap, Tencent) or bd09 (Baidu)")
    if reading.unlocated:
        hints.append("Look up the addresses that have no coordinates: --geocoder nominatim, or a server's URL")
    if reading.obstacle and reading.draft:
        hints.append("Read the list without the bad rows: --skip-bad-rows")
    elif reading.problem and reading.table and reading.table.rows and not hints:
        hints.append("To correct the reading, see --column, --unit and the others in: lastleg import --help")
    return hints


def _looked_up(service: Service, addresses: list[str], policy_accepted: bool) -> Matches:
    tell(service.notice)
    if service.is_public and not policy_accepted:
        raise InputError("Nothing was sent. If the policy allows this list, add --accept-policy.")
    tell(f"Addresses to look up: {len(addresses):,}. If you interrupt, what was found is kept for the next run.")
    terminal = console(stderr=True)
    answers = look_up(service, addresses)
    return dict(track(answers, "Geocoding", len(addresses), console=terminal, disable=not terminal.is_terminal))
