"""Open whatever a planner brings, telling the kinds of file apart by their content."""

import os
import re
from pathlib import Path, PurePath
from typing import Any, Literal, NamedTuple

from engine.files.decoding import WrongEncoding, decode
from engine.files.kinds import json_object, kind_of
from engine.files.limits import check_list_size
from engine.files.lists.reading import read_list
from engine.files.lists.source import ListFile
from engine.files.samples import SAMPLES, open_sample
from engine.files.saved_work import SavedWork
from engine.files.sheets.geojson import is_geojson
from engine.files.sheets.workbook import is_workbook
from engine.files.solomon import is_solomon, read_solomon
from engine.files.vrplib import is_vrplib, read_vrplib
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.scenario import Scenario

_JSON_START = re.compile(r'\s*(\{|\[\s*[\[{"\]])')
_FEATURES = re.compile(r'"features"\s*:\s*\[')
_START_BYTES = 4096
_ONE_SCENARIO = "Open a scenario file or a single plan."


class PlansFile(NamedTuple):
    """A file that holds plans beside a scenario, as yet unread."""

    kind: Literal["work", "plan", "comparison", "front"]
    text: str
    document: dict[str, Any]
    notes: tuple[str, ...]  # on how it was decoded


def load(source: str | os.PathLike[str]) -> Scenario:
    """The scenario in a scenario, plan or saved-work file, a customer list, a Solomon or VRPLIB file, or a sample.

    What had to be assumed is in its `notes`. What cannot be read raises InputError.
    """
    opened = open_source(source)
    return opened if isinstance(opened, Scenario) else read_list(opened).scenario()


def open_source(source: str | os.PathLike[str]) -> Scenario | ListFile:
    """As `load`, but a customer list is left unread, since there are choices to make in reading it."""
    path = Path(source)
    try:
        if source in SAMPLES and not path.is_file():
            return open_sample(str(source))
        with path.open("rb") as file:
            _check_size(start := file.read(_START_BYTES), path.stat().st_size)
            data = start + file.read()
    except FileNotFoundError:
        raise InputError(f"There is no file or sample '{source}'. The samples are: {', '.join(SAMPLES)}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    return open_bytes(data, path.name)


def open_bytes(data: bytes, filename: str) -> Scenario | ListFile:
    """The file's name becomes the name of a scenario that has none."""
    opened = open_with_plans(data, filename)
    return _noted(_scenario_in(opened), opened.notes) if isinstance(opened, PlansFile) else opened


def open_with_plans(data: bytes, filename: str) -> Scenario | ListFile | PlansFile:
    """As `open_bytes`, for a caller that has a use for the plans."""
    _check_size(data[:_START_BYTES], len(data))
    name = PurePath(filename).stem.encode(errors="replace").decode() or "Untitled"  # a file's name may not be UTF-8
    named_json = filename.lower().endswith((".json", ".geojson"))
    if is_workbook(data):
        return ListFile(name, data)
    notes: list[str] = []
    try:
        text = decode(data, notes)
    except WrongEncoding:
        if named_json:
            raise
        return ListFile(name, data)
    if _JSON_START.match(text) or named_json:
        document = json_object(text)
        if is_geojson(document):
            check_list_size(len(data))
            return ListFile(name, data, document)
        kind = kind_of(text, document)
        if kind == "sweep":
            raise InputError(f"This file is a sweep of several plans. {_ONE_SCENARIO}")
        if kind is not None and kind != "scenario":
            return PlansFile(kind, text, document, tuple(notes))
        scenario = Scenario.from_json(text)
    elif is_vrplib(text):
        scenario = read_vrplib(text, name)
    elif is_solomon(text):
        scenario = read_solomon(text, name)
    else:
        return ListFile(name, data)
    return _noted(scenario, tuple(notes))


def _check_size(start: bytes, size: int) -> None:
    """Saved files and instances have no limit: their distance matrices can be large, and they must keep opening."""
    text = start.replace(b"\0", b"").decode("ascii", errors="ignore")
    if _FEATURES.search(text) or not (_JSON_START.match(text) or is_vrplib(text)):
        check_list_size(size)


def _scenario_in(file: PlansFile) -> Scenario:
    if file.kind == "work":
        return SavedWork(file.text, file.document).scenario
    if file.kind == "plan":
        return Plan.from_json(file.text).scenario
    raise InputError(f"This file is a {file.kind} of several plans. {_ONE_SCENARIO}")


def _noted(scenario: Scenario, notes: tuple[str, ...]) -> Scenario:
    return scenario.model_copy(update={"notes": (*notes, *scenario.notes)}) if notes else scenario
