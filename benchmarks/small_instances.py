"""Seeded synthetic scenarios of any small size, in planar kilometres. Equipment and prices are the defaults.

With an even seed, half of the customers have a hard window of two hours in the morning. In `town`, every customer has
one of an hour or two, and they are spread over the day.
"""

import math
from random import Random

from benchmarks.instances import Fields, place, planar
from engine import Scenario

CUSTOMERS_PER_STOP = 3


def has_windows(seed: int) -> bool:
    return seed % 2 == 0


def truck_drones(seed: int, customers: int) -> Scenario:
    """Build a suburb of 10 × 10 km with the depot on its edge, and two stops at which a truck can park."""
    rng = Random(f"truck-drones {seed}")
    stops = [place("stop", number, (rng.uniform(2, 8), rng.uniform(2, 8))) for number in range(2)]
    return _suburb(rng, seed, customers, stops)


def sidekick_drones(seed: int, customers: int) -> Scenario:
    """Build the same kind of suburb as `truck_drones`, without the stops."""
    return _suburb(Random(f"sidekick-drones {seed}"), seed, customers, [])


def truck(seed: int, customers: int) -> Scenario:
    """Build the same kind of suburb, with trucks so small that about three are needed."""
    scenario = _suburb(Random(f"truck {seed}"), seed, customers, [])
    return scenario.with_settings({"truck.capacity_parcels": math.ceil(customers / 2.5)})


def mixed_fleet(seed: int, customers: int) -> Scenario:
    """Build the same kind of suburb with two chargers. A van is cheaper than a truck, but has a range of 22 km."""
    rng = Random(f"mixed-fleet {seed}")
    chargers = [place("charger", number, (rng.uniform(2, 8), rng.uniform(2, 8))) for number in range(2)]
    fleet = {
        "ev.battery_kwh": 6,
        "ev.fixed_cost": 100,
        "ev.count": 1,
        "ev.capacity_parcels": math.ceil(0.7 * customers),
    }
    return _suburb(rng, seed, customers, chargers).with_settings(fleet | {"truck.capacity_parcels": customers // 2 + 1})


def town(seed: int, customers: int) -> Scenario:
    """Build a town of 4 × 4 km with three stops."""
    rng = Random(f"town {seed}")
    places = [place("depot", 0, (0, 2)), *(place("stop", n, (rng.uniform(0, 4), rng.uniform(0, 4))) for n in range(3))]
    for number in range(customers):
        opens = 60 * rng.randint(8, 17)
        order = _order(rng, seed=1) | {"open": opens, "close": opens + rng.choice([60, 120])}
        places.append(place("customer", number, (rng.uniform(0, 4), rng.uniform(0, 4))) | order)
    return planar(places)


def mobile_lockers(seed: int, customers: int) -> Scenario:
    """Build a district of 3 × 3 km in which every customer is within a robot's range of at least one stop."""
    return _district(Random(f"mobile-lockers {seed}"), seed, customers)


def van_robots(seed: int, customers: int) -> Scenario:
    """Build the same kind of district as `mobile_lockers`. In half of the scenarios, the vans wait for their robots."""
    scenario = _district(Random(f"van-robots {seed}"), seed, customers)
    return scenario.with_settings({"ev.wait_for_robots": seed % 4 > 1})


def _district(rng: Random, seed: int, customers: int) -> Scenario:
    count = math.ceil(customers / CUSTOMERS_PER_STOP)
    stops = [place("stop", number, (rng.uniform(0, 3), rng.uniform(0, 3))) for number in range(count)]
    places = [place("depot", 0, (0, 1.5)), *stops]
    for number in range(customers):
        stop, km, angle = rng.choice(stops), rng.uniform(0.05, 0.7), rng.uniform(0, 2 * math.pi)
        x, y = stop["x"] + km * math.cos(angle), stop["y"] + km * math.sin(angle)
        accepts = rng.choices(["either", "door", "pickup"], [7, 2, 1])[0]
        places.append(place("customer", number, (x, y)) | _order(rng, seed) | {"accepts": accepts})
    return planar(places)


def _suburb(rng: Random, seed: int, customers: int, stops: list[Fields]) -> Scenario:
    doors = [place("customer", n, (rng.uniform(0, 10), rng.uniform(0, 10))) for n in range(customers)]
    places = [place("depot", 0, (0, 5)), *stops, *(door | _order(rng, seed) for door in doors)]
    return planar(places)


def _order(rng: Random, seed: int) -> Fields:
    """One order in five is too heavy for a drone."""
    order = {"weight_kg": round(rng.uniform(4, 15) if rng.random() < 0.2 else rng.uniform(0.5, 3), 1)}
    if has_windows(seed) and rng.random() < 0.5:
        order["open"] = rng.choice([480, 540, 600, 660])
        order["close"] = order["open"] + 120
    return order


INSTANCES = {
    "truck": truck,
    "mixed-fleet": mixed_fleet,
    "truck-drones": truck_drones,
    "mobile-lockers": mobile_lockers,
    "sidekick-drones": sidekick_drones,
    "van-robots": van_robots,
}
