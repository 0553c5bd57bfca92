"""The whole model: a copy of the vehicle model for each vehicle that might be used, and what ties them together."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.exact.linear import Program, Sum, total
from engine.exact.network import Network
from engine.exact.plans import Aim
from engine.exact.route import Timetable, well_timed
from engine.exact.shuttles import ShuttleVehicle
from engine.exact.sidekicks import SidekickVehicle
from engine.exact.town import Town
from engine.exact.vehicle import Vehicle


@dataclass(frozen=True)
class Limits:
    """What a plan must keep within to be of interest. Tight limits make small models."""

    unserved: int
    backup_orders: int
    figures: dict[Aim, float]

    def on(self, aim: Aim) -> float:
        return self.figures.get(aim, math.inf)


class Demand:
    """What any plan within the limits must do."""

    def __init__(self, town: Town, networks: list[Network], limits: Limits) -> None:
        self.networks, self.limits = networks, limits
        self.servable = {order for network in networks for order in network.servable}
        own = {order for network in networks if not network.is_backup for order in network.servable}
        self.fewest_unserved = len(town.orders) - len(self.servable)
        self.all_served = limits.unserved == self.fewest_unserved
        self.backup_only = self.servable - own if self.all_served else set()
        self.needs_own = len(town.orders) - limits.unserved > limits.backup_orders

    def orders_for(self, network: Network) -> list[int]:
        if network.is_backup and self.limits.backup_orders == len(self.backup_only):
            return sorted(network.servable & self.backup_only)
        return sorted(network.servable)

    def fewest_vehicles(self) -> int:
        return max(self.needs_own + bool(self.backup_only), 1)

    def most_of(self, network: Network, vehicles: int) -> int:
        """Of its type, in a plan with this many in all."""
        if network.is_backup:
            return min(network.vehicle.count, self.limits.backup_orders, vehicles - self.needs_own)
        return min(network.vehicle.count, vehicles - bool(self.backup_only))

    def most_vehicles(self) -> int:
        of_type = {network.type: self.most_of(network, len(self.servable)) for network in self.networks}
        most = min(sum(of_type.values()), len(self.servable))
        if self.fixed_cost * most > self.limits.on("cost"):
            return int(self.limits.on("cost") / self.fixed_cost)
        return most

    @property
    def fixed_cost(self) -> float:
        """The least that a vehicle costs."""
        return min((network.vehicle.fixed_cost for network in self.networks), default=0.0)


class Fleet:
    """Plans within the limits that use from `sizes.start` to just under `sizes.stop` road vehicles."""

    def __init__(self, town: Town, demand: Demand, sizes: range, check_time: Callable[[], None]) -> None:
        self.town, self.program = town, Program()
        self.vehicles: list[Vehicle] = []
        for network in demand.networks:
            self._add_vehicles(network, demand, sizes, check_time)
        program, limits, vehicles = self.program, demand.limits, self.vehicles

        used = total(vehicle.used for vehicle in vehicles)
        program.at_most(sizes[0], used)
        program.at_most(used, sizes[-1])
        for network in {network.type: network for network in demand.networks}.values():
            of_type = total(vehicle.used for vehicle in vehicles if vehicle.network.type == network.type)
            program.at_most(of_type, network.vehicle.count)
        program.at_most(total(vehicle.volunteers for vehicle in vehicles), town.day.volunteers_allowed)

        unserved = Sum(constant=demand.fewest_unserved)
        for order in sorted(demand.servable):
            left_out = Sum() if demand.all_served else program.choice()
            program.equal(total(vehicle.serves.get(order, Sum()) for vehicle in vehicles) + left_out, 1)
            unserved.add(left_out)
        backup_orders = total(served for one in vehicles if one.network.is_backup for served in one.serves.values())
        program.at_most(unserved, limits.unserved)
        program.at_most(backup_orders, limits.backup_orders)

        finish = program.amount()
        self.figures: dict[Aim, Sum] = {
            "missed": (len(town.orders) + 1) * unserved + backup_orders,
            "cost": total(vehicle.cost for vehicle in vehicles),
            "co2": total(vehicle.co2 for vehicle in vehicles),
            "distance": total(vehicle.km for vehicle in vehicles),
            "time": finish,
        }
        for vehicle in vehicles if "time" in limits.figures else ():
            program.at_most(vehicle.finish, finish)

    def _add_vehicles(self, network: Network, demand: Demand, sizes: range, check_time: Callable[[], None]) -> None:
        """Like vehicles are told apart by the first order that each serves."""
        orders, limits, per_h = demand.orders_for(network), demand.limits, network.vehicle.cost_per_h
        to_spend = limits.on("cost") - network.vehicle.fixed_cost - (sizes[0] - 1) * demand.fixed_cost
        span = 60 * to_spend / per_h if per_h else math.inf
        model = SidekickVehicle if self.town.flies_on else ShuttleVehicle
        alike = []
        for number in range(min(demand.most_of(network, sizes[-1]), len(orders))):
            check_time()
            alike.append(model(self.program, network, set(orders[number:]), span, limits.on("time") - network.origin))
        for ahead, vehicle in pairwise(alike):
            self.program.at_most(vehicle.used, ahead.used)
            for order, served in vehicle.serves.items():
                self.program.at_most(served, total(one for other, one in ahead.serves.items() if other < order))
        self.vehicles += alike

    def plans(self, solution: Sequence[float]) -> list[list[Timetable]]:
        """The solution with all its times worked out afresh: once leaving as early as pays, once as HiGHS had it."""
        routes = [(one.route(solution), one.begin.value(solution)) for one in self.vehicles if one.used.holds(solution)]
        as_solved = [Timetable(route, max(begin, 0)) for route, begin in routes]
        plans = [[well_timed(route) for route, _ in routes], as_solved]
        return [plan for plan in plans if all(timetable.legal for timetable in plan)]
