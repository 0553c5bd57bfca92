"""The time and energy of one flight."""

import math

from engine.physics.energy import GRAVITY
from engine.physics.flight import CLIMB_M_S, DESCENT_M_S
from engine.solver.jit import Table, kernel
from engine.solver.routes.costs import lateness_cost, service_minutes
from engine.solver.routes.evaluation import copy_clock, new_clock, spend, start_helper_service
from engine.solver.routes.loads import new_load, sum_loads
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import EPS, INF, Evaluation, State, Task
from engine.solver.variants.sidekicks.state import OUTBOUND, RETURN, Drone, DroneSpec, FlightRate

WATT_MINUTES_PER_KWH = 60_000.0


@kernel
def flight_rate(drones: DroneSpec, cached: FlightRate, kg: float) -> FlightRate:
    """Update the cached rate if the load has changed. That is rare, and the square roots are slow."""
    if cached.kg != kg or cached.kwh_per_km == 0:
        weight = (drones.frame_kg + kg) * GRAVITY
        thrust = math.sqrt((weight - drones.lift_newtons) ** 2 + drones.drag_newtons**2)
        induced, profile, vertical = weight / drones.k2**2, drones.c2 * weight * math.sqrt(weight), 0.0
        for m_s, minutes in ((CLIMB_M_S, drones.climb_min), (DESCENT_M_S, drones.descent_min)):
            vertical += (drones.k1 * weight * (m_s / 2 + math.sqrt(m_s * m_s / 4 + induced)) + profile) * minutes
        cruise = (drones.rotor * thrust * math.sqrt(thrust) + drones.drag_watts) * drones.minutes_per_km
        cached.kg, cached.kwh_per_km = kg, cruise / WATT_MINUTES_PER_KWH
        cached.kwh_per_leg = vertical / WATT_MINUTES_PER_KWH
    return cached


@kernel
def hover_kwh(drones: DroneSpec, minutes: float, kg: float) -> float:
    weight = (drones.frame_kg + kg) * GRAVITY
    return drones.rotor * weight * math.sqrt(weight) * minutes / WATT_MINUTES_PER_KWH


@kernel
def leg_minutes(drones: DroneSpec, km: float) -> float:
    return km * drones.minutes_per_km + drones.vertical_min


@kernel
def drone_fixed_cost(state: State) -> float:
    """Construction treats cheap drones as free, because no single flight pays for a drone but a whole day may."""
    drones = state.variant.drones
    return 0.0 if state.evaluator.new_route_discount and drones.are_cheap else drones.helper_cost


@kernel
def new_loop_option(drones: DroneSpec) -> int:
    drones.last_loop_id += 1
    return drones.end_option + drones.last_loop_id


@kernel
def flight_end(tasks: Table[Task], first: int, end: int) -> int:
    """The position after the tasks of the flight that starts at `first`."""
    a, last = tasks[first], first + 1
    while (
        last < end and a.helper == tasks[last].helper and a.option == tasks[last].option and a.site == tasks[last].site
    ):
        last += 1
    return last


@kernel
def landing_place(state: State, slot: int, task: Task) -> int:
    home = state.variant.drones.end_option
    return vehicle_of(state, slot).depot if task.option == home else task.option if task.option < home else task.site


@kernel
def further_lateness_cost(state: State, order: int, start: float) -> float:
    """The lateness cost of the further orders at this door."""
    door, cost = state.variant.doors[order], 0.0
    for index in range(door.first_due, door.end_due):
        cost += lateness_cost(state.problem, start - state.variant.due_times[index])
    return cost


@kernel
def evaluate_flight(state: State, slot: int, first: int, end: int, drone: Drone, evaluation: Evaluation) -> None:
    """Advance the drone through these tasks to its landing place. The times are written to `state.times`."""
    problem, drones, tasks, clock = state.problem, state.variant.drones, state.tasks[slot], new_clock()
    total = new_load()
    sum_loads(state, slot, first, end, total)
    load = total.kg
    place, km, kwh, max_load, launch_slack = tasks[first].site, 0.0, 0.0, load, INF
    evaluation.load_kg -= load
    copy_clock(clock, drone.clock)  # a local copy can stay in registers
    drone.took_off = clock.time
    for position in range(first, end + 1):
        target = tasks[position].order if position < end else landing_place(state, slot, tasks[first])
        leg_km, launch, leg = state.variant.air_km[place][target], clock.time, OUTBOUND if position < end else RETURN
        rate = flight_rate(drones, state.variant.rates[tasks[min(position, end - 1)].order][leg], load)
        km, kwh, place = km + leg_km, kwh + rate.kwh_per_leg + rate.kwh_per_km * leg_km, target
        spend(clock, leg_minutes(drones, leg_km))
        if position == end:
            break
        customer, times = state.locations[target], state.times[position]
        times.launch, times.reach = launch, clock.time
        can_shift = clock.time >= customer.opens or not (problem.waits_if_early or problem.early_per_min)
        start_helper_service(problem, evaluation, clock, customer.opens, customer.closes)
        times.serve = clock.time
        evaluation.late_cost += further_lateness_cost(state, target, clock.time)
        launch_slack = min(launch_slack, max(customer.closes - clock.time, 0.0) if can_shift else 0.0)
        spend(clock, service_minutes(drones.service_min, customer))
        load += customer.pickup_kg - customer.kg
        max_load = max(max_load, load)
    copy_clock(drone.clock, clock)
    drone.used, drone.lands_at, drone.flight = True, tasks[first].option, first
    drone.flight_kwh, drone.launch_slack, drone.returns_kg = kwh, launch_slack, load
    drone.total_km += km
    evaluation.extra_cost += km * drones.cost_per_km + drones.cost_per_flight
    evaluation.violation += max(km - drones.range_km - EPS, 0.0) + max(max_load - drones.payload_kg - EPS, 0.0)
    evaluation.violation += max(total.parcels - drones.parcels, 0)
