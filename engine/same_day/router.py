"""Route one wave, from the place and time at which the truck is loaded."""

import time
from collections import defaultdict
from collections.abc import Hashable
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


class WaveStart(NamedTuple):
    """The truck as it is ready to deliver a load."""

    place: Place
    time: float
    began: float  # its shift
    rested: float  # when its driver's last break ended
    km: float  # driven so far


@dataclass
class WaveRoute:
    """A routed wave, with the search's own figures."""

    solver: WaveSolver
    doors: dict[str, list[Place]]  # the orders at each address, by the id of the first

    @property
    def unassigned(self) -> int:
        return int(self.solver.state.best.unassigned)

    @property
    def delivers(self) -> bool:
        return self.unassigned < len(self.doors)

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

    def route(
        self,
        orders: list[Place],
        start: WaveStart,
        *,
        delay_cost_per_min: float,
        next_loads: list[Place],
        screening: bool,
    ) -> WaveRoute:
        """`delay_cost_per_min` prices the wave's duration, including the drive to the nearest of `next_loads`."""
        by_address: dict[Hashable, list[Place]] = defaultdict(list)
        for order in orders:
            by_address[address_key(self.scenario, self.rows[order.id])].append(order)
        doors = {together[0].id: together for together in map(self._for_one_call, by_address.values())}
        places = [*map(self._merged, doors.values()), start.place]
        km, minutes = self.legs(places, places)
        km[:, -1], minutes[:, -1] = (
            (each.min(axis=1) for each in self.legs(places, next_loads)) if next_loads else (0, 0)
        )
        leave_by = self.scenario.hours(start.place)[1]
        as_depot = start.place.model_copy(update={"kind": "depot", "open": start.time, "close": MAX_NUMBER})
        wave = self.scenario.model_copy(
            update={
                "places": (*places[:-1], as_depot),
                "road_km": km,
                "road_min": minutes if self.travel.has_road_minutes else None,
                "walk_km": None,
                "streets": None,
                "settings": self._settings(start, delay_cost_per_min),
            }
        )
        dues = [[self.scenario.hours(order)[1] for order in together[1:]] for together in doors.values()]
        if self.scenario.settings.same_day.late_per_address:
            dues = [[] for _ in dues]
        home_km, home_min = (each[:, 0].tolist() for each in self.legs(places, [self.depot]))
        km_left, worked_min = self.truck.max_km - start.km, start.time - start.rested
        limits = WaveLimits(home_km, home_min, self.home_by(start.began), km_left, leave_by, worked_min)
        solver = WaveSolver(ProblemData(Travel(wave), self.rules), new_rng(self.seed), dues, limits)
        follow = None if screening else self.budget.follower(len(orders))
        runner = PhaseRunner(
            solver.state, solver.advance, Budget(), time.perf_counter(), "", follow, lambda: self.budget.is_spent
        )
        phases = solver.phases(self.objective)
        first = next(phases)  # asks for the first route, on which the budget depends
        runner.run(iter([RUN_COMMAND]))
        runner.budget = self.budget.for_wave(len(doors), len(orders), int(solver.state.best.unassigned), screening)
        runner.run(chain([first], phases))
        self.budget.iterations += int(solver.state.run.iteration)
        return WaveRoute(solver, doors)

    def _for_one_call(self, together: list[Place]) -> list[Place]:
        """Where the truck may not call, only the oldest orders that fit one flight go. The others wait."""
        if self.may_call(together[0]):
            return together
        flown: list[Place] = []
        for order in together:
            if self.fits_drone(self._merged([*flown, order])):
                flown.append(order)
        return flown or together

    def _merged(self, together: list[Place]) -> Place:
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
            }
        )

    def _settings(self, start: WaveStart, delay_cost_per_min: float) -> Settings:
        """A wave ignores what is paid once for the day, and `WaveLimits` has what is left of the day's limits."""
        settings = self.scenario.settings
        truck = {
            "count": 1,
            "fixed_cost": 0.0,
            "cost_per_h": settings.truck.cost_per_h + 60 * delay_cost_per_min,
            "min_paid_h": 0.0,
            "max_shift_h": NO_LIMIT,
            "max_km": NO_LIMIT,
        }
        if settings.truck.overtime_after_h < NO_LIMIT:
            truck["overtime_after_h"] = max(settings.truck.overtime_after_h - (start.time - start.began) / 60, 0)
        may_wait = self.scenario.hours(start.place)[1] >= self.scenario.hours(self.depot)[1]
        drone = {"fixed_cost": 0.0, "loops": settings.drone.loops and may_wait}  # no loops at a stop that closes
        return settings.model_copy(
            update={"truck": settings.truck.model_copy(update=truck), "drone": settings.drone.model_copy(update=drone)}
        )
