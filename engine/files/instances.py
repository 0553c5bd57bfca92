"""What Solomon and VRPLIB instances share: settings under which a plan's cost is its length."""

import math
from collections.abc import Sequence
from typing import Any

from engine.files.phrases import quoted
from engine.model.errors import InputError
from engine.model.fields import NO_LIMIT
from engine.model.place import LARGEST
from engine.model.scenario import Scenario

_MEANING = (
    "This is a benchmark instance: a unit of distance is a kilometre and takes a truck a minute, and a truck's cost is "
    "its distance. Other vehicles keep their usual settings."
)
_UNROUNDED = "Distances are not rounded, so costs can differ slightly from published values that round each leg."


def numbers(line_number: int, words: Sequence[str]) -> list[float]:
    return [_number(line_number, word) for word in words]


def _number(line_number: int, word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"Line {line_number}: {quoted(word)} is not a number.")
    return value


def instance(
    name: str,
    places: list[dict[str, Any]],
    vehicles: float | None,
    capacity: float | None,
    road_km: list[list[float]] | None = None,
    notes: Sequence[str] = (),
) -> Scenario:
    """A limit that the file does not state is no limit."""
    truck = {
        "count": len(places) if vehicles is None else vehicles,
        "capacity_kg": LARGEST if capacity is None else capacity,
        "capacity_parcels": NO_LIMIT,
        "speed_kmh": 60,
        "service_min": 0,
        "fixed_cost": 0,
        "cost_per_km": 1,
        "cost_per_h": 0,
    }
    return Scenario.from_dict(
        {
            "name": name,
            "coordinates": "planar",
            "places": [_depot(place) if place["kind"] == "depot" else place for place in places],
            "road_km": road_km,
            "settings": {"truck": truck, "roads": {"detour": 1}, "prices": {"fuel_per_l": 0, "carbon_per_kg": 0}},
            "notes": [_MEANING, *([] if road_km else [_UNROUNDED]), *notes],
        }
    )


def _depot(place: dict[str, Any]) -> dict[str, Any]:
    """Without the order's fields, and with hours, since the working day is no part of an instance."""
    return {"open": 0, "close": LARGEST} | {
        key: place[key] for key in ("id", "kind", "x", "y", "open", "close") if key in place
    }
