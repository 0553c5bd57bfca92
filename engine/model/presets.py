"""The parameters of five papers, as named sets of settings.

A preset changes the settings that it names and no others, so the equipment of other modes survives it. So that the
figures its paper reports do not depend on what was there before, it names every setting that bears on them: what the
paper omits is named too, as an assumption.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from engine.model.disk import DATA_FOLDER
from engine.model.errors import InputError, unknown

PRESETS = ("li", "fan", "chen", "ma", "gong")


@dataclass(frozen=True)
class Value:
    key: str
    value: Any
    assumed: bool
    basis: str  # where it stands in the paper, or why it is assumed


@dataclass(frozen=True)
class Preset:
    name: str
    paper: str
    about: str
    modes: tuple[str, ...]
    values: tuple[Value, ...]

    @property
    def changes(self) -> dict[str, Any]:
        """What to pass to `Scenario.with_settings`."""
        return {value.key: value.value for value in self.values}


@cache
def open_preset(name: str) -> Preset:
    if name not in PRESETS:
        raise InputError(unknown("preset", name, PRESETS))
    data = tomllib.loads((DATA_FOLDER / "presets" / f"{name}.toml").read_text(encoding="utf-8"))
    values = [
        Value(f"{group}.{setting}", value, table == "assumed", basis)
        for table in ("stated", "assumed")
        for group, settings in data[table].items()
        for setting, (value, basis) in settings.items()
    ]
    return Preset(name, data["paper"], data["about"], tuple(data["modes"]), tuple(values))
