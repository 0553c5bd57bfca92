"""The graph for one vehicle type and one depot: the nodes that it may visit, and the orders it may serve at each.

Times are minutes since that depot opened.
"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from engine.model.vehicles import RoadVehicleType
from engine.solver.exact.instance import SLACK, Instance, Price

START = 0


class Task(NamedTuple):
    """One way to serve one order while the vehicle is parked at a node."""

    order: int
    by: Literal["driver", "walker", "helper"]
    out: float  # minutes, as are `service` and `back`
    service: float
    back: float
    price: Price
    km: float = 0  # of a drone or robot

    @property
    def minutes(self) -> float:
        return self.out + self.service + self.back


@dataclass
class Node:
    place: int
    opens: float = 0
    closes: float = math.inf
    min_stay: float = 0
    door: int | None = None  # the order that the driver must hand over here
    tasks: list[Task] = field(default_factory=list)
    from_depot: float = 0  # by the quickest way, which with a distance matrix need not be the direct one
    to_depot: float = 0

    @property
    def earliest(self) -> float:
        return max(self.from_depot, self.opens)


class Network:
    """The first and last nodes are the two ends of the tour."""

    def __init__(self, instance: Instance, type: RoadVehicleType, depot: int) -> None:
        self.instance, self.type, self.depot = instance, type, depot
        self.vehicle = type.settings
        self.is_backup = type not in instance.ctx.own_vehicles
        self.max_helpers = 0 if self.is_backup else min(type.slots_for(instance.rules.helper), len(instance.orders))
        self.origin, closes = instance.hours(depot)
        self.day_min = closes - self.origin
        windows = [self._hours(order) for order in instance.orders]
        self.opens = [opens if instance.settings.windows.waits else 0.0 for opens, _ in windows]
        self.closes = [closes for _, closes in windows]
        self.deadlines = self.closes if instance.settings.windows.hard else [math.inf] * len(windows)
        self.fitting = {
            order
            for order in instance.orders
            if max(instance.kg[order], instance.pickup_kg[order]) <= self.vehicle.capacity_kg + SLACK
            and instance.parcels[order] <= self.vehicle.capacity_parcels
        }

        places = depot, *filter(self._may_visit, range(len(instance.places))), depot
        nodes = [self._make_node(place) for place in places]
        self._set_depot_times(nodes)
        for node in nodes:
            node.tasks = [task for task in self._tasks(node) if self._is_in_time(node, task)]
        self.nodes = [nodes[0], *filter(_has_work, nodes[1:-1]), nodes[-1]]
        self.end = len(self.nodes) - 1
        self.km, self.minutes = instance.matrices(type, [node.place for node in self.nodes])
        self.at_home = {number for number, node in enumerate(self.nodes) if node.place == depot}
        self.servable = {task.order for node in self.nodes for task in node.tasks} | self._flyable()

    def may_drive(self, origin: int, target: int) -> bool:
        if origin == target or origin == self.end or target == START:
            return False
        if (origin, target) == (START, self.end):  # the vehicle stays at the depot and only launches drones
            return not self.instance.has_sidekicks or self.instance.settings.drone.may_loop
        return not {origin, target} <= self.at_home

    def may_fly(self, launch: int, landing: int) -> bool:
        if launch == landing:
            return self.instance.settings.drone.may_loop
        return launch != self.end and landing != START

    def earliest_finish(self, node: Node, task: Task) -> float:
        return max(node.earliest + task.out, self.opens[task.order]) + task.service + task.back

    @property
    def last_opening(self) -> float:
        """The latest opening time of any order or node. A later departure saves no waiting."""
        return max([*(self.opens[order] for order in self.servable), *(node.opens for node in self.nodes)])

    @property
    def max_work_min(self) -> float:
        """An upper bound on a tour's duration, without waiting. It replaces opening hours that set no real limit."""
        instance, minutes = self.instance, dict.fromkeys(self.servable, 0.0)
        for task in (task for node in self.nodes for task in node.tasks):
            minutes[task.order] = max(minutes[task.order], task.minutes)
        for order in self.servable if instance.has_sidekicks else ():
            farthest = max(instance.leg(order, place, 0).minutes for place in (*instance.orders, self.depot))
            minutes[order] = max(minutes[order], 2 * farthest + instance.helper_service[order])
        return sum(minutes.values()) + sum(map(max, self.minutes)) + sum(node.min_stay for node in self.nodes)

    def _hours(self, place: int) -> tuple[float, float]:
        opens, closes = self.instance.hours(place)
        return max(opens - self.origin, 0.0), closes - self.origin

    def _may_visit(self, place: int) -> bool:
        kind, rules = self.instance.places[place].kind, self.instance.rules
        if kind == "customer":
            return place in self.fitting and (rules.to_doors or self.is_backup)
        return kind in rules.launch_from and not self.is_backup and not self.instance.has_sidekicks

    def _make_node(self, place: int) -> Node:
        if place in self.instance.orders:
            return Node(place, door=place)
        is_stop = self.instance.places[place].kind == "stop"
        return Node(place, *self._hours(place), min_stay=self.type.min_stay_min if is_stop else 0)

    def _set_depot_times(self, nodes: list[Node]) -> None:
        """Find the quickest times from and to the depot, by the Floyd–Warshall algorithm."""
        minutes = np.array(self.instance.matrices(self.type, [node.place for node in nodes])[1])
        np.fill_diagonal(minutes, 0)
        for via in range(len(nodes)):
            minutes = np.minimum(minutes, minutes[:, via, None] + minutes[via])
        for node, there, back in zip(nodes, minutes[START].tolist(), minutes[:, -1].tolist(), strict=True):
            node.from_depot, node.to_depot = there, back

    def _tasks(self, node: Node) -> list[Task]:
        instance, pickup, tasks = self.instance, self.instance.settings.pickup, []
        if node.door is not None:
            service = instance.ctx.door_minutes(self.type, instance.places[node.door])
            tasks.append(Task(node.door, "driver", 0, service, 0, Price(0, 0)))
        may_launch = instance.places[node.place].kind in instance.rules.launch_from
        if self.is_backup or instance.has_sidekicks or not may_launch:
            return tasks
        for order in sorted(self.fitting):
            if instance.may_walk(order, node.place):
                tasks.append(Task(order, "walker", 0, pickup.service_min, 0, Price(pickup.cost_per_order, 0)))
            if legs := instance.trip(node.place, (order,), node.place):
                out, back = legs
                km, service = out.km + back.km, instance.helper_service[order]
                price = instance.price(instance.helper, km, out.kwh + back.kwh)
                tasks.append(Task(order, "helper", out.minutes, service, back.minutes, price, km))
        return tasks

    def _is_in_time(self, node: Node, task: Task) -> bool:
        leaves = max(self.earliest_finish(node, task), node.earliest + node.min_stay)
        return (
            node.earliest + task.out <= self.deadlines[task.order] + SLACK
            and leaves <= min(node.closes, self.day_min - node.to_depot) + SLACK
        )

    def _flyable(self) -> set[int]:
        """Orders that a sidekick may be able to serve. Sharing a flight never brings one into range."""
        instance = self.instance
        if not instance.has_sidekicks:
            return set()
        return {
            order
            for order in self.fitting
            if any(
                instance.trip(node.place, (order,), node.place) or self._can_fly_onward(node, order)
                for node in self.nodes
                if node.earliest + instance.leg(node.place, order, 0).minutes <= self.deadlines[order] + SLACK
            )
            and self.opens[order] <= self.day_min
        }

    def _can_fly_onward(self, node: Node, order: int) -> bool:
        return any(self.instance.trip(node.place, (order,), other.place) for other in self.nodes)


def _has_work(node: Node) -> bool:
    return any(node.door is None or task.by == "driver" for task in node.tasks)


def networks_of(instance: Instance) -> list[Network]:
    types = instance.ctx.fleet.available(instance.rules)
    networks = [Network(instance, type, depot) for type in types for depot in instance.of_kind("depot")]
    return [network for network in networks if network.servable]
