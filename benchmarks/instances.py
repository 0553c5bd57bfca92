"""Seeded synthetic scenarios for the benchmarks, in planar kilometres."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

from data.make_samples import StableRandom
from engine import Scenario
from engine.model.place import Place

Fields = dict[str, Any]


def place(kind: str, id: object, point: tuple[float, float], **fields: Any) -> Fields:
    return {"id": f"{kind}-{id}", "kind": kind, "x": point[0], "y": point[1], **fields}


def planar(places: Sequence[Fields], **settings: Any) -> Scenario:
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings})


def random_subset(places: Sequence[Place], count: int, seed: int) -> list[Place]:
    rng = StableRandom(seed)
    return sorted(places, key=lambda _: rng.between(0, 1))[:count]


def _window(rng: Random, earliest_h: int, latest_h: int) -> Fields:
    length = rng.uniform(120, 240)
    opens = rng.uniform(60 * earliest_h, 60 * latest_h - length)
    return {"open": opens, "close": opens + length}


def town(seed: int, customers: int, side_km: float, window_min: float | None, **settings: Any) -> Scenario:
    """Scatter light parcels and some stops over a square, with default prices. Windows lie between 08:30 and 18:00."""
    rng = Random(seed)

    def point() -> tuple[float, float]:
        return rng.uniform(0, side_km), rng.uniform(0, side_km)

    places = [place("depot", 0, (0, side_km / 2), open=480, close=1200)]
    places += [place("stop", number, point()) for number in range(max(customers // 8, 6))]
    for number in range(customers):
        opens = rng.uniform(510, 1080 - (window_min or 0))
        window = {"open": opens, "close": opens + window_min} if window_min else {}
        places.append(place("customer", number, point(), weight_kg=rng.uniform(0.3, 4), **window))
    return planar(places, **settings)


def cold_chain(seed: int, customers: int = 140) -> Scenario:
    """Deliver chilled goods over 60 × 60 km, with rush hours, soft windows, and vans that must charge on the way."""
    rng = Random(seed)
    places = [place("depot", 0, (30, 30), open=360, close=1200)]
    places += [place("charger", number, (rng.uniform(5, 55), rng.uniform(5, 55))) for number in range(10)]
    for number in range(customers):
        order = {"weight_kg": rng.uniform(20, 120), "pickup_kg": rng.choice([0, 0, rng.uniform(10, 60)])}
        point = rng.uniform(0, 60), rng.uniform(0, 60)
        places.append(place("customer", number, point, service_min=10, **order, **_window(rng, 7, 16)))
    settings = {
        "roads": {"traffic": "waves"},
        "windows": {"hard": False, "early_per_h": 10},
        "cold_chain": {"enabled": True, "decay_per_h": 0.005, "min_freshness": 0.95},
        "truck": {"count": 8, "speed_kmh": 50, "use_per_km": 0.14},
        "ev": {"count": 8, "speed_kmh": 50, "battery_kwh": 42, "use_per_km": 0.25},
    }
    return planar(places, **settings)


def van_robots(seed: int, customers: int = 300, stops: int = 20) -> Scenario:
    """Use the loads, windows, fixed costs and penalties of Fan et al. (2025, section 3) on 16 × 13 km."""
    rng = Random(seed)
    sites = [(rng.uniform(0, 16), rng.uniform(0, 13)) for _ in range(stops)]
    places = [place("depot", 0, (2, 3)), place("depot", 1, (14, 10))]
    places += [place("stop", number, site) for number, site in enumerate(sites)]
    for number in range(customers):
        (x, y), km, angle = rng.choice(sites), 1.5 * math.sqrt(rng.random()), rng.uniform(0, math.tau)
        order = {"weight_kg": rng.uniform(1, 20), "pickup_kg": rng.uniform(0, 20)}
        point = x + km * math.cos(angle), y + km * math.sin(angle)
        places.append(place("customer", number, point, **order, **_window(rng, 9, 18)))
    settings = {
        "roads": {"traffic": "peaks"},
        "windows": {"hard": False, "wait_if_early": False, "early_per_h": 3, "late_per_h": 5, "late_per_order": 0},
        "truck": {"fixed_cost": 250},
        "ev": {"fixed_cost": 250, "energy_model": "physics"},
        "robot": {"speed_kmh": 10, "radius_km": 2, "fixed_cost": 50},
    }
    return planar(places, **settings)


def same_day(solomon: Scenario, addresses: int, day_seed: int) -> Scenario:
    """Build a day on a Solomon map as Ma et al. (2025, section 3.1) do: 30 or 60 addresses, about 190 orders."""
    km_per_unit, nodes, stops = 0.2, solomon.of_kind("customer"), addresses // 6
    chosen = [nodes[number * len(nodes) // (addresses + stops)] for number in range(addresses + stops)]
    places = [place("depot", 0, (50 * km_per_unit, 0), open=480, close=1440)]
    for number, node in enumerate(chosen):
        x, y = node.point
        places.append(place("stop" if number % 7 == 3 else "customer", number, (x * km_per_unit, y * km_per_unit)))
    free = {"fixed_cost": 0, "service_min": 1}
    settings = {
        "prices": {"fuel_per_l": 0, "electricity_per_kwh": 0, "carbon_per_kg": 0},
        "day": {"order_kg": 5},
        "roads": {"metric": "manhattan", "detour": 1},
        "windows": {"late_per_h": 90, "late_per_order": 0},
        "truck": {**free, "speed_kmh": 48, "cost_per_km": 1.5, "cost_per_h": 0, "drones": 2},
        "drone": {
            **free,
            "range_km": 15,
            "payload_kg": 15,
            "capacity_parcels": 100,
            "cost_per_km": 0.1,
            "altitude_m": 0,
            "loops": False,
        },
        "same_day": {"generate": True, "orders_per_h": 27, "ordering_h": 7, "day_seed": day_seed},
    }
    return planar(places, **settings)
