"""Seeded synthetic scenarios of any small size, in planar kilometres. Equipment and prices are the defaults.

In those with an even seed, half of the customers have a hard window of two hours in the morning.
"""

import math
from random import Random
from typing import Any

from engine import Scenario

Fields = dict[str, Any]
CUSTOMERS_FOR_EACH_STOP = 3


def has_windows(seed: int) -> bool:
    return seed % 2 == 0


def truck_drones(seed: int, customers: int) -> Scenario:
    """A suburb of 10 × 10 km with the depot on its edge, and two places to park beside the doors."""
    dice = Random(f"truck-drones {seed}")
    stops = [_place("stop", number, dice.uniform(2, 8), dice.uniform(2, 8)) for number in range(2)]
    return _suburb(dice, seed, customers, stops)


def sidekick_drones(seed: int, customers: int) -> Scenario:
    """The same kind of suburb, without the places to park."""
    return _suburb(Random(f"sidekick-drones {seed}"), seed, customers, [])


def mobile_lockers(seed: int, customers: int) -> Scenario:
    """A district of 3 × 3 km. Everybody is within a robot's reach of a stop, and many of several."""
    dice = Random(f"mobile-lockers {seed}")
    count = math.ceil(customers / CUSTOMERS_FOR_EACH_STOP)
    stops = [_place("stop", number, dice.uniform(0, 3), dice.uniform(0, 3)) for number in range(count)]
    places = [_place("depot", 0, 0, 1.5), *stops]
    for number in range(customers):
        stop, km, angle = dice.choice(stops), dice.uniform(0.05, 0.7), dice.uniform(0, 2 * math.pi)
        x, y = stop["x"] + km * math.cos(angle), stop["y"] + km * math.sin(angle)
        accepts = dice.choices(["either", "door", "pickup"], [7, 2, 1])[0]
        places.append(_place("customer", number, x, y) | _order(dice, seed) | {"accepts": accepts})
    return Scenario.from_dict({"coordinates": "planar", "places": places})


def _suburb(dice: Random, seed: int, customers: int, stops: list[Fields]) -> Scenario:
    doors = [_place("customer", n, dice.uniform(0, 10), dice.uniform(0, 10)) for n in range(customers)]
    places = [_place("depot", 0, 0, 5), *stops, *(door | _order(dice, seed) for door in doors)]
    return Scenario.from_dict({"coordinates": "planar", "places": places})


def _place(kind: str, number: int, x: float, y: float) -> Fields:
    return {"id": f"{kind}-{number}", "kind": kind, "x": x, "y": y}


def _order(dice: Random, seed: int) -> Fields:
    """One in five is too heavy for a drone."""
    order = {"weight_kg": round(dice.uniform(4, 15) if dice.random() < 0.2 else dice.uniform(0.5, 3), 1)}
    if has_windows(seed) and dice.random() < 0.5:
        order["open"] = dice.choice([480, 540, 600, 660])
        order["close"] = order["open"] + 120
    return order


INSTANCES = {"truck-drones": truck_drones, "mobile-lockers": mobile_lockers, "sidekick-drones": sidekick_drones}
