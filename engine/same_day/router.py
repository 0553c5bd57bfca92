"""Route one wave, from the place and time at which the truck is loaded."""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from engine.model.access import helper_may_serve
from engine.model.place import MAX_NUMBER, Place
from engine.model.plan import Objective, Tour, Visit
from engine.model.rules import Rules
from engine.model.same_day import address_key, home_depot
from engine.model.scenario import Scenario
from engine.model.settings.fields import NO_LIMIT
from engine.model.settings.groups import Settings
from engine.same_day.budget import DayBudget
from engine.solver.budget import Budget
from engine.solver.jit import new_rng
from engine.solver.phase_runner import RUN_COMMAND, PhaseRunner
from engine.solver.routes.problem_data import ProblemData
from engine.solver.variants.sidekicks.solver import WaveLimits, WaveSolver
from engine.travel.travel import Floats, Travel, travel_for

# From each place, the kilometres and minutes that are expected to follow the wave.
LastLegs = Callable[[list[Place]], tuple[Floats, Floats]]
# The cost of leaving a door's orders for the next wave, or None if they must go.
HoldCost = Callable[[list[Place]], float | None]


class WaveStart(NamedTuple):
    """The truck as it is ready to deliver a load."""

    place: Place
    time: float
    began: float  # its shift
    rested: float  # when its driver's last break ended
    km: float  # driven so far


class Ahead(NamedTuple):
    """What a route allows for beyond its own deliveries."""

    cost_per_min: float  # in place of the wages, until the end of the last leg
    last_legs: LastLegs
    hold_cost: HoldCost | None = None


@dataclass
class WaveRoute:
    """A routed wave, with the search's own figures."""

    solver: WaveSolver
    doors: dict[str, list[Place]]  # the orders at each address, by the id of the first
    start: WaveStart
    cost_per_min: float
    hold_costs: dict[str, float]  # of the doors that may be left for the next wave

    @property
    def unassigned(self) -> int:
        return int(self.solver.state.best.unassigned)

    @property
    def delivers(self) -> bool:
        return self.unassigned < len(self.doors)

    @property
    def minutes(self) -> float:
        """Including the last leg."""
        return self.tours[0].visits[-1].depart - self.start.time

    @property
    def cost_without_time(self) -> float:
        """Nor does it include the doors that are held back."""
        held = sum(self.hold_costs[together[0].id] for together in self.held)
        return max(float(self.solver.state.best.cost) - held - self.cost_per_min * self.minutes, 0)

    @cached_property
    def delivered_at(self) -> dict[str, float]:
        return {id: visit.start for tour in self.tours for visit in tour.visits for id in visit.serves}

    @property
    def served(self) -> list[list[Place]]:
        return [together for id, together in self.doors.items() if id in self.delivered_at]

    @property
    def held(self) -> list[list[Place]]:
        return [self.doors[id] for id in self.hold_costs if id not in self.delivered_at]

    @property
    def rested(self) -> float:
        """When the driver's last break ended, at the end of the wave. Read `tours` first."""
        return float(self.solver.state.variant.drones.rested)

    @cached_property
    def tours(self) -> list[Tour]:
        """The truck's tour comes first. Its last visit only marks the end of the wave, and is never driven to."""

        def with_all_orders(visit: Visit) -> Visit:
            orders = tuple(order.id for id in visit.serves for order in self.doors[id])
            return visit.model_copy(update={"serves": orders})

        tours = self.solver.best_tours()
        return [tour.model_copy(update={"visits": tuple(map(with_all_orders, tour.visits))}) for tour in tours]


class Router:
    def __init__(self, scenario: Scenario, rules: Rules, objective: Objective, seed: int, budget: DayBudget) -> None:
        self.scenario, self.rules, self.objective, self.seed, self.budget = scenario, rules, objective, seed, budget
        self.depot, self.travel = home_depot(scenario), travel_for(scenario)
        self.truck = self.travel.fleet.allowed(rules)[0]
        self.rows = {place.id: row for row, place in enumerate(scenario.places)}
        settings = scenario.settings
        self.cost_per_km = settings.truck.cost_per_km + settings.truck.use_per_km * settings.cost_per_litre

    def legs(self, origins: list[Place], targets: list[Place]) -> tuple[Floats, Floats]:
        """The kilometres and the minutes without traffic, from each origin to each target."""
        from_rows, to_rows = (np.array([self.rows[place.id] for place in places]) for places in (origins, targets))
        return self.travel.legs(self.truck, from_rows[:, None], to_rows)

    def home_by(self, began: float) -> float:
        return min(self.scenario.hours(self.depot)[1], began + self.truck.shift.max_min)

    def may_call(self, place: Place) -> bool:
        return not (self.truck.burns_fuel and self.rows[place.id] in self.travel.zones_around("no-fuel"))

    def fits_drone(self, order: Place) -> bool:
        settings, kg = self.scenario.settings, max(self.scenario.weight_kg(order), order.pickup_kg)
        has_room = kg <= settings.drone.payload_kg and order.parcels <= settings.drone.capacity_parcels
        return has_room and helper_may_serve(settings, "drone", order)

    def route(self, orders: list[Place], start: WaveStart, share: float, ahead: Ahead | None = None) -> WaveRoute:
        """`share` is of a wave's iterations."""
        by_address: dict[Hashable, list[Place]] = defaultdict(list)
        for order in orders:
            by_address[address_key(self.scenario, self.rows[order.id])].append(order)
        doors = {together[0].id: together for together in map(self._for_one_call, by_address.values())}
        hold_costs = {}
        if ahead and ahead.hold_cost:
            costs = {id: ahead.hold_cost(door) for id, door in list(doors.items())[1:]}  # the oldest order always goes
            hold_costs = {id: cost for id, cost in costs.items() if cost is not None}
        places = [*(self._merged(door, hold_costs.get(id)) for id, door in doors.items()), start.place]
        km, minutes = self.legs(places, places)
        km[:, -1], minutes[:, -1] = ahead.last_legs(places) if ahead else (0, 0)
        leave_by = self.scenario.hours(start.place)[1]
        as_depot = start.place.model_copy(update={"kind": "depot", "open": start.time, "close": MAX_NUMBER})
        wave = self.scenario.model_copy(
            update={
                "places": (*places[:-1], as_depot),
                "road_km": km,
                "road_min": minutes if self.travel.has_road_minutes else None,
                "walk_km": None,
                "streets": None,
                "settings": self._settings(start, ahead),
            }
        )
        dues = [[self.scenario.hours(order)[1] for order in together[1:]] for together in doors.values()]
        if self.scenario.settings.same_day.late_per_address:
            dues = [[] for _ in dues]
        home_km, home_min = (each[:, 0].tolist() for each in self.legs(places, [self.depot]))
        km_left, worked_min = self.truck.max_km - start.km, start.time - start.rested
        limits = WaveLimits(home_km, home_min, self.home_by(start.began), km_left, leave_by, worked_min)
        solver = WaveSolver(ProblemData(Travel(wave), self.rules), new_rng(self.seed), dues, limits)
        follow = None if share < 1 else self.budget.follower(len(orders))
        must_stop = self.budget.should_stop if self.budget.is_spent else lambda: self.budget.is_spent
        runner = PhaseRunner(solver.state, solver.advance, Budget(), time.perf_counter(), "", follow, must_stop)
        phases = solver.phases(self.objective)
        first = next(phases)  # asks for the first route, on which the budget depends
        runner.run(iter([RUN_COMMAND]))
        runner.budget = self.budget.for_wave(len(doors), len(orders), int(solver.state.best.unassigned), share)
        runner.run(chain([first], phases))
        self.budget.iterations += int(solver.state.run.iteration)
        return WaveRoute(solver, doors, start, wave.settings.truck.cost_per_h / 60, hold_costs)

    def _for_one_call(self, together: list[Place]) -> list[Place]:
        """Where the truck may not call, only the oldest orders that fit one flight go. The others wait."""
        if self.may_call(together[0]):
            return together
        flown: list[Place] = []
        for order in together:
            if self.fits_drone(self._merged([*flown, order])):
                flown.append(order)
        return flown or together

    def _merged(self, together: list[Place], hold_cost: float | None = None) -> Place:
        """Orders at one address are routed as one, with the earliest due time and the longest service time."""
        settings = self.scenario.settings
        defaults = (settings.truck.service_min, settings.drone.service_min)
        by_truck, by_drone = (
            max(default if order.service_min is None else order.service_min for order in together)
            for default in defaults
        )
        # A place has only one service time of its own, so a door that needs two different ones is left to the truck.
        is_default = (by_truck, by_drone) == defaults
        needs_driver = by_truck != by_drone and not is_default
        return together[0].model_copy(
            update={
                "weight_kg": sum(map(self.scenario.weight_kg, together)),
                "pickup_kg": sum(order.pickup_kg for order in together),
                "parcels": sum(order.parcels for order in together),
                "no_drone": needs_driver or not all(helper_may_serve(settings, "drone", order) for order in together),
                "service_min": None if is_default else by_truck,
                "courier_cost": hold_cost,  # the search leaves out a door whose own price is lower than serving it
            }
        )

    def _settings(self, start: WaveStart, ahead: Ahead | None) -> Settings:
        """A wave ignores what is paid once for the day, and `WaveLimits` has what is left of the day's limits."""
        settings = self.scenario.settings
        truck = {
            "count": 1,
            "fixed_cost": 0.0,
            "min_paid_h": 0.0,
            "max_shift_h": NO_LIMIT,
            "max_km": NO_LIMIT,
        }
        if ahead:
            truck |= {"cost_per_h": 60 * ahead.cost_per_min, "overtime_after_h": NO_LIMIT}
        elif settings.truck.overtime_after_h < NO_LIMIT:
            truck["overtime_after_h"] = max(settings.truck.overtime_after_h - (start.time - start.began) / 60, 0)
        may_wait = self.scenario.hours(start.place)[1] >= self.scenario.hours(self.depot)[1]
        drone = {"fixed_cost": 0.0, "loops": settings.drone.loops and may_wait}  # no loops at a stop that closes
        return settings.model_copy(
            update={"truck": settings.truck.model_copy(update=truck), "drone": settings.drone.model_copy(update=drone)}
        )
