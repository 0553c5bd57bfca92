"""Split a giant tour into routes, as a shortest path on which each arc is a route (Prins 2004).

A route passes over a visit that does not fit it, and an arc may leave one out. Both have a price, and repair inserts
those orders. Labels count routes, so the split is optimal for a limited fleet of one type. With several types, a label
keeps only its cheapest mix. Prices are exact where the cached sums of `routes.segments` are, and estimates otherwise.
"""

from engine.solver import params
from engine.solver.genetic.hybrid.hooks import price_split_route
from engine.solver.genetic.population import Population, Unit
from engine.solver.jit import copy_rows, inline_kernel, kernel, local_record
from engine.solver.routes.costs import weighted_lateness
from engine.solver.routes.departure import THOROUGH
from engine.solver.routes.hooks import build_visits
from engine.solver.routes.loads import fits, sum_loads, tidy_reloads
from engine.solver.routes.solution import (
    can_open_route,
    mark_modified,
    open_route,
    recount_vehicles,
    update_and_optimise,
    update_assignments,
)
from engine.solver.routes.state import EPS, INF, NONE, State, VehicleType, Visit
from engine.solver.routes.traffic import is_barred, km_from, parked_at
from engine.solver.routes.working_day import duration_with_breaks, extra_pay


class PartialRoute:
    """The sums of a route up to its last visit. Its times are those of the earliest departure."""

    units: int
    tasks: int
    place: int
    time: float
    busy_min: float
    latest_start: float
    km: float
    cost: float  # of carrying the load, of lateness and spoilage, and of the orders passed over
    helpers: int
    reloads: int
    # The current trip.
    trip_km: float
    trip_busy_min: float
    trip_latest_start: float
    max_load: float
    pickup_kg: float
    parcels: int
    m3: float
    trip_units: int


new_route = local_record(PartialRoute)


@kernel
def split(state: State, population: Population) -> None:
    """Turn the child's giant tour into the routes of the current solution, which is empty."""
    labels, end, routes = population.labels, population.generation.num_units, 0
    _describe_units(state, population)
    for served in range(end + 1):
        for label in labels[served]:
            label.cost = INF
    labels[0][0].cost = 0.0
    for first in range(end):
        _extend_labels(state, population, first)
    for count in range(len(labels[end])):
        routes = count if labels[end][count].cost < labels[end][routes].cost else routes
    while routes:
        label = labels[end][routes]
        if label.vehicle_type != NONE:
            _add_route(state, population, label.first, end, label.vehicle_type)
            routes -= 1
        end = label.first


@kernel
def _describe_units(state: State, population: Population) -> None:
    """Work out each unit's load, and its times with each type of vehicle."""
    scratch, route = state.problem.scratch, state.routes[state.problem.scratch]
    for index in range(population.generation.num_units):
        unit, task = population.units[index], population.tasks[population.units[index].first]
        size = min(unit.end - unit.first, len(state.tasks[scratch]))
        copy_rows(state.tasks[scratch], 0, population.tasks, unit.first, size)
        sum_loads(state, scratch, 0, size, unit.load)
        for vehicle_type in range(len(state.vehicle_types)):
            vehicle, visits = state.vehicle_types[vehicle_type], population.unit_visits[vehicle_type]
            route.vehicle_type, route.num_tasks = vehicle_type, size
            route.feasible = size > 0 and task.order != NONE and not is_barred(state, vehicle, task.site)
            if route.feasible and (vehicle.serves_doors if task.option == NONE else vehicle.is_own):
                build_visits(state, scratch)
                copy_rows(visits, index, state.visits[scratch], 1, 1)
            else:
                route.feasible = False
            visits[index].place = visits[index].place if route.feasible else NONE


@kernel
def _extend_labels(state: State, population: Population, first: int) -> None:
    labels, generation, unit, lowest = population.labels, population.generation, population.units[first], INF
    fewest, most = NONE, NONE
    for routes in range(len(labels[first])):
        label = labels[first][routes]
        if label.cost < lowest:
            lowest, fewest, most = label.cost, routes if fewest == NONE else fewest, routes
            _relax(population, first, first + 1, routes, NONE, label.cost + _omission_cost(population, unit))
        else:
            label.cost = INF  # more routes at no lower cost
    for vehicle_type in range(len(state.vehicle_types)):
        vehicle = state.vehicle_types[vehicle_type]
        if is_barred(state, vehicle, vehicle.depot):
            continue
        last = min(most, len(labels[first]) - 2)
        while last >= fewest and not _has_spare(state, population, first, last, vehicle):
            last -= 1
        route, passed = new_route(), 0
        _start(state, vehicle, route)
        for index in range(first, generation.num_units if last >= fewest else first):
            passed = 0 if _visit(state, population, vehicle_type, index, route) else passed + 1
            if passed > params.MAX_PASSED_VISITS or (passed and index == first):
                break
            cost = INF if passed else _price(state, population, vehicle_type, route)
            if cost >= INF and not passed:
                break
            for routes in range(fewest, fewest if passed else last + 1):
                total = labels[first][routes].cost + cost
                if total < labels[index + 1][routes + 1].cost and _has_spare(state, population, first, routes, vehicle):
                    _relax(population, first, index + 1, routes + 1, vehicle_type, total)


@kernel
def _relax(population: Population, first: int, end: int, routes: int, vehicle_type: int, cost: float) -> None:
    label = population.labels[end][routes]
    if cost < label.cost:
        label.cost, label.first, label.vehicle_type = cost, first, vehicle_type


@kernel
def _has_spare(state: State, population: Population, end: int, routes: int, vehicle: VehicleType) -> bool:
    """Whether this label leaves a vehicle of the type unused."""
    if population.labels[end][routes].cost >= INF:
        return False
    spare = vehicle.count
    while 0 < spare <= routes:
        label = population.labels[end][routes]
        if label.vehicle_type != NONE:
            routes, spare = (
                routes - 1,
                spare - (state.vehicle_types[label.vehicle_type].fleet_index == vehicle.fleet_index),
            )
        end = label.first
    return spare > 0


@inline_kernel
def _omission_cost(population: Population, unit: Unit) -> float:
    is_reload = population.tasks[unit.first].order == NONE
    return 0.0 if is_reload else population.generation.omission_cost * (unit.end - unit.first)


@inline_kernel
def _start(state: State, vehicle: VehicleType, route: PartialRoute) -> None:
    route.place, route.time, route.latest_start = vehicle.depot, state.locations[vehicle.depot].opens, INF
    _start_trip(route)


@inline_kernel
def _start_trip(route: PartialRoute) -> None:
    route.trip_km = route.trip_busy_min = route.max_load = route.pickup_kg = route.m3 = 0.0
    route.trip_latest_start, route.parcels, route.trip_units = INF, 0, 0


@kernel
def _visit(state: State, population: Population, vehicle_type: int, index: int, route: PartialRoute) -> bool:
    """Add the unit to the route if it fits, and otherwise the price of leaving it out."""
    vehicle, unit = state.vehicle_types[vehicle_type], population.units[index]
    visit, has_room = (
        population.unit_visits[vehicle_type][index],
        unit.end - unit.first <= len(state.tasks[0]) - route.tasks,
    )
    if unit.first < unit.end and population.tasks[unit.first].order == NONE:
        is_added = has_room and route.trip_units > 0 and route.reloads < vehicle.max_reloads
        if is_added:
            _reload(state, vehicle, route)
    else:
        is_added = has_room and visit.place != NONE and not _calls_at(state, population, route, visit.place)
        is_added = is_added and _serve(state, population, vehicle, unit, visit, route)
    if is_added:
        population.kept[route.units] = index
        route.units, route.tasks = route.units + 1, route.tasks + unit.end - unit.first
    else:
        route.cost += _omission_cost(population, unit)
    return is_added


@inline_kernel
def _calls_at(state: State, population: Population, route: PartialRoute, place: int) -> bool:
    """Whether the trip has been to this stop already."""
    found = False
    for index in range(route.units - route.trip_units, route.units if place >= state.problem.num_orders else 0):
        found = found or population.tasks[population.units[population.kept[index]].first].site == place
    return found


@inline_kernel
def _reload(state: State, vehicle: VehicleType, route: PartialRoute) -> None:
    km = km_from(state, vehicle, route.place)[vehicle.depot]
    depart = parked_at(state, vehicle, route.time, route.place, vehicle.depot, km) + vehicle.reload_min
    route.cost += vehicle.weighted_per_kg_km * route.pickup_kg * km
    route.busy_min, route.km, route.reloads = route.busy_min + depart - route.time, route.km + km, route.reloads + 1
    route.place, route.time = vehicle.depot, depart
    _start_trip(route)


@inline_kernel
def _serve(
    state: State, population: Population, vehicle: VehicleType, unit: Unit, visit: Visit, route: PartialRoute
) -> bool:
    problem, load = state.problem, unit.load
    max_load = max(route.max_load + load.kg, route.pickup_kg + visit.pickup_kg)
    if not fits(vehicle, max_load, route.parcels + load.parcels, route.m3 + load.m3):
        return False
    km, left = km_from(state, vehicle, route.place)[visit.place], max(route.time, load.ready_at + route.trip_busy_min)
    arrive = parked_at(state, vehicle, left, route.place, visit.place, km)
    late_min = max(arrive - visit.due, load.ready_at - route.trip_latest_start, 0.0)
    late_cost = weighted_lateness(state, late_min + visit.lateness)
    if late_min > EPS and (problem.hard_windows or late_cost > _omission_cost(population, unit)):
        return False
    leg_min, due = arrive - left, max(visit.due, arrive)
    route.km, route.trip_km = route.km + km, route.trip_km + km
    route.cost += late_cost + vehicle.weighted_per_kg_km * (load.kg * route.trip_km + route.pickup_kg * km)
    route.cost += problem.decay_per_min * problem.value_per_kg * load.kg * (route.trip_busy_min + leg_min)
    route.latest_start = min(route.latest_start, due - route.busy_min - leg_min)
    route.trip_latest_start = min(route.trip_latest_start, due - route.trip_busy_min - leg_min)
    route.busy_min += leg_min + visit.duration
    route.trip_busy_min += leg_min + visit.duration
    route.place, route.time = visit.place, max(arrive + visit.duration, visit.ready)
    route.max_load, route.pickup_kg = max_load, route.pickup_kg + visit.pickup_kg
    route.parcels, route.m3, route.trip_units = route.parcels + load.parcels, route.m3 + load.m3, route.trip_units + 1
    route.helpers = max(route.helpers, unit.helpers)
    return True


@kernel
def _price(state: State, population: Population, vehicle_type: int, route: PartialRoute) -> float:
    """The weighted cost of the route if it ends here, or INF if it breaks a limit."""
    vehicle, problem, evaluator = state.vehicle_types[vehicle_type], state.problem, state.evaluator
    home_km = km_from(state, vehicle, route.place)[vehicle.end]
    finish, km = parked_at(state, vehicle, route.time, route.place, vehicle.end, home_km), route.km + home_km
    busy_min = route.busy_min + finish - route.time
    minutes = duration_with_breaks(vehicle, max(busy_min, finish - route.latest_start), busy_min)
    missing_kwh = km * (vehicle.use_per_km + vehicle.use_per_km_kg * route.max_load / 2) - vehicle.usable_kwh
    if missing_kwh > 0:
        minutes += (
            missing_kwh / vehicle.charge_kwh_per_min if problem.has_chargers and vehicle.charge_kwh_per_min else INF
        )
    is_too_long = minutes > min(vehicle.max_shift_min + EPS, INF / 2) or km > vehicle.max_km + EPS
    if is_too_long or finish > state.locations[vehicle.depot].closes + EPS or route.trip_busy_min > problem.shelf_life:
        return INF
    cost = vehicle.fixed_cost + vehicle.weighted_per_km * km + vehicle.weighted_per_min * minutes
    cost += extra_pay(vehicle, minutes) + vehicle.weighted_per_kg_km * route.pickup_kg * home_km
    cost += evaluator.overrun_weight * max(finish - evaluator.horizon, 0.0)
    cost += problem.early_per_min * (minutes - busy_min) + population.params.helper_cost * route.helpers
    return route.cost + price_split_route(state, population, vehicle_type, route.units, cost)


@kernel
def write_kept_units(state: State, population: Population, slot: int, count: int) -> None:
    """Give the route in this slot the tasks of the first `count` kept units."""
    route = state.routes[slot]
    route.num_tasks = 0
    for index in range(count):
        unit = population.units[population.kept[index]]
        copy_rows(state.tasks[slot], route.num_tasks, population.tasks, unit.first, unit.end - unit.first)
        route.num_tasks += unit.end - unit.first
    if state.problem.has_trips:
        tidy_reloads(state, slot)


@kernel
def _add_route(state: State, population: Population, first: int, end: int, vehicle_type: int) -> None:
    """A route that proves infeasible is left stale, so that `compact_routes` takes orders out of it."""
    if not can_open_route(state, vehicle_type):  # a relief van has taken the last one
        return
    partial, slot = new_route(), open_route(state, vehicle_type)
    _start(state, state.vehicle_types[vehicle_type], partial)
    earliest, route = partial.time, state.routes[slot]
    for index in range(first, end):
        _visit(state, population, vehicle_type, index, partial)
    write_kept_units(state, population, slot, partial.units)
    route.depart = max(min(partial.latest_start, partial.time - partial.busy_min), earliest)
    update_and_optimise(state, slot, THOROUGH)
    update_assignments(state, slot, 0)
    if not route.feasible:
        mark_modified(state, slot)
    recount_vehicles(state)
