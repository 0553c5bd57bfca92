"""Build and evaluate a route through hubs. Hand-overs at a site overlap, and each helper makes its trips in turn."""

from engine.solver.jit import Table, hook, inline_kernel, kernel
from engine.solver.routes import hooks
from engine.solver.routes.costs import longer_flying_cost, service_minutes
from engine.solver.routes.departure import optimise_departure, optimise_route
from engine.solver.routes.evaluation import (
    begin_work,
    copy_clock,
    new_clock,
    spend,
    start_helper_service,
    start_service,
    wait_for,
)
from engine.solver.routes.loads import is_reload
from engine.solver.routes.score import with_sunk_costs
from engine.solver.routes.segments import VisitData, add_depot_visits, set_visit, shift_later_visits, visit_from
from engine.solver.routes.solution import vehicle_of, visit_end
from engine.solver.routes.state import EPS, INF, NONE, Clock, Evaluation, Route, State, Task, VehicleType
from engine.solver.variants.hubs.state import Hubs


@kernel
def task_minutes(state: State, vehicle: VehicleType, task: Task) -> tuple[float, float, float, float]:
    """The minutes to the customer, at the customer and back, and the time from which the customer is ready."""
    customer = state.locations[task.order]
    if task.option == NONE:
        return 0.0, service_minutes(vehicle.service_min, customer), 0.0, customer.opens
    option = state.variant.options[task.option]
    return option.out_min, option.service_min, option.back_min, -INF if option.is_unattended else customer.opens


@kernel
def combine_tasks(state: State, slot: int, first: int, end: int, new_position: int) -> VisitData:
    """The times of a visit made of these tasks, and of `variant.new_task` unless `new_position` is NONE.

    If drones need the driver, these are lower bounds.
    """
    tasks, new_task, problem = state.tasks[slot], state.variant.new_task, state.problem
    locations, vehicle = state.locations, vehicle_of(state, slot)
    place, waits = tasks[first].site if new_position == NONE else new_task.site, state.problem.waits_if_early
    is_site = place >= state.problem.num_orders
    opens, closes = (locations[place].opens, locations[place].closes) if is_site else (-INF, INF)
    duration = state.variant.sites[place].shortest_stay_min
    ready, due, lateness = opens + duration, INF, 0.0
    # A helper is free at max(the vehicle's arrival + offset, earliest).
    helper, offset, earliest = 0, 0.0, opens
    driver_min, helpers, shortest_trip, needs_driver = 0.0, 0, INF, problem.drones_need_driver
    min_stay_min = state.variant.rules.walker_stay_min if is_site else 0.0
    for index in range(first, end + (new_position != NONE)):
        is_after_new = new_position != NONE and index > new_position
        task = new_task if index == new_position else tasks[index - is_after_new]
        if task.helper == 0 or task.helper != helper:
            helper, offset, earliest, helpers = task.helper, 0.0, opens, helpers + (task.helper > 0)
        out, service, back, customer_ready = task_minutes(state, vehicle, task)
        if needs_driver and helper:
            out, back = out + problem.launch_min, back + problem.recover_min
            driver_min += problem.launch_min + problem.recover_min
            shortest_trip = min(shortest_trip, out + service + back)
        elif not helper:
            driver_min, duration = driver_min + service, max(duration, min_stay_min)
        due = min(due, locations[task.order].closes - offset - out)
        lateness += max(earliest + out - locations[task.order].closes, 0.0)
        offset += out + service + back
        earliest = (max(earliest + out, customer_ready) if waits else earliest + out) + service + back
        duration, ready = max(duration, offset), max(ready, earliest)
    if shortest_trip < INF:
        duration = max(
            duration, driver_min, shortest_trip + (helpers - 1) * max(problem.launch_min, problem.recover_min)
        )
    ready = max(ready, opens + duration)
    return VisitData(place, duration, ready, min(due, closes - duration), lateness + max(ready - closes, 0.0), 0.0, 0.0)


@hook
def visit_times(state: State, slot: int, first: int, end: int) -> VisitData:
    """The visit made of these tasks, without its load."""
    return combine_tasks(state, slot, first, end, NONE)


@kernel
def with_load(visit: VisitData, delivery_kg: float, pickup_kg: float) -> VisitData:
    return VisitData(visit.place, visit.duration, visit.ready, visit.due, visit.lateness, delivery_kg, pickup_kg)


@kernel
def helper_end(tasks: Table[Task], first: int, end: int) -> int:
    """The position after the consecutive tasks of the helper that does task `first`."""
    last = first + 1
    while last < end and tasks[last].helper == tasks[first].helper:
        last += 1
    return last


@kernel
def trip_calls_at(state: State, slot: int, before: int, place: int) -> bool:
    """Whether the trip that continues from visit `before` calls at this place."""
    visits, first, end, found = state.visits[slot], 0, state.routes[slot].last_visit, False
    if state.problem.has_trips:
        trip = state.trips[slot][visits[before].trip]
        first, end = trip.first_visit, trip.end_visit
    for index in range(first + 1, end):
        found = found or visits[index].place == place
    return found


@hooks.build_visits.override(Hubs)
def _build_visits(state: State, slot: int) -> None:
    group_visits(state, slot)
    _sum_tasks(state, slot)


@hooks.add_to_visits.override(Hubs)
def _add_to_visits(state: State, slot: int, position: int) -> int:
    route, tasks, visits = state.routes[slot], state.tasks[slot], state.visits[slot]
    index, site = visit_from(state, slot, position), tasks[position].site
    index -= index > 1 and visits[index - 1].place == site
    is_new = index == route.last_visit or visits[index].place != site
    shift_later_visits(state, slot, index, is_new)
    first, end = position if is_new else visits[index].first_task, visits[index + 1].first_task
    _set_visit(state, slot, index, first, end)
    _count_helpers(state, slot, first, end)
    _add_option(state, route, tasks[position])
    return index


@kernel
def group_visits(state: State, slot: int) -> None:
    """A route that visits a site twice in one trip is infeasible."""
    route, tasks, search = state.routes[slot], state.tasks[slot], state.variant.search
    search.mark += 1
    first, count = 0, 0
    while first < route.num_tasks:
        end, count, site = visit_end(tasks, first, route.num_tasks), count + 1, state.variant.sites[tasks[first].site]
        if is_reload(state, tasks[first]):
            set_visit(state.visits[slot][count], first, VisitData(tasks[first].site, 0.0, 0.0, INF, 0.0, 0.0, 0.0))
            search.mark += 1
        else:
            _set_visit(state, slot, count, first, end)
        if site.mark == search.mark:
            route.feasible = False
        site.mark, first = search.mark, end
    add_depot_visits(state, slot, count)


@kernel
def _set_visit(state: State, slot: int, index: int, first: int, end: int) -> None:
    tasks, visit = state.tasks[slot], state.visits[slot][index]
    set_visit(visit, first, visit_times(state, slot, first, end))
    for position in range(first, end):
        visit.delivery_kg += state.locations[tasks[position].order].kg
        visit.pickup_kg += state.locations[tasks[position].order].pickup_kg
    if state.problem.hard_windows and visit.lateness > EPS:
        state.routes[slot].feasible = False


@kernel
def _sum_tasks(state: State, slot: int) -> None:
    route, tasks = state.routes[slot], state.tasks[slot]
    route.backup_orders, route.optional_walkers = 0, 0
    route.option_cost, route.option_co2, route.helpers = 0.0, 0.0, 0
    first, orders, kg, parcels, m3 = 0, 0, 0.0, 0, 0.0
    while first < route.num_tasks and state.variant.rules.max_helpers:
        end = visit_end(tasks, first, route.num_tasks)
        _count_helpers(state, slot, first, end)
        first = end
    for position in range(route.num_tasks):
        if tasks[position].order != NONE:
            customer = state.locations[tasks[position].order]
            orders, kg, parcels, m3 = orders + 1, kg + customer.kg, parcels + customer.parcels, m3 + customer.m3
            _add_option(state, route, tasks[position])
    route.num_orders, route.kg, route.parcels, route.m3 = orders, kg, parcels, m3


@kernel
def _count_helpers(state: State, slot: int, first: int, end: int) -> None:
    """A route pays for as many helpers as its busiest visit uses."""
    route, tasks, rules = state.routes[slot], state.tasks[slot], state.variant.rules
    helpers, trips, max_trips = 0, 0, 0
    for position in range(first, end):
        if tasks[position].helper:
            if position == first or tasks[position].helper != tasks[position - 1].helper:
                helpers, trips = helpers + 1, 0
            trips += 1
            max_trips = max(max_trips, trips)
    if helpers > route.helpers:
        route.option_cost += (helpers - route.helpers) * rules.helper_cost
        route.helpers = helpers
    if helpers > rules.max_helpers or max_trips > rules.max_trips:
        route.feasible = False


@kernel
def _add_option(state: State, route: Route, task: Task) -> None:
    if task.option == NONE:
        route.backup_orders += state.locations[task.order].door_is_backup
    else:
        option = state.variant.options[task.option]
        route.optional_walkers += option.is_optional_walk
        route.option_cost += option.cost
        route.option_co2 += option.co2


@optimise_route.override(Hubs)
def _optimise_route(state: State, slot: int, level: int, cutoff: float) -> None:
    _sum_tasks(state, slot)
    optimise_departure(state, slot, level)


@kernel
def serve_hub(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    """Serve a visit at which helpers come and go without the driver."""
    problem, route, tasks, clock = state.problem, state.routes[slot], state.tasks[slot], evaluation.clock
    if first < route.num_tasks and is_reload(state, tasks[first]):
        return first + 1
    end, start, helper_clock, helper = visit_end(tasks, first, route.num_tasks), new_clock(), new_clock(), 0
    copy_clock(start, clock)
    spend(clock, state.variant.sites[evaluation.place].shortest_stay_min)
    for position in range(first, min(end, route.num_tasks)):
        task, customer, times = tasks[position], state.locations[tasks[position].order], state.times[position]
        if task.helper == 0 or task.helper != helper:
            copy_clock(helper_clock, start)
        helper = task.helper
        if helper:
            copy_clock(times.work_starts, helper_clock)
            make_trip(state, slot, evaluation, position, helper_clock)
        else:
            _, service, _, customer_ready = task_minutes(state, vehicle_of(state, slot), task)
            if task.option != NONE:
                spend(helper_clock, state.variant.rules.walker_stay_min)
                wait_for(clock, helper_clock)
                copy_clock(helper_clock, start)
            start_service(problem, evaluation, helper_clock, customer_ready, customer.closes)
            if task.option == NONE:
                state.times[first].start = helper_clock.time
            copy_clock(times.work_starts, helper_clock)
            spend(helper_clock, service)
            evaluation.load_kg += customer.pickup_kg - customer.kg
        copy_clock(times.work_ends, helper_clock)
        wait_for(clock, helper_clock)
    if problem.has_breaks:
        _record_work(state, evaluation, first, min(end, route.num_tasks))
    return end


@inline_kernel
def make_trip(state: State, slot: int, evaluation: Evaluation, position: int, clock: Clock) -> None:
    """Advance a helper's clock from setting off with this task until it is back."""
    task, times = state.tasks[slot][position], state.times[position]
    option, customer, times.launch = state.variant.options[task.option], state.locations[task.order], clock.time
    spend(clock, option.out_min)
    times.reach = clock.time
    start_helper_service(state.problem, evaluation, clock, customer.opens, customer.closes)
    times.serve = clock.time
    evaluation.extra_cost += state.problem.supervision_per_min * (times.serve - times.reach)
    spend(clock, option.service_min + option.back_min)
    times.recovered = clock.time
    evaluation.load_kg += customer.pickup_kg - customer.kg


@kernel
def _record_work(state: State, evaluation: Evaluation, first: int, end: int) -> None:
    """Go through the visit's hand-overs and flights in order of time, since a gap between them may be a break."""
    covered = -INF
    while True:
        chosen, earliest = NONE, INF
        for position in range(first, end):
            times = state.times[position]
            if times.work_ends.time > covered and times.work_starts.time < earliest:
                chosen, earliest = position, times.work_starts.time
        if chosen == NONE:
            return
        begin_work(evaluation, state.times[chosen].work_starts)
        wait_for(evaluation.idle, state.times[chosen].work_ends)
        covered = evaluation.idle.time


@hooks.finish_route.override(Hubs)
def _finish_route(state: State, slot: int, evaluation: Evaluation) -> None:
    add_option_costs(state, slot, evaluation)
    if state.problem.flying_cost_per_km:
        evaluation.extra_cost += longer_flying_cost(state.problem, _busiest_helper_km(state, slot), evaluation.km)


@kernel
def _busiest_helper_km(state: State, slot: int) -> float:
    """A plan numbers the helpers of each visit in the order of their tasks."""
    tasks, most = state.tasks[slot], 0.0
    for wanted in range(1, state.routes[slot].helpers + 1):
        km, number, site, helper = 0.0, 0, NONE, 0
        for position in range(state.routes[slot].num_tasks):
            task = tasks[position]
            if task.site != site:
                number, helper = 0, 0
            number += task.helper > 0 and task.helper != helper
            site, helper = task.site, task.helper
            if helper and number == wanted:
                km += state.variant.options[task.option].km
        most = max(most, km)
    return most


@kernel
def add_option_costs(state: State, slot: int, evaluation: Evaluation) -> None:
    evaluation.extra_cost += state.routes[slot].option_cost
    evaluation.extra_co2 += state.routes[slot].option_co2


@kernel
def count_lockers(state: State) -> int:
    """Count the orders and parcels in each locker, and return the number of lockers in use."""
    sites, lockers = state.variant.sites, 0
    for place in range(state.problem.num_orders, len(sites)):
        sites[place].parcels, sites[place].orders = 0, 0
    for slot in range(state.solution.slots_used):
        tasks = state.tasks[slot]
        for position in range(state.routes[slot].num_tasks):
            site = sites[tasks[position].site]
            if site.is_locker:
                lockers += site.orders == 0
                site.orders += 1
                site.parcels += state.locations[tasks[position].order].parcels
    return lockers


@hooks.add_plan_costs.override(Hubs)
def _add_plan_costs(state: State, routes: hooks.SolutionTotals) -> hooks.SolutionTotals:
    rules = state.variant.rules
    lockers = count_lockers(state) if rules.has_lockers else 0
    cost, co2 = lockers * rules.locker_cost, lockers * rules.locker_co2
    penalised = routes.penalised_cost + cost + state.evaluator.co2_weight * co2
    cost, co2 = routes.cost + cost, routes.co2 + co2
    totals = hooks.SolutionTotals(cost, co2, routes.km, routes.finish, routes.dissatisfaction, penalised)
    return with_sunk_costs(state, totals, rules.sunk_helper_cost)
