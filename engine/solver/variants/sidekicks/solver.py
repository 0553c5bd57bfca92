"""The solvers and entry point for sidekick drones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from engine.model.plan import Tour, VehicleGroup
from engine.physics.flight import CLIMB_M_S, DESCENT_M_S
from engine.solver import params
from engine.solver.alns.helper_count import drone_may_pay, is_drone_cheap
from engine.solver.alns.loop import run_or_evaluate
from engine.solver.jit import Rng, by_reference, entry_point, single, table
from engine.solver.operators.registry import use_operators
from engine.solver.routes.builder import new_state
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.objective import TypicalLeg, typical_leg
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import EPS, INF, NONE, State
from engine.solver.routes.warm_start import TaskFields, TourReader, visits_with_trips
from engine.solver.solver import Solver
from engine.solver.variants.sidekicks import destroy, insertion  # noqa: F401  (they override hooks and register operators)
from engine.solver.variants.sidekicks.flight import landing_place, new_loop_option
from engine.solver.variants.sidekicks.state import (
    ESTIMATE,
    Availability,
    Deadlines,
    Drone,
    DroneSpec,
    Flight,
    FlightRate,
    OrderData,
    Sidekicks,
)

MAX_DRONES = 100  # on one truck; more would only take memory

use_operators(Sidekicks, params.SIDEKICK_OPERATORS)


@entry_point
def _alns(state: State, slot: int) -> None:
    run_or_evaluate(by_reference(state), slot)


class SidekickSolver(Solver):
    compiled_operators, alns_entry = params.SIDEKICK_OPERATORS, _alns

    @property
    def _is_large(self) -> bool:
        return self.data.num_orders > params.LARGE_SIDEKICK_ORDERS

    @property
    def schedule(self) -> params.CoolingSchedule:
        return params.LARGE_SIDEKICK_SCHEDULE if self._is_large else params.SIDEKICK_SCHEDULE

    @property
    def priors(self) -> Mapping[str, float]:
        return params.LARGE_SIDEKICK_OPERATORS if self._is_large else params.SIDEKICK_OPERATORS

    @cached_property
    def _tries_drone_counts(self) -> bool:
        variant = self.state.variant
        if variant.drones.are_cheap or not variant.doors.may_fly.any():
            return False
        is_small = self.data.num_orders <= params.HELPER_COUNT_MAX_ORDERS
        return is_small or drone_may_pay(self.state, self.data, variant.doors.may_fly)

    @property
    def helper_limits(self) -> Any:
        return self.state.variant.drones if self._tries_drone_counts else None

    @property
    def wants_first_stage(self) -> bool:
        """Parked drones price long routes far faster, and their flights are valid loops."""
        drones = self.state.variant.drones
        return bool(self._is_large and drones.loops and drones.max_helpers and not self.data.published_alns)

    def build(self, rng: Rng) -> tuple[State, TypicalLeg]:
        data, locations, drones, width = self.data, self.data.locations, _drones(self.data), self.data.route_width
        may_fly = np.maximum(locations.kg, locations.pickup_kg) <= drones.payload_kg + EPS
        may_fly &= (locations.parcels <= drones.parcels) & (drones.max_helpers > 0)
        may_fly &= data.helper_may_serve
        due_times: Any = np.zeros(0)
        variant = Sidekicks(
            drones=drones,
            doors=table(OrderData, len(locations), may_fly=may_fly),
            due_times=due_times,
            air_km=data.air_km,
            rates=table(FlightRate, data.num_orders, ESTIMATE + 1),
            drone_states=table(Drone, drones.max_helpers + 2),
            flights=table(Flight, width),
            arrival_deadlines=table(Deadlines, width + 2),
            door_deadlines=table(Deadlines, width),
            landing_deadlines=table(Deadlines, width),
            availability=table(Availability, width + 2, drones.max_helpers + 1),
        )
        state = new_state(data, rng, variant)
        state.problem.has_hidden_load = state.problem.has_pickups  # the returns that drones bring
        return state, typical_leg(state, data.door_leg_km)

    def tours_of(self, slot: int, name: str, group: VehicleGroup) -> Iterator[Tour]:
        state, tasks, visits, flights = self.state, self.state.tasks[slot], [], []
        used = sorted({tasks[position].helper for position in range(state.routes[slot].num_tasks)} - {0})
        for site, positions in self.visit_positions(slot):
            visits.append(self.own_visit(slot, positions[0], [] if site == vehicle_of(state, slot).depot else [site]))
            for (drone, _), flight in groupby(positions, key=lambda at: (tasks[at].helper, tasks[at].option)):
                if drone:
                    flights.append(self._flight(slot, list(flight), f"{name}/drone-{used.index(drone) + 1}", name))
        yield Tour(vehicle=name, type=group, visits=self.with_depots(slot, visits))
        yield from flights

    def _flight(self, slot: int, positions: list[int], name: str, carrier: str) -> Tour:
        state, tasks = self.state, self.state.tasks[slot]
        task, flight = tasks[positions[0]], state.variant.flights[positions[0]]
        visits = [self.launch(task.site, state.times[positions[0]].launch + flight.delay)]
        for position in positions:
            order, times = tasks[position].order, state.times[position]
            start = times.serve + flight.delay
            done = start + service_minutes(state.variant.drones.service_min, state.locations[order])
            visits.append(self.visit(order, times.reach + flight.delay, start, done, [order]))
        visits.append(self.landing(landing_place(state, slot, task), flight.arrive, flight.recovered))
        return Tour(vehicle=name, type="drone", carrier=carrier, visits=tuple(visits))

    def read_tasks(self, tour: Tour, trips: Sequence[Tour], reader: TourReader) -> Iterator[TaskFields]:
        drones, doors = self.state.variant.drones, self.state.variant.doors
        numbers = {name: number for number, name in enumerate(dict.fromkeys(trip.vehicle for trip in trips), 1)}
        for visit, flights in visits_with_trips(tour, trips):
            site = reader.vehicle.depot
            if visit.place != tour.visits[0].place:
                if not (door := reader.new_orders([visit.place])):
                    continue
                yield (site := door[0]), site, NONE, 0
            for flight in flights:
                landing, drone = flight.visits[-1], numbers[flight.vehicle]
                option = drones.end_option if landing.place == tour.visits[-1].place else reader.number(landing.place)
                if is_loop := landing.place == visit.place and landing.depart <= visit.depart + EPS:
                    option = new_loop_option(drones)
                if drone <= drones.max_helpers and option != NONE and (drones.loops or not is_loop):
                    orders = reader.new_orders(door.place for door in flight.visits[1:-1])
                    yield from ((order, site, option, drone) for order in orders if doors[order].may_fly)


class WaveLimits(NamedTuple):
    """What the rest of the day leaves for a wave. The sequences are by row of the wave's scenario."""

    home_km: Sequence[float]  # to the real depot
    home_min: Sequence[float]
    home_by: float
    km_left: float
    leave_by: float  # from the place of loading
    worked_min: float  # since the driver's last break


class WaveSolver(SidekickSolver):
    """Routes one wave of a same-day plan.

    The depot of its data is the place where the truck is loaded, and opens when loading ends. The distances back to it
    represent what the policy expects to follow; they are never driven. `further_dues` is by row of the scenario.
    """

    def __init__(
        self, data: ProblemData, rng: Rng, further_dues: Sequence[Sequence[float]], limits: WaveLimits
    ) -> None:
        super().__init__(data, rng)
        dues = [*(further_dues[row] for row in data.rows[:-1]), []]
        doors, drones, counts = self.state.variant.doors, self.state.variant.drones, np.array(list(map(len, dues)))
        doors.end_due, doors.first_due = np.cumsum(counts), np.cumsum(counts) - counts
        doors.home_km, doors.home_min = np.take(limits.home_km, data.rows), np.take(limits.home_min, data.rows)
        drones.is_wave, drones.home_by, drones.leave_by = True, limits.home_by, min(limits.leave_by, INF)
        drones.km_left, problem = min(limits.km_left, INF), self.state.problem
        problem.fixed_departure, problem.worked_min = True, limits.worked_min
        due_times = np.array([due for door in dues for due in door], dtype=float)
        self.state = self.state._replace(variant=self.state.variant._replace(due_times=due_times))


def _drones(data: ProblemData) -> DroneSpec:
    drone, m_s = data.settings.drone, data.settings.drone.speed_kmh / 3.6
    climb_min, descent_min = (drone.altitude_m / speed / 60 for speed in (CLIMB_M_S, DESCENT_M_S))
    copied = "leaves_with_truck payload_kg service_min cost_per_km cost_per_flight frame_kg k1 k2 c2"
    return single(
        DroneSpec,
        helper_cost=drone.fixed_cost,
        loops=drone.may_loop,
        max_helpers=min(data.carrier.drone_slots, data.num_orders, MAX_DRONES),
        end_option=len(data.places),
        range_km=drone.usable_km,
        battery_kwh=drone.usable_kwh,
        are_cheap=is_drone_cheap(data),
        minutes_per_km=60 / drone.speed_kmh,
        climb_min=climb_min,
        descent_min=descent_min,
        vertical_min=climb_min + descent_min,
        parcels=drone.capacity_parcels,
        rotor=drone.c1 + drone.c2,
        lift_newtons=drone.c5 * (m_s * math.cos(math.radians(drone.attack_deg))) ** 2,
        drag_newtons=drone.c4 * m_s**2,
        drag_watts=drone.c4 * m_s**3,
        energy_cost=data.settings.cost_per_kwh,
        energy_co2=data.settings.emissions.grid_kg_per_kwh,
        **{name: getattr(drone, name) for name in copied.split()},
    )
