"""Build and evaluate a route from door to door, with its battery and cold chain."""

import math

from engine.solver.jit import copy_rows, kernel
from engine.solver.routes import hooks
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.evaluation import spend, start_service, work
from engine.solver.routes.loads import is_charge, is_reload, new_load, sum_trip
from engine.solver.routes.segments import VisitData, add_depot_visits, set_visit, shift_later_visits, visit_from
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import EPS, INF, NONE, Evaluation, Location, Problem, State
from engine.solver.routes.traffic import km_from, leg_energy, parked_at, parking_minutes
from engine.solver.variants.door.state import Door

MAX_CHARGE_ITERATIONS = 30
SERIES_LIMIT = 0.1  # below this, a short series for 1 − exp(−x) is accurate to 1e-12, and much quicker


@hooks.build_visits.override(Door)
def _build_visits(state: State, slot: int) -> None:
    """Each door is a visit. With hard windows, chargers are left out, so that the sums bound any way of charging."""
    route, tasks, visits, vehicle = state.routes[slot], state.tasks[slot], state.visits[slot], vehicle_of(state, slot)
    waits, hard = state.problem.waits_if_early, state.problem.hard_windows
    if state.problem.has_chargers and vehicle.charge_kwh_per_min <= 0:  # the route may have changed its vehicle
        remove_charging_stops(state, slot)
    while vehicle.end != vehicle.depot and route.num_tasks and tasks[route.num_tasks - 1].order == NONE:
        route.num_tasks -= 1  # a one-way tour ends at its last door
    count, orders, kg, parcels, m3 = 0, 0, 0.0, 0, 0.0
    for position in range(route.num_tasks):
        task, location = tasks[position], state.locations[tasks[position].site]
        if hard and is_charge(state, task):
            continue
        minutes = task.charge_min if task.order == NONE else service_minutes(vehicle.service_min, location)
        count, orders = count + 1, orders + (task.order != NONE)
        kg, parcels, m3 = kg + location.kg, parcels + location.parcels, m3 + location.m3
        set_visit(visits[count], position, _visit_data(task.site, location, minutes, waits))
    route.num_orders, route.kg, route.parcels, route.m3 = orders, kg, parcels, m3
    add_depot_visits(state, slot, count)


@hooks.add_to_visits.override(Door)
def _add_to_visits(state: State, slot: int, position: int) -> int:
    order, index = state.tasks[slot][position].order, visit_from(state, slot, position)
    customer, waits = state.locations[order], state.problem.waits_if_early
    minutes = service_minutes(vehicle_of(state, slot).service_min, customer)
    shift_later_visits(state, slot, index, True)
    set_visit(state.visits[slot][index], position, _visit_data(order, customer, minutes, waits))
    return index


@kernel
def _visit_data(place: int, location: Location, minutes: float, waits: bool) -> VisitData:
    ready = location.opens + minutes if waits else -INF
    return VisitData(place, minutes, ready, location.closes, 0.0, location.kg, location.pickup_kg)


@kernel
def remove_charging_stops(state: State, slot: int) -> None:
    route, tasks, kept = state.routes[slot], state.tasks[slot], 0
    for position in range(route.num_tasks):
        if not is_charge(state, tasks[position]):
            copy_rows(tasks, kept, tasks, position, 1)
            kept += 1
    route.num_tasks = kept


@hooks.serve_visit.override(Door)
def _serve_visit(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    problem, vehicle, clock = state.problem, vehicle_of(state, slot), evaluation.clock
    if evaluation.place < problem.num_orders:
        customer = state.locations[evaluation.place]
        start_service(problem, evaluation, clock, customer.opens, customer.closes)
        state.times[first].start = clock.time
        age, minutes = clock.time - evaluation.loaded_at, service_minutes(vehicle.service_min, customer)
        cooling = cooling_kwh(problem, clock.time - evaluation.cooled_until, minutes)
        evaluation.battery_used_kwh += evaluation.leg_energy + cooling
        evaluation.extra_cost += spoilage_cost(problem, customer, age)
        if age - problem.shelf_life > EPS:  # leaving that much later may make it feasible
            evaluation.violation += age - problem.shelf_life
            evaluation.breakpoint = min(evaluation.breakpoint, age - problem.shelf_life)
        work(evaluation, minutes)
        evaluation.cooled_until = clock.time
        evaluation.doors_open_min += minutes
        evaluation.load_kg += customer.pickup_kg - customer.kg
        return first + 1
    evaluation.battery_used_kwh += evaluation.leg_energy
    if evaluation.place != vehicle.depot:  # a charger
        _check_battery(state, slot, evaluation)
        kwh = _charge_kwh(state, slot, first, clock.time, evaluation.load_kg, evaluation.battery_used_kwh)
        state.tasks[slot][first].charge_min = minutes = kwh / vehicle.charge_kwh_per_min
        spend(clock, minutes)
        evaluation.cooled_until = clock.time
        if state.tasks[slot][first].break_after and vehicle.break_min < INF:  # the van stays plugged in for it
            evaluation.cooled_until = max(clock.time, evaluation.idle.time + vehicle.break_min)
        kwh += (evaluation.cooled_until - clock.time) * vehicle.charge_kwh_per_min
        evaluation.battery_used_kwh = max(evaluation.battery_used_kwh - kwh, 0.0)
    return first + 1


@kernel
def _check_battery(state: State, slot: int, evaluation: Evaluation) -> None:
    evaluation.battery_used_kwh += cooling_kwh(state.problem, evaluation.clock.time - evaluation.cooled_until, 0.0)
    evaluation.violation += max(evaluation.battery_used_kwh - vehicle_of(state, slot).usable_kwh - EPS, 0.0)


@hooks.finish_route.override(Door)
def _finish_route(state: State, slot: int, evaluation: Evaluation) -> None:
    _check_battery(state, slot, evaluation)
    open_min = evaluation.doors_open_min
    kwh = cooling_kwh(state.problem, evaluation.finish - evaluation.depart - open_min, open_min)
    evaluation.extra_cost += kwh * state.problem.cooling_cost
    evaluation.extra_co2 += kwh * state.problem.cooling_co2


@kernel
def cooling_kwh(problem: Problem, closed_min: float, open_min: float) -> float:
    return problem.closed_kwh_per_min * closed_min + problem.open_kwh_per_min * open_min


@kernel
def spoilage_cost(problem: Problem, customer: Location, age_min: float) -> float:
    x = problem.decay_per_min * age_min
    if x == 0 or problem.linear_spoilage:
        return problem.value_per_kg * customer.kg * x
    if x > SERIES_LIMIT:
        return problem.value_per_kg * customer.kg * (1 - math.exp(-x))
    spoiled = x * (1 + x * (-1 / 2 + x * (1 / 6 + x * (-1 / 24 + x * (1 / 120 + x * (-1 / 720 + x / 5040))))))
    return problem.value_per_kg * customer.kg * spoiled


@kernel
def _charge_kwh(state: State, slot: int, position: int, start: float, load: float, used_kwh: float) -> float:
    """Charge to full, or just enough for the next segment. That depends on when charging ends, so it is iterated."""
    vehicle = vehicle_of(state, slot)
    if not vehicle.partial_charging:
        return used_kwh
    left_kwh, kwh = vehicle.usable_kwh - used_kwh, 0.0
    for iteration in range(MAX_CHARGE_ITERATIONS):
        missing = _segment_kwh(state, slot, position, start + kwh / vehicle.charge_kwh_per_min, load) - left_kwh - kwh
        enough = min(max(kwh + missing, 0.0), used_kwh)
        if abs(enough - kwh) <= EPS / 10 or (missing <= 0 and 2 * iteration > MAX_CHARGE_ITERATIONS):
            break
        kwh = enough
    return kwh


@kernel
def _segment_kwh(state: State, slot: int, charger: int, time: float, load: float) -> float:
    """The energy used from the charging stop at this position to the next one, or to the end of the route."""
    problem, route = state.problem, state.routes[slot]
    tasks, vehicle, kwh, trip = state.tasks[slot], vehicle_of(state, slot), 0.0, new_load()
    for position in range(charger + 1, route.num_tasks + 1):
        site = tasks[position].site if position < route.num_tasks else vehicle.end
        origin, location, is_door = tasks[position - 1].site, state.locations[site], site < problem.num_orders
        reloads = position < route.num_tasks and is_reload(state, tasks[position])
        km = km_from(state, vehicle, origin)[site]
        break_min = vehicle.break_min if (is_door or reloads) and vehicle.break_min < INF else 0.0
        arrive = parked_at(state, vehicle, time, origin, site, km)
        kwh += leg_energy(state, vehicle, km, load, time, arrive - parking_minutes(state, vehicle, site, km))
        start = arrive + (break_min if break_min and tasks[position].break_before else 0.0)
        start = max(start, location.opens) if problem.waits_if_early or not is_door else start
        minutes = service_minutes(vehicle.service_min, location)
        depart = start + minutes + (break_min if break_min and tasks[position].break_after else 0.0)
        load += location.pickup_kg - location.kg
        if reloads:
            sum_trip(state, slot, position + 1, trip)
            depart, load = max(depart + vehicle.reload_min, trip.ready_at), trip.kg
        kwh += cooling_kwh(problem, depart - time - minutes, minutes)
        if not (is_door or reloads):
            break
        time = depart
    return kwh
