"""Open whatever a planner brings, telling the kinds of file apart by their content."""

import json
import os
import re
from pathlib import Path, PurePath

from engine.files.customer_list import read_customer_list
from engine.files.decoding import decode
from engine.files.samples import SAMPLES, open_sample
from engine.files.solomon import is_solomon, read_solomon
from engine.files.vrplib import is_vrplib, read_vrplib
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.scenario import Scenario

_JSON_START = re.compile(r'\s*(\{|\[\s*[\[{"\]])')


def load(source: str | os.PathLike[str]) -> Scenario:
    """The scenario in a scenario or plan file, a customer list, a Solomon or VRPLIB file, or the sample of that name.

    What had to be assumed is in its `notes`. What cannot be read raises InputError.
    """
    path = Path(source)
    try:
        if source in SAMPLES and not path.is_file():
            return open_sample(str(source))
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file or sample '{source}'. The samples are: {', '.join(SAMPLES)}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    return read_bytes(data, path.name)


def read_bytes(data: bytes, filename: str) -> Scenario:
    """As `load`, for an upload. The file's name becomes the name of a scenario that has none."""
    notes: list[str] = []
    text = decode(data, notes)
    name = PurePath(filename).stem.encode(errors="replace").decode() or "Untitled"  # a file's name may not be UTF-8
    if _JSON_START.match(text) or filename.lower().endswith(".json"):
        scenario = _read_json(text)
    elif is_vrplib(text):
        scenario = read_vrplib(text, name)
    elif is_solomon(text):
        scenario = read_solomon(text, name)
    else:
        scenario = read_customer_list(text, name)
    return scenario.model_copy(update={"notes": (*notes, *scenario.notes)}) if notes else scenario


def top_level_keys(text: str) -> set[str]:
    """Empty for anything but a JSON object; whoever reads the file then says what is wrong with it."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return set()
    return set(data) if isinstance(data, dict) else set()


def _read_json(text: str) -> Scenario:
    keys = top_level_keys(text)
    if "tours" in keys:
        return Plan.from_json(text).scenario
    if "plans" in keys:
        raise InputError("This file is a comparison of several plans. Open a scenario file or a single plan.")
    if "features" in keys:
        raise InputError("This is GeoJSON, which Lastleg does not read. Export it as CSV with columns lat and lon.")
    return Scenario.from_json(text)
