"""Say why an order is unserved: it is impossible even alone, or it did not fit the fleet."""

import math

import numpy as np

from engine.ledger.alone import door_obstacle, site_obstacle
from engine.ledger.day import TOLERANCE, Day
from engine.model.place import Place
from engine.model.plan import VEHICLE_NAMES
from engine.model.wording import counted

SITES_TRIED = 12


def why_unserved(day: Day, customer: Place) -> str:
    rules = day.rules
    if not day.scenario.of_kind("depot"):
        return "Impossible even alone. There is no depot: add one."
    door_types = rules.fleet if rules.to_doors else ("truck",)
    obstacles = {
        f"By {'' if rules.to_doors else 'back-up '}{VEHICLE_NAMES[type]}": door_obstacle(day, type, customer)
        for type in door_types
    }
    if day.may_walk(customer):
        obstacles["On foot"] = _site_way(day, customer, "walker")
    if rules.helper and not customer.truck_only and customer.id not in day.must_walk:
        obstacles[f"By {rules.helper}"] = _helper_obstacle(day, customer) or _site_way(day, customer, rules.helper)

    if None in obstacles.values():
        fleets = [(day.settings.road_vehicle(type), VEHICLE_NAMES[type]) for type in rules.road_types]
        fleet = " and ".join(
            f"{counted(vehicle.count, name)} of {vehicle.capacity_kg:g} kg and "
            f"{counted(vehicle.capacity_parcels, 'parcel')}"
            for vehicle, name in fleets
        )
        return (
            f"Did not fit the fleet ({fleet}): it could be served alone, but no plan found has room or time for "
            "it. Add vehicles, raise their capacity or widen the time windows."
        )
    ways: dict[str | None, list[str]] = {}
    for way, obstacle in obstacles.items():
        ways.setdefault(obstacle, []).append(way)
    return "Impossible even alone. " + " ".join(
        f"{' or '.join(names).capitalize()}: {obstacle}" for obstacle, names in ways.items()
    )


def _helper_obstacle(day: Day, customer: Place) -> str | None:
    settings, kg = day.settings, max(day.scenario.weight_kg(customer), customer.pickup_kg)
    if day.rules.helper == "drone":
        carried, most_kg, remedy = settings.truck.drones, settings.drone.payload_kg, "Raise the payload."
        if customer.parcels > settings.drone.capacity_parcels:
            return f"it has {customer.parcels} parcels, and a drone takes {settings.drone.capacity_parcels}."
    else:
        carried = settings.ev.robots if day.rules.trips == "rounds" else settings.mobile_locker.robots
        most_kg, remedy = settings.robot.capacity_kg, "Raise its capacity."
    if not carried:
        return f"the vehicles carry no {day.rules.helper}s."
    if kg > most_kg + TOLERANCE:
        return f"it weighs {kg:g} kg, and a {day.rules.helper} carries {most_kg:g} kg. {remedy}"
    return None


def _site_way(day: Day, customer: Place, by: str) -> str | None:
    """What keeps the customer from being served from any site by a "walker", a drone or a robot."""
    settings, rules = day.settings, day.rules
    kinds = (rules.walk_to,) if by == "walker" and rules.walk_to else rules.launch_from
    sites = [site for site in day.scenario.of_kind(*kinds) if site is not customer]
    what = kinds[0] if len(kinds) == 1 else "place to park"
    if not sites:
        return f"there is no {what}. Add one."
    reach = {
        "walker": settings.pickup.radius_km,
        "robot": settings.robot.radius_km,
        "drone": settings.drone.range_km / 2,
    }[by]
    kms = day.kms(by, [customer], sites) if by == "walker" else day.kms(by, sites, [customer])
    if kms.min() > reach + TOLERANCE:
        return f"the nearest {what} is {kms.min():.3g} km away, and the reach is {reach:g} km. Add one nearer."
    obstacles = [
        _battery_obstacle(day, customer, by, sites[row]) or site_obstacle(day, customer, by, sites[row])
        for row in np.argsort(kms)[:SITES_TRIED]
        if kms[row] <= reach + TOLERANCE
    ]
    return None if None in obstacles else obstacles[0]


def _battery_obstacle(day: Day, customer: Place, by: str, site: Place) -> str | None:
    if by == "walker":
        return None
    legs = zip(
        day.kms(by, [site, customer], [customer, site]).tolist(),
        (day.scenario.weight_kg(customer), customer.pickup_kg),
        strict=True,
    )
    kwh = math.fsum(day.leg_energy(by, km, kg, 0, 0) for km, kg in legs)
    usable = day.settings.drone.battery_kwh if by == "drone" else day.settings.robot.usable_kwh
    if kwh > usable + TOLERANCE:
        return f"the trip takes {kwh:.3g} kWh, and a {by} may use {usable:.3g} kWh. Raise its battery."
    return None
