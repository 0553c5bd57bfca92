"""Seeded scenarios that combine every feature at random, including edge cases. The property tests use them too."""

import math
import random
from typing import Any

from engine import Scenario

Fields = dict[str, Any]


def random_scenario(seed: int, max_customers: int = 25) -> Scenario:
    rng = random.Random(seed)
    size_km = rng.choice([1.5, 3, 3, 10, 40])
    places = [_site(rng, "depot", number, size_km) for number in range(rng.choice([1, 1, 2, 3]))]
    for kind in ("stop", "locker", "charger"):
        places += [_site(rng, kind, number, size_km) for number in range(rng.choice([0, 1, 3, 5, 10]))]
    with_windows, with_returns = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.5])
    for number in range(rng.randint(1, max_customers)):
        places.append(_customer(rng, number, size_km, with_windows, with_returns))
    rng.shuffle(places)
    if rng.random() < 0.15:
        places[-1] |= {"x": places[0]["x"], "y": places[0]["y"]}
    data: Fields = {"coordinates": "planar", "places": places, "settings": _settings(rng, size_km)}
    for key in ("road_km", "walk_km"):
        if rng.random() < 0.2:  # asymmetric, and without the triangle inequality
            points = [(place["x"], place["y"]) for place in places]
            data[key] = [[math.dist(a, b) * rng.uniform(1, 2) for b in points] for a in points]
    return Scenario.from_dict(data)


def with_paper_switches(scenario: Scenario, seed: int) -> Scenario:
    """Switch on most of the papers' own rules, and sometimes their ALNS."""
    rng = random.Random(f"papers {seed}")
    rules = (
        "day.moving_time_only",
        "drone.leaves_with_truck",
        "cold_chain.linear_spoilage",
        "same_day.late_per_address",
    )
    changes: Fields = {key: rng.random() < 0.75 for key in rules} | {"alns.as_published": rng.random() < 0.5}
    changes["drone.speed_kmh"] = rng.choice([20, 72])  # a slow drone may move for longer than its truck
    return scenario.with_settings(changes)


def random_day(seed: int) -> Scenario:
    """A scenario with order times, for same-day. Some have rules of real operations, or the papers' own."""
    rng, scenario = random.Random(f"day {seed}"), random_scenario(seed, max_customers=16)
    opens, closes = scenario.hours(scenario.of_kind("depot")[0])
    since, until = rng.choice([(opens - 30, opens + 120), (opens, closes), (closes - 150, closes + 20)])
    places, doors = [dict(place) for place in scenario.places], list[Fields]()
    for place in (place for place in places if place["kind"] == "customer"):
        place["ordered_at"] = None if rng.random() < 0.1 else rng.uniform(since, until)
        if doors and rng.random() < 0.2:
            place |= rng.choice(doors)
        doors.append({"x": place["x"], "y": place["y"]})
    choices: Fields = {
        "same_day.resupply": [True, True, True, False],
        "same_day.policy": ["myopic", "lookahead"],
        "same_day.promise_min": [0, 30, 120],
        "same_day.first_dispatch": [0, opens + 30],
        "same_day.load_min": [0, 2, 10],
        "resupply_drone.speed_kmh": [5, 60, 200],
        "resupply_drone.capacity_kg": [0, 5, 40, 200],
        "resupply_drone.load_min": [0, 2],
        "resupply_drone.fixed_cost": [0, 30],
        "drone.altitude_m": [0, 50],
        "drone.service_min": [0, 1],
    }
    day = Scenario.from_dict({**dict(scenario), "places": places})
    day = day.with_settings({key: rng.choice(values) for key, values in choices.items()})
    day = with_paper_switches(day, seed) if seed % 3 == 0 else day
    return with_random_rules(day, seed) if seed % 2 else day


def with_random_rules(scenario: Scenario, seed: int) -> Scenario:
    """Switch on some rules of real operations, with values that bind on a scenario of this size."""
    rng, points = random.Random(f"rules {seed}"), [place.point for place in scenario.places]
    size_km, rate = max(max(point) for point in points), rng.choice([0.2, 0.5, 0.9])
    driver: Fields = {
        "break_after_h": [0.3, 0.7, 2, 4],
        "break_min": [5, 20],
        "min_paid_h": [1, 8],
        "overtime_after_h": [0.5, 3],
        "overtime_per_h": [30],
    }
    vehicle: Fields = {"max_shift_h": [0.75, 2, 6], "max_km": [2 * size_km, 5 * size_km], "park_min": [0.5, 4]}
    helper: Fields = {"cost_per_h": [3, 40], "door_share": [0.5, 0.9]}
    choices: dict[str, Fields] = {
        "truck": vehicle | driver,
        "ev": vehicle | driver,
        "mobile_locker": vehicle,
        "robot": helper,
        "drone": helper | {"launch_min": [0.5, 2], "recover_min": [0.5, 2], "cost_per_flight": [0.3], "reserve": [0.2]},
        "day": {"failed_share": [0.1], "failed_cost": [5, 60]},
        "pickup": {"min_stay_min": [3, 30]},
    }
    changes = {
        f"{group}.{name}": rng.choice(values)
        for group, settings in choices.items()
        for name, values in settings.items()
        if rng.random() < rate
    }
    data = dict(scenario.with_settings(changes))
    data["places"] = [
        dict(place) | {name: rng.choice([None] * 8 + [False, True]) for name in ("no_drone", "no_robot")}
        for place in scenario.places
    ]
    data["zones"] = [_zone(rng, kind, size_km) for kind in ("no-fly", "no-fly", "no-fuel") if rng.random() < rate / 2]
    if rng.random() < rate / 2:
        data["road_min"] = [[math.dist(a, b) * rng.uniform(1, 4) for b in points] for a in points]
    return Scenario.from_dict(data)


def with_random_fleet(scenario: Scenario, seed: int) -> Scenario:
    """Add vehicle types, and some of volumes, skills, reloads, late goods, one-way tours, windows and couriers."""
    rng, depots = random.Random(f"fleet {seed}"), [depot.id for depot in scenario.of_kind("depot")]
    rate = rng.choice([0.3, 0.6, 0.9])

    def some(choices: Fields) -> Fields:
        return {name: rng.choice(values) for name, values in choices.items() if rng.random() < rate}

    def later_windows() -> list[list[float]]:
        return [[opens := rng.uniform(450, 1200), opens + rng.choice([0, 30, 200])] for _ in range(rng.randint(1, 2))]

    of_vehicles: Fields = {
        "capacity_kg": [10, 35, 120],
        "capacity_m3": [0.5, 2],
        "reloads": [1, 2, 1_000_000],
        "reload_min": [5, 40],
        "returns": [False, True],
        "skills": [["lift"], ["cold"], ["lift", "cold"]],
    }
    in_use = some({name: [True] for name in ("volume_m3", "skills", "ready_at", "more_windows", "courier_cost")})
    places = [dict(place) for place in scenario.places]
    for place in (place for place in places if place["kind"] == "customer"):
        fields: Fields = {
            "volume_m3": rng.choice([0, 0.1, 0.4, 1]),
            "skills": rng.choice([[], [], [], ["lift"], ["cold"], ["lift", "cold"]]),
            "ready_at": rng.choice([None, None, 500, rng.uniform(400, 900)]),
            "more_windows": rng.choice([[], later_windows()]),
            "courier_cost": rng.choice([None, 0, 3, 15, 200]),
        }
        place |= {name: fields[name] for name in in_use}
    vehicles = [
        {
            "name": f"Type {number}",
            "like": rng.choice(["truck", "ev", "cargo_bike"]),
            "count": rng.choice([0, 1, 1, 2, 9]),
        }
        | some(of_vehicles | {"depot": depots, "fixed_cost": [0, 50], "speed_kmh": [12, 50], "max_shift_h": [3, 8]})
        for number in range(rng.randint(1, 4))
    ]
    groups = ("truck", "ev", "mobile_locker", "cargo_bike")
    changes = {f"{group}.{name}": value for group in groups for name, value in some(of_vehicles).items()}
    changed = scenario.with_settings(changes | some({"day.courier_co2_kg": [0.5]}))
    return Scenario.from_dict(dict(changed) | {"places": places, "vehicles": vehicles})


def _zone(rng: random.Random, kind: str, size_km: float) -> Fields:
    """A star-shaped polygon, which cannot cross itself."""
    east, north, corners = rng.uniform(0, size_km), rng.uniform(0, size_km), rng.randint(3, 7)
    polar = [(rng.uniform(0.05, 0.3) * size_km, math.tau * corner / corners) for corner in range(corners)]
    return {"kind": kind, "polygon": [(east + km * math.cos(at), north + km * math.sin(at)) for km, at in polar]}


def _site(rng: random.Random, kind: str, number: int, size_km: float) -> Fields:
    place: Fields = {"id": f"{kind}{number}", "kind": kind, "x": rng.uniform(0, size_km), "y": rng.uniform(0, size_km)}
    if rng.random() < 0.25:
        place["open"] = rng.choice([400, 480, 600, 1300])
        place["close"] = place["open"] + rng.choice([60, 240, 700])
    return place


def _customer(rng: random.Random, number: int, size_km: float, with_windows: float, with_returns: float) -> Fields:
    place: Fields = {"id": f"c{number}", "kind": "customer", "x": rng.uniform(0, size_km), "y": rng.uniform(0, size_km)}
    place |= {
        "weight_kg": rng.choice([None, 0, 0.4, 1, 2.5, 8, 30]),
        "parcels": rng.choice([1, 1, 1, 2, 5]),
        "accepts": rng.choice(["either", "either", "door", "pickup"]),
        "truck_only": rng.random() < 0.08,
        "service_min": rng.choice([None, None, 0, 10]),
    }
    if rng.random() < with_returns:
        place["pickup_kg"] = rng.choice([1, 6, 25])
    if rng.random() < with_windows:
        place["open"] = rng.uniform(450, 1000)
        place["close"] = place["open"] + rng.choice([0, 20, 90, 300])
    return place


def _settings(rng: random.Random, size_km: float) -> Fields:
    def pick(**choices: list[Any]) -> Fields:
        return {name: rng.choice(values) for name, values in choices.items()}

    def road_vehicle(**more: list[Any]) -> Fields:
        return pick(
            count=[0, 1, 2, 3, 5, 1_000_000],
            capacity_kg=[35, 120, 1000],
            capacity_parcels=[6, 20, 1000],
            fixed_cost=[0, 20, 200],
            cost_per_h=[0, 40],
            service_min=[0, 3],
            speed_kmh=[15, 40],
            **more,
        )

    return {
        "roads": pick(metric=["straight", "manhattan"], traffic=["flat"] * 4 + ["peaks", "waves", "table"]),
        "windows": pick(
            hard=[True, False],
            wait_if_early=[True, False],
            early_per_h=[0, 0, 12],
            late_per_h=[0, 60],
            late_per_order=[0, 15],
        ),
        "pickup": pick(radius_km=[0.3, 1], max_share=[0, 0.3, 1], service_min=[0, 2], doors_only=[False] * 6 + [True]),
        "cold_chain": pick(
            enabled=[False, False, True], decay_per_h=[0.02, 0.3], min_freshness=[0, 0, 0.8], closed_kw=[0, 0.5]
        ),
        "truck": road_vehicle(drones=[0, 1, 3]),
        "ev": road_vehicle(
            battery_kwh=[0.3 * size_km, 0.8 * size_km, 100],
            energy_model=["linear", "physics"],
            partial_charging=[False, True],
            charge_kw=[7, 60],
            robots=[0, 1, 2, 4, 4],
            wait_for_robots=[False, True],
            handling_min=[0, 3],
        ),
        "mobile_locker": road_vehicle(robots=[0, 1, 2, 4]),
        "locker": pick(fixed_cost=[0, 3, 20], capacity_parcels=[4, 100]),
        "robot": pick(
            radius_km=[0.5, 2, 8],
            speed_kmh=[4, 12],
            capacity_kg=[5, 30],
            battery_kwh=[0.05, 0.2, 5],
            fixed_cost=[0, 15],
            mass_kg=[0, 10],
            service_min_per_kg=[0, 0.2],
        ),
        "drone": pick(
            range_km=[3, 20],
            payload_kg=[1, 10],
            flights_per_halt=[1, 1, 3],
            fixed_cost=[0, 5],
            cost_per_km=[0.05, 0.3],
            battery_kwh=[0.05, 1_000_000],
            capacity_parcels=[1, 2, 4],
            loops=[False, True],
        ),
    }
