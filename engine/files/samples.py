"""The sample scenarios that ship with Lastleg."""

from engine.model.disk import DATA_FOLDER
from engine.model.errors import InputError, unknown
from engine.model.scenario import Scenario

SAMPLES = {
    "pingtan": "A dense town centre: 85 small parcels and 11 stops on 3 × 4 km, for lockers and robots.",
    "suburb": "Scattered homes, light parcels and a few heavy ones, where drones save long drives.",
    "cold-chain": "40 chilled orders across a region, with traffic, soft windows and vans that must charge.",
    "van-robots": "100 deliveries and collections around 10 stops, from 2 depots, for vans that carry robots.",
    "same-day": "Orders that come in through the day at 30 addresses, with 5 stops and a depot at the edge of town.",
}


def open_sample(name: str) -> Scenario:
    if name not in SAMPLES:
        raise InputError(unknown("sample", name, SAMPLES))
    return Scenario.open(DATA_FOLDER / f"{name}.json")
