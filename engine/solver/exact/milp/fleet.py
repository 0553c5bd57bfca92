"""The whole model: a copy of the vehicle model for each vehicle that might be used, and the rows that link them."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from engine.solver.exact.milp.cuts import violated_cuts
from engine.solver.exact.milp.program import Expr, Program, total
from engine.solver.exact.milp.requirements import FleetSize, Requirements
from engine.solver.exact.milp.shuttles import ShuttleModel
from engine.solver.exact.milp.sidekicks import SidekickModel
from engine.solver.exact.milp.vehicle import VehicleLimits, VehicleModel
from engine.solver.exact.network import Network
from engine.solver.exact.plans import Criterion
from engine.solver.exact.route import Schedule, best_schedule


class FleetModel:
    """A program whose solutions are the plans that have the given fleet size and meet the limits."""

    def __init__(self, needs: Requirements, size: FleetSize, check_time: Callable[[], None]) -> None:
        self.program, instance = Program(), needs.instance
        self.vehicles: list[VehicleModel] = []
        for network in needs.networks:
            self._add_type(network, needs, size, check_time)
        program, limits, vehicles = self.program, needs.limits, self.vehicles

        used = total(vehicle.used for vehicle in vehicles)
        program.at_most(size.vehicles[0], used)
        program.at_most(used, size.vehicles[-1])
        for network in {network.type: network for network in needs.networks}.values():
            of_type = total(vehicle.used for vehicle in vehicles if vehicle.network.type is network.type)
            program.at_most(of_type, network.vehicle.count)
        program.at_most(total(vehicle.volunteers for vehicle in vehicles), instance.ctx.max_volunteers)

        unserved = Expr(constant=needs.min_unserved)
        for order in sorted(needs.servable):
            left_out = Expr() if needs.all_served else program.binary()
            program.equal(total(vehicle.serves.get(order, Expr()) for vehicle in vehicles) + left_out, 1)
            unserved.add(left_out)
        backup_orders = total(served for one in vehicles if one.network.is_backup for served in one.serves.values())
        program.at_most(unserved, limits.unserved)
        program.at_most(backup_orders, limits.backup_orders)

        finish = program.continuous()
        self.figures: dict[Criterion, Expr] = {
            "missed": (len(instance.orders) + 1) * unserved + backup_orders,
            "cost": total(vehicle.cost for vehicle in vehicles),
            "co2": total(vehicle.co2 for vehicle in vehicles),
            "distance": total(vehicle.km for vehicle in vehicles),
            "time": finish,
        }
        for vehicle in vehicles if "time" in limits.figures else ():
            program.at_most(vehicle.finish, finish)

    def _add_type(self, network: Network, needs: Requirements, size: FleetSize, check_time: Callable[[], None]) -> None:
        """Identical vehicles are sorted by the first order that each serves, which breaks their symmetry."""
        orders, limits, per_h = needs.orders_for(network), needs.limits, network.vehicle.cost_per_h
        to_spend = limits.on("cost") - network.vehicle.fixed_cost - (size.vehicles[0] - 1) * needs.min_fixed_cost
        to_spend -= min(size.helpers.start, network.max_helpers) * needs.instance.helper_fixed_cost
        span = 60 * to_spend / per_h if per_h and needs.instance.pays_standing else math.inf
        model = SidekickModel if needs.instance.has_sidekicks else ShuttleModel
        identical = []
        for number in range(min(needs.max_of_type(network, size.vehicles[-1]), len(orders))):
            check_time()
            own_limits = VehicleLimits(set(orders[number:]), size.helpers, span, limits.on("time") - network.origin)
            identical.append(model(self.program, network, own_limits))
        for ahead, vehicle in pairwise(identical):
            self.program.at_most(vehicle.used, ahead.used)
            for order, served in vehicle.serves.items():
                self.program.at_most(served, total(one for other, one in ahead.serves.items() if other < order))
        self.vehicles += identical

    def violated_cuts(self, solution: Sequence[float]) -> list[Expr]:
        return [cut for vehicle in self.vehicles for cut in violated_cuts(vehicle, solution)]

    def plans(self, solution: Sequence[float]) -> list[list[Schedule]]:
        """Recompute the solution's times in two ways: with `best_schedule`, and with the departures HiGHS chose."""
        used = [vehicle for vehicle in self.vehicles if vehicle.used.is_one(solution)]
        routes = [(vehicle.route(solution), vehicle.begin.value(solution)) for vehicle in used]
        as_solved = [Schedule(route, max(begin, 0)) for route, begin in routes]
        plans = [[best_schedule(route) for route, _ in routes], as_solved]
        return [plan for plan in plans if all(schedule.feasible for schedule in plan)]
