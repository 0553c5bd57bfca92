"""One robot's trips from one stop."""

from typing import NamedTuple

from engine.solver.genetic.published.decoding import assign_helpers
from engine.solver.jit import kernel
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.evaluation import (
    copy_clock,
    new_clock,
    new_evaluation,
    spend,
    start_evaluation,
    start_helper_service,
)
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import EPS, NONE, Clock, Evaluation, Location, State
from engine.solver.routes.traffic import parked_at
from engine.solver.variants.van_robots.state import Robots, VanRobots


class RobotResult(NamedTuple):
    km: float
    kwh: float
    returns_kg: float
    excess_kg: float


@kernel
def new_trip_id(state: State) -> int:
    state.variant.robots.last_trip_id += 1
    return state.variant.robots.last_trip_id


@kernel
def robot_service_minutes(robots: Robots, customer: Location) -> float:
    return service_minutes(robots.service_min, customer) + robots.service_min_per_kg * customer.kg


@kernel
def launch_time(state: State, slot: int, previous_visit: int, stop: int) -> float:
    """The earliest time at which robots could leave a stop that comes after this visit."""
    before, vehicle = state.visits[slot][previous_visit], vehicle_of(state, slot)
    arrive = parked_at(state, vehicle, before.earliest_depart, before.place, stop, state.km[before.place][stop])
    return max(arrive, state.locations[stop].opens) + state.variant.robots.handling_min


@kernel
def evaluate_robot(
    state: State, slot: int, first: int, end: int, robot_clock: Clock, evaluation: Evaluation
) -> RobotResult:
    """Advance the robot's clock through the trips in this range of tasks. The times are written to `state.times`."""
    robots, tasks, locations, walk_km = state.variant.robots, state.tasks[slot], state.locations, state.variant.walk_km
    stop, clock, km, kg_km, returns_kg, max_load, load = tasks[first].site, new_clock(), 0.0, 0.0, 0.0, 0.0, 0.0
    copy_clock(clock, robot_clock)  # a local copy can stay in registers
    trip = first
    while trip < end:
        unloaded, load, trip_end, place = load, 0.0, trip, stop
        while trip_end < end and tasks[trip_end].option == tasks[trip].option:
            load += locations[tasks[trip_end].order].kg
            trip_end += 1
        if trip > first:
            spend(clock, robots.service_min_per_kg * (unloaded + load))
        for position in range(trip, trip_end):
            order, times = tasks[position].order, state.times[position]
            customer, leg_km = locations[order], walk_km[place][order]
            km, kg_km, max_load, place = km + leg_km, kg_km + leg_km * load, max(max_load, load), order
            times.launch = clock.time
            spend(clock, leg_km * robots.minutes_per_km)
            times.reach = clock.time
            start_helper_service(state.problem, evaluation, clock, customer.opens, customer.closes)
            times.serve = clock.time
            spend(clock, robot_service_minutes(robots, customer))
            load += customer.pickup_kg - customer.kg
        leg_km, trip = walk_km[place][stop], trip_end
        km, kg_km, max_load, returns_kg = km + leg_km, kg_km + leg_km * load, max(max_load, load), returns_kg + load
        spend(clock, leg_km * robots.minutes_per_km)
    copy_clock(robot_clock, clock)
    kwh = km * robots.use_per_km + kg_km * robots.use_per_km_kg
    return RobotResult(km, kwh, returns_kg, max(max_load - robots.capacity_kg - EPS, 0.0))


@kernel
def evaluate_robot_alone(
    state: State, slot: int, first: int, end: int, launch: float, evaluation: Evaluation
) -> RobotResult:
    """Evaluate a robot without its van. `evaluation` is reset, and then holds the robot's clock and time slack."""
    start_evaluation(evaluation, NONE, launch, 0.0)
    return evaluate_robot(state, slot, first, end, evaluation.clock, evaluation)


@assign_helpers.override(VanRobots)
def _split_into_trips(state: State, slot: int, count: int) -> int:
    """A full robot starts a new trip. If it lacks charge or time, the next robot starts (Fan et al. 2025, 2.1.1)."""
    tasks, robot, trip, first = state.tasks[slot], 1, new_trip_id(state), 0
    for position in range(count):
        task = tasks[position]
        task.helper, task.option = robot, trip
        if position > first and not _is_feasible(state, slot, first, position + 1):
            task.option = trip = new_trip_id(state)
            if not _is_feasible(state, slot, first, position + 1):
                task.helper, robot, first = robot + 1, robot + 1, position
        if robot > state.variant.rules.max_helpers:
            return position
    return count


@kernel
def _is_feasible(state: State, slot: int, first: int, end: int) -> bool:
    """Whether one robot could do these tasks if its van came straight from the depot."""
    robots, vehicle, evaluation = state.variant.robots, state.vehicle_types[0], new_evaluation()
    depot, stop = state.locations[vehicle.depot], state.locations[state.tasks[slot][first].site]
    launch = max(depot.opens + stop.depot_km * vehicle.minutes_per_km, stop.opens) + robots.handling_min
    result = evaluate_robot_alone(state, slot, first, end, launch, evaluation)
    finish = evaluation.clock.time + robots.handling_min + stop.depot_km * vehicle.minutes_per_km
    is_on_time = evaluation.time_slack >= -EPS and finish <= depot.closes
    return is_on_time and result.excess_kg == 0 and result.kwh <= robots.usable_kwh
