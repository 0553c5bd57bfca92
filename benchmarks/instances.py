"""Seeded synthetic scenarios for the benchmarks, in planar kilometres."""

import math
from random import Random
from typing import Any

from engine import Scenario

Fields = dict[str, Any]


def _place(kind: str, number: int, x: float, y: float, **fields: Any) -> Fields:
    return {"id": f"{kind}-{number}", "kind": kind, "x": x, "y": y, **fields}


def _window(dice: Random, earliest_h: int, latest_h: int) -> Fields:
    length = dice.uniform(120, 240)
    opens = dice.uniform(60 * earliest_h, 60 * latest_h - length)
    return {"open": opens, "close": opens + length}


def cold_chain(seed: int, customers: int = 140) -> Scenario:
    """Chilled goods over 60 × 60 km, with rush hours, soft windows, and vans whose range is shorter than a route."""
    dice = Random(seed)
    places = [_place("depot", 0, 30, 30, open=360, close=1200)]
    places += [_place("charger", number, dice.uniform(5, 55), dice.uniform(5, 55)) for number in range(10)]
    for number in range(customers):
        order = {"weight_kg": dice.uniform(20, 120), "pickup_kg": dice.choice([0, 0, dice.uniform(10, 60)])}
        places.append(
            _place(
                "customer",
                number,
                dice.uniform(0, 60),
                dice.uniform(0, 60),
                service_min=10,
                **order,
                **_window(dice, 7, 16),
            )
        )
    settings = {
        "roads": {"traffic": "waves"},
        "windows": {"hard": False, "early_per_h": 10},
        "cold_chain": {"enabled": True, "decay_per_h": 0.005, "min_freshness": 0.95},
        "truck": {"count": 8, "speed_kmh": 50, "use_per_km": 0.14},
        "ev": {"count": 8, "speed_kmh": 50, "battery_kwh": 42, "use_per_km": 0.25},
    }
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings})


def van_robots(seed: int, customers: int = 300, stops: int = 20) -> Scenario:
    """Loads, windows, fixed costs and penalties as in Fan et al. (2025, section 3), on 16 × 13 km with two depots."""
    dice = Random(seed)
    sites = [(dice.uniform(0, 16), dice.uniform(0, 13)) for _ in range(stops)]
    places = [_place("depot", 0, 2, 3), _place("depot", 1, 14, 10)]
    places += [_place("stop", number, *site) for number, site in enumerate(sites)]
    for number in range(customers):
        (x, y), km, angle = dice.choice(sites), 1.5 * math.sqrt(dice.random()), dice.uniform(0, math.tau)
        order = {"weight_kg": dice.uniform(1, 20), "pickup_kg": dice.uniform(0, 20)}
        places.append(
            _place(
                "customer", number, x + km * math.cos(angle), y + km * math.sin(angle), **order, **_window(dice, 9, 18)
            )
        )
    settings = {
        "roads": {"traffic": "peaks"},
        "windows": {"hard": False, "wait_if_early": False, "early_per_h": 3, "late_per_h": 5, "late_per_order": 0},
        "truck": {"fixed_cost": 250},
        "ev": {"fixed_cost": 250, "energy_model": "physics"},
        "robot": {"speed_kmh": 10, "radius_km": 2, "fixed_cost": 50},
    }
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings})


def same_day(solomon: Scenario, addresses: int, day_seed: int) -> Scenario:
    """A day as Ma et al. (2025, section 3.1) build it on a Solomon map: 30 or 60 addresses, about 190 orders."""
    km_per_unit, nodes, stops = 0.2, solomon.of_kind("customer"), addresses // 6
    chosen = [nodes[number * len(nodes) // (addresses + stops)] for number in range(addresses + stops)]
    places = [_place("depot", 0, 50 * km_per_unit, 0, open=480, close=1440)]
    for number, node in enumerate(chosen):
        x, y = node.point
        places.append(_place("stop" if number % 7 == 3 else "customer", number, x * km_per_unit, y * km_per_unit))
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
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings})
