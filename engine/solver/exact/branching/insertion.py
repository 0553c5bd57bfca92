"""A plan for when the time runs out before the tables are filled: door to door, without drones, robots or chargers."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.model.plan import Tour
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.halts import Halt
from engine.solver.exact.branching.vehicle import Found, Vehicle, tours_of
from engine.solver.exact.instance import Instance


class _Route(NamedTuple):
    vehicle: Vehicle
    doors: tuple[Halt, ...]
    found: Found


def plan_by_insertion(instance: Instance, goal: Goal) -> list[Tour]:
    kinds = dict.fromkeys((type, depot) for type, depot, _ in instance.door_vehicles())
    vehicles = [Vehicle(instance, goal, type, depot, drones=0) for type, depot in kinds]
    routes: list[_Route] = []
    for order in sorted(instance.orders, key=lambda order: instance.hours(order)[1]):
        plans = _plans_with(routes, order, vehicles)
        routes = min(plans, key=lambda plan: goal.combine(*(route.found.score for route in plan)), default=routes)
    return tours_of((route.vehicle, route.found) for route in routes)


def _plans_with(routes: list[_Route], order: int, vehicles: list[Vehicle]) -> Iterator[list[_Route]]:
    types = [route.vehicle.type for route in routes]
    spare = [(one, ()) for one in vehicles if types.count(one.type) < one.type.settings.count]
    for number, (vehicle, doors) in enumerate([*((route.vehicle, route.doors) for route in routes), *spare]):
        for door in (halt for halt in vehicle.halts if halt.orders == 1 << order):
            for at in range(len(doors) + 1):
                if longer := _timed(vehicle, (*doors[:at], door, *doors[at:])):
                    yield [*routes[:number], longer, *routes[number + 1 :]]


def _timed(vehicle: Vehicle, doors: tuple[Halt, ...]) -> _Route | None:
    orders = sum(door.orders for door in doors)
    labels = [vehicle.start(orders, vehicle.hours[0], vehicle.last_begin)] if vehicle.fits[orders] else []
    for door in doors:
        labels = [longer for label in labels for longer in vehicle.extend(label, door)]
        del labels[1:-1]  # for speed, keep only the earliest and the latest departures
    ends = [found for label in labels for found in vehicle.finished(label, math.inf)]
    return _Route(vehicle, doors, min(ends, key=lambda found: found.score)) if ends else None
