"""Seeded scenarios small enough to solve by trying everything.

Places lie on whole kilometres of a street grid, and speeds make each kilometre whole minutes.
"""

import random

from engine import Scenario

OPENS, CLOSES = 480, 630
TOWN_KM = 8


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def pick(self, **choices):
        return {name: self.choice(values) for name, values in choices.items()}

    def point(self):
        return {"x": self.randint(0, TOWN_KM), "y": self.randint(0, TOWN_KM)}

    def near(self, place, km):
        east = self.randint(-km, km)
        north = self.randint(abs(east) - km, km - abs(east))
        return {"x": place["x"] + east, "y": place["y"] + north}


def truck(dice):
    settings = _settings(dice) | {"cold_chain": _cold_chain(dice)}
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2), customers=dice.randint(4, 5))


def mixed_fleet(dice):
    settings = _settings(dice) | {"cold_chain": _cold_chain(dice)}
    settings["truck"] |= dice.pick(count=[0, 1, 1])
    settings["ev"] = _road_vehicle(dice) | {"use_per_km": 0.25, "use_per_km_kg": dice.choice([0, 0.002])}
    settings["ev"] |= dice.pick(
        battery_kwh=[4, 5, 7],
        charge_kw=[20, 60],
        partial_charging=[False, True],
        energy_model=["linear", "linear", "physics"],
    )
    if dice.chance(0.3):  # a village that a van reaches only from charger to charger
        settings["ev"] |= {"battery_kwh": 4, "speed_kmh": 60, "energy_model": "linear"}
        sites = [
            {"id": f"{kind}{number}", "kind": kind, "x": 8 * number, "y": dice.randint(0, 1)}
            for number, kind in enumerate(("depot", "charger", "charger"))
        ]
        return _scenario(dice, settings, sites, customers=3, around=[sites[0], sites[2]])
    chargers = _sites(dice, "charger", 1, 2)
    depots = _sites(dice, "depot", 1, 3 - len(chargers))
    return _scenario(dice, settings, depots + chargers, customers=5 - len(chargers))


def truck_drones(dice):
    settings = _settings(dice)
    settings["truck"] |= dice.pick(drones=[1, 2, 2])
    settings["drone"] = dice.pick(
        range_km=[6, 10],
        payload_kg=[3, 8],
        flights_per_halt=[1, 2],
        fixed_cost=[0, 4],
        cost_per_km=[0.1, 0.6],
        battery_kwh=[0.1, 1000],
    )
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2) + _sites(dice, "stop", 0, 1), customers=4)


def sidekick_drones(dice):
    settings = _settings(dice)
    settings["truck"] |= dice.pick(drones=[1, 2, 2])
    settings["drone"] = dice.pick(
        range_km=[8, 12],
        payload_kg=[3, 8],
        capacity_parcels=[1, 2, 3],
        loops=[False, True],
        fixed_cost=[0, 4],
        cost_per_km=[0.1, 0.6],
        battery_kwh=[0.15, 1000],
    )
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2), customers=4)


def mobile_lockers(dice):
    settings = _settings(dice) | {"pickup": _pickup(dice), "robot": _robot(dice)}
    settings["robot"]["battery_kwh"] /= 2  # a charge has to last only one trip
    settings["truck"] |= dice.pick(count=[0, 1, 1])
    settings["mobile_locker"] = _road_vehicle(dice) | dice.pick(robots=[1, 2], use_per_km_kg=[0, 0.01])
    stops = _sites(dice, "stop", 2, 3)
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2) + stops, customers=4, around=stops)


def fixed_lockers(dice):
    return _trucks_and_walkers(dice, "locker")


def parked_pickup(dice):
    return _trucks_and_walkers(dice, "stop")


def _trucks_and_walkers(dice, kind):
    settings = _settings(dice) | {"pickup": _pickup(dice)}
    settings["locker"] = dice.pick(fixed_cost=[0, 2, 8], capacity_parcels=[2, 3, 60])
    sites = _sites(dice, kind, 1, 3)
    customers = 5 if len(sites) == 1 else 4
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2) + sites, customers, around=sites)


def van_robots(dice, waits):
    settings = _settings(dice) | {"robot": _robot(dice)}
    settings["truck"] |= dice.pick(count=[0, 1, 1])
    settings["robot"] |= dice.pick(mass_kg=[0, 4], service_min_per_kg=[0, 0, 1])
    settings["ev"] = _road_vehicle(dice) | {"wait_for_robots": waits}
    settings["ev"] |= dice.pick(
        capacity_kg=[20, 100],
        use_per_km_kg=[0, 0.01],
        robots=[1, 2, 2],
        handling_min=[0, 2],
        battery_kwh=[6, 60, 60],
        energy_model=["linear", "linear", "physics"],
    )
    stops = _sites(dice, "stop", 2, 2)
    customers = 5 - settings["ev"]["count"]
    return _scenario(dice, settings, _sites(dice, "depot", 1, 2) + stops, customers, around=stops)


def _scenario(dice, settings, sites, customers, around=()):
    with_windows, with_returns = dice.choice([0, 0.6, 1]), dice.choice([0, 0.5])
    places = list(sites)
    for number in range(customers):
        place = {"id": f"c{number}", "kind": "customer"}
        place |= dice.near(dice.choice(around), 3) if around and dice.chance(0.9) else dice.point()
        place |= dice.pick(
            weight_kg=[1, 2, 3, 5, 8],
            parcels=[1, 1, 1, 1, 2],
            accepts=["either", "either", "either", "door", "pickup"],
            service_min=[None, None, 6],
        )
        place["truck_only"] = dice.chance(0.05)
        if dice.chance(with_returns):
            place["pickup_kg"] = dice.choice([1, 4, 9])
        if dice.chance(with_windows):
            place["open"] = OPENS + dice.randint(0, 80)
            place["close"] = place["open"] + dice.choice([5, 15, 40])
        places.append(place)
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings})


def _sites(dice, kind, fewest, most):
    sites = [{"id": f"{kind}{number}", "kind": kind} | dice.point() for number in range(dice.randint(fewest, most))]
    for site in sites:
        if dice.chance(0.2):
            site["open"] = OPENS + dice.choice([0, 15, 30])
            site["close"] = site["open"] + dice.choice([60, 100])
    return sites


def _settings(dice):
    return {
        "day": {"open": OPENS, "close": CLOSES},
        "roads": {"metric": "manhattan", "detour": 1} | dice.pick(traffic=["flat"] * 6 + ["peaks", "waves", "table"]),
        "windows": dice.pick(
            hard=[True, False],
            wait_if_early=[True, False],
            early_per_h=[0, 24],
            late_per_h=[12, 90],
            late_per_order=[0, 10],
        ),
        "truck": _road_vehicle(dice) | dice.pick(use_per_km_kg=[0, 0.005]),
    }


def _road_vehicle(dice):
    return dice.pick(
        count=[1, 2, 2],
        speed_kmh=[30, 60],
        capacity_kg=[12, 20, 100],
        capacity_parcels=[3, 50, 50],
        service_min=[1, 4],
        fixed_cost=[0, 10, 60],
        cost_per_h=[0, 30, 30],
    )


def _cold_chain(dice):
    return dice.pick(
        enabled=[False, True], decay_per_h=[0.1, 0.3], min_freshness=[0, 0.85, 0.93], closed_kw=[0.5, 1.5], open_kw=[3]
    )


def _pickup(dice):
    choices = dice.pick(radius_km=[2, 3], max_share=[0.25, 0.5, 1], service_min=[1, 3], cost_per_order=[0.5, 3])
    return choices | {"doors_only": dice.chance(0.05)}


def _robot(dice):
    return dice.pick(
        speed_kmh=[12, 20], radius_km=[3, 4], capacity_kg=[6, 12], battery_kwh=[0.1, 1], fixed_cost=[0, 2, 12]
    )
