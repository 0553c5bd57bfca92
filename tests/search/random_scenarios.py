"""Seeded scenarios that combine every feature at random, awkward corners included."""

import math
import random

from engine import Scenario


def random_scenario(seed, most_customers=25):
    dice = random.Random(seed)
    size_km = dice.choice([1.5, 3, 3, 10, 40])
    places = [_site(dice, "depot", number, size_km) for number in range(dice.choice([1, 1, 2, 3]))]
    for kind in ("stop", "locker", "charger"):
        places += [_site(dice, kind, number, size_km) for number in range(dice.choice([0, 1, 3, 5, 10]))]
    with_windows, with_returns = dice.choice([0, 0.5, 1]), dice.choice([0, 0, 0.5])
    for number in range(dice.randint(1, most_customers)):
        places.append(_customer(dice, number, size_km, with_windows, with_returns))
    dice.shuffle(places)
    if dice.random() < 0.15:
        places[-1] |= {"x": places[0]["x"], "y": places[0]["y"]}
    data = {"coordinates": "planar", "places": places, "settings": _settings(dice, size_km)}
    for key in ("road_km", "walk_km"):
        if dice.random() < 0.2:  # neither symmetric nor true to the triangle inequality
            points = [(place["x"], place["y"]) for place in places]
            data[key] = [[math.dist(a, b) * dice.uniform(1, 2) for b in points] for a in points]
    return Scenario.from_dict(data)


def _site(dice, kind, number, size_km):
    place = {"id": f"{kind}{number}", "kind": kind, "x": dice.uniform(0, size_km), "y": dice.uniform(0, size_km)}
    if dice.random() < 0.25:
        place["open"] = dice.choice([400, 480, 600, 1300])
        place["close"] = place["open"] + dice.choice([60, 240, 700])
    return place


def _customer(dice, number, size_km, with_windows, with_returns):
    place = {"id": f"c{number}", "kind": "customer", "x": dice.uniform(0, size_km), "y": dice.uniform(0, size_km)}
    place |= {
        "weight_kg": dice.choice([None, 0, 0.4, 1, 2.5, 8, 30]),
        "parcels": dice.choice([1, 1, 1, 2, 5]),
        "accepts": dice.choice(["either", "either", "door", "pickup"]),
        "truck_only": dice.random() < 0.08,
        "service_min": dice.choice([None, None, 0, 10]),
    }
    if dice.random() < with_returns:
        place["pickup_kg"] = dice.choice([1, 6, 25])
    if dice.random() < with_windows:
        place["open"] = dice.uniform(450, 1000)
        place["close"] = place["open"] + dice.choice([0, 20, 90, 300])
    return place


def _settings(dice, size_km):
    def pick(**choices):
        return {name: dice.choice(values) for name, values in choices.items()}

    def road_vehicle(**more):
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
