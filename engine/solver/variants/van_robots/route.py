"""Build and evaluate a van's drop pass, with its robots' trips. A back-up truck only serves doors."""

from engine.solver.jit import inline_kernel, kernel
from engine.solver.routes import hooks
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.departure import optimise_departure, optimise_route
from engine.solver.routes.evaluation import (
    add_deadline,
    copy_clock,
    evaluate_route,
    new_clock,
    new_evaluation,
    offer_break,
    start_service,
    wait_for,
    work,
)
from engine.solver.routes.loads import new_load, sum_loads
from engine.solver.routes.segments import VisitData, set_visit, shift_later_visits, visit_from
from engine.solver.routes.solution import is_new_route, recount_vehicles, vehicle_of, visit_end, visit_tasks
from engine.solver.routes.state import EPS, INF, NONE, Evaluation, State
from engine.solver.variants.hubs.route import (
    combine_tasks,
    group_visits,
    helper_end,
    visit_times,
    with_load,
)
from engine.solver.variants.van_robots.collection import collect_own_robots
from engine.solver.variants.van_robots.robot import evaluate_robot, evaluate_robot_alone
from engine.solver.variants.van_robots.state import VanRobots


@visit_times.override(VanRobots)
def _visit_times(state: State, slot: int, first: int, end: int) -> VisitData:
    """Unless the van waits, the visit is only the drop. The robots are timed from when the stop opens."""
    tasks, robots = state.tasks[slot], state.variant.robots
    if tasks[first].option == NONE:
        return combine_tasks(state, slot, first, end, NONE)
    place, robot = tasks[first].site, new_evaluation()
    stop = state.locations[place]
    launch = stop.opens + robots.handling_min
    finish, busy, time_slack, soft_slack = launch, 0.0, INF, INF
    while first < end:
        last = helper_end(tasks, first, end)
        evaluate_robot_alone(state, slot, first, last, launch, robot)
        finish, busy, first = max(finish, robot.clock.time), max(busy, robot.clock.no_wait - launch), last
        time_slack, soft_slack = min(time_slack, robot.time_slack), min(soft_slack, robot.soft_slack)
    stay = busy + 2 * robots.handling_min
    due = min(stop.opens + min(time_slack, soft_slack), stop.closes - stay)
    lateness = max(-time_slack, finish + robots.handling_min - stop.closes, 0.0)
    if robots.van_waits:
        return VisitData(place, stay, finish + robots.handling_min, due, lateness, 0.0, 0.0)
    return VisitData(place, robots.handling_min, launch, due, lateness, 0.0, 0.0)


@hooks.build_visits.override(VanRobots)
def _build_visits(state: State, slot: int) -> None:
    group_visits(state, slot)
    route, van_waits = state.routes[slot], state.variant.robots.van_waits
    load = new_load()
    sum_loads(state, slot, 0, route.num_tasks, load)
    route.kg, route.parcels, route.m3 = load.kg, load.parcels, load.m3
    route.num_orders, route.backup_orders, route.helpers = route.num_tasks, 0, _count_robots(state, slot)
    for position in range(route.num_tasks):
        route.backup_orders += state.tasks[slot][position].option == NONE
    if van_waits and _uses_a_robot_twice(state, slot):
        route.feasible = False
    if vehicle_of(state, slot).is_own and not van_waits:
        for visit in range(1, route.last_visit):
            state.visits[slot][visit].pickup_kg = 0.0  # returns are loaded in the collection pass


@hooks.add_to_visits.override(VanRobots)
def _add_to_visits(state: State, slot: int, position: int) -> int:
    route, tasks, visits, load = state.routes[slot], state.tasks[slot], state.visits[slot], new_load()
    index, site = visit_from(state, slot, position), tasks[position].site
    index -= index > 1 and visits[index - 1].place == site
    is_new = index == route.last_visit or visits[index].place != site
    shift_later_visits(state, slot, index, is_new)
    first, end = position if is_new else visits[index].first_task, visits[index + 1].first_task
    sum_loads(state, slot, first, end, load)
    pickup_kg = 0.0 if vehicle_of(state, slot).is_own and not state.variant.robots.van_waits else load.pickup_kg
    set_visit(visits[index], first, with_load(visit_times(state, slot, first, end), load.kg, pickup_kg))
    route.feasible, route.helpers = visits[index].lateness <= EPS, _count_robots(state, slot)  # windows are hard here
    route.backup_orders += tasks[position].option == NONE
    return index


@kernel
def _count_robots(state: State, slot: int) -> int:
    """A van that waits reuses its robots at later stops. One that drives on needs other robots for each stop."""
    tasks, robot_kwh, van_waits, count = state.tasks[slot], state.variant.robot_kwh, state.variant.robots.van_waits, 0
    if van_waits:
        for robot in range(len(robot_kwh)):
            robot_kwh[robot] = -1.0
    for position in range(state.routes[slot].num_tasks):
        task = tasks[position]
        if van_waits:
            count += robot_kwh[task.helper] < 0
            robot_kwh[task.helper] = 0.0
        else:
            count += position == 0 or task.helper != tasks[position - 1].helper or task.site != tasks[position - 1].site
    return count


@kernel
def _uses_a_robot_twice(state: State, slot: int) -> bool:
    """Whether a robot has two separate runs of tasks at one visit, which happens when two visits merge."""
    tasks = state.tasks[slot]
    for visit in range(1, state.routes[slot].last_visit):
        first, end = visit_tasks(state, slot, visit)
        while first < end:
            robot, first = tasks[first].helper, helper_end(tasks, first, end)
            for position in range(first, end):
                if tasks[position].helper == robot:
                    return True
    return False


@optimise_route.override(VanRobots)
def _optimise_route(state: State, slot: int, level: int, cutoff: float) -> None:
    """Reserve a spare van as a relief van while the route is scheduled, and keep it only if the route uses it."""
    route, robots, vehicle = state.routes[slot], state.variant.robots, vehicle_of(state, slot)
    if not route.relief_vans and vehicle.is_own and not robots.van_waits:
        is_new = is_new_route(state, slot) and route.num_orders == 1
        is_below_limit = recount_vehicles(state) + is_new < state.fleet_size.max_vehicles
        route.relief_vans = int(is_below_limit and state.vehicles_used[vehicle.fleet_index] + is_new < vehicle.count)
    robots.relief_tried = False
    optimise_departure(state, slot, level)
    may_use_relief = route.relief_vans > 0 and robots.relief_tried
    if may_use_relief:
        evaluate_route(state, slot, route.depart)
    route.relief_vans = int(may_use_relief and state.variant.vans[robots.van_row + 1].is_used)


@hooks.start_route.override(VanRobots)
def _load_robots(state: State, slot: int, evaluation: Evaluation) -> None:
    route, vehicle = state.routes[slot], vehicle_of(state, slot)
    if vehicle.is_own:
        route.helpers, evaluation.drives_home = _count_robots(state, slot), False
        evaluation.moves_first_break = state.variant.robots.van_waits  # to the wait for the robots
        evaluation.load_kg += route.helpers * state.variant.robots.mass_kg
        evaluation.violation += max(route.helpers - state.variant.rules.max_helpers, 0)
        evaluation.violation += max(evaluation.load_kg - vehicle.capacity_kg - EPS, 0.0)


@hooks.serve_visit.override(VanRobots)
def _serve_visit(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    if vehicle_of(state, slot).is_own:
        return _drop_robots(state, slot, evaluation, first)
    return _serve_door(state, slot, evaluation, first)


@kernel
def _drop_robots(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    tasks, robots, robot_kwh = state.tasks[slot], state.variant.robots, state.variant.robot_kwh
    vehicle, clock, robot_clock = vehicle_of(state, slot), evaluation.clock, new_clock()
    end, times = visit_end(tasks, first, state.routes[slot].num_tasks), state.times[first]
    breaks_first = tasks[first].break_before
    drop = state.variant.drops[robots.first_drop + evaluation.num_stops]
    work(evaluation, robots.handling_min)
    copy_clock(drop.ready, clock)
    drop.rank = tasks[first].launch_rank
    drop.place, drop.robots, drop.returns_kg, drop.first_robot = evaluation.place, 0, 0.0, NONE
    for position in range(first, end):
        evaluation.load_kg -= state.locations[tasks[position].order].kg
    while first < end:
        last, robot = helper_end(tasks, first, end), tasks[first].helper
        copy_clock(robot_clock, clock)
        result = evaluate_robot(state, slot, first, last, robot_clock, evaluation)
        wait_for(drop.ready, robot_clock)
        robot_kwh[robot] = result.kwh + (robot_kwh[robot] if robots.van_waits else 0.0)
        evaluation.violation += result.excess_kg + max(robot_kwh[robot] - robots.usable_kwh - EPS, 0.0)
        evaluation.extra_cost += result.km * robots.cost_per_km + result.kwh * robots.energy_cost
        evaluation.extra_cost += state.problem.supervision_per_min * (robot_clock.time - clock.time)
        evaluation.extra_co2 += result.kwh * robots.energy_co2
        back = state.variant.returns[tasks[first].order]
        back.time, back.next_robot, drop.first_robot = robot_clock.time, drop.first_robot, tasks[first].order
        drop.robots, drop.returns_kg, first = drop.robots + 1, drop.returns_kg + result.returns_kg, last
    if robots.van_waits:
        times.break_before_at = offer_break(evaluation, breaks_first)
        wait_for(clock, drop.ready)
        times.work_resumes = clock.time
        work(evaluation, robots.handling_min)
        evaluation.load_kg += drop.returns_kg
        evaluation.violation += max(evaluation.load_kg - vehicle.capacity_kg - EPS, 0.0)
    else:
        evaluation.load_kg -= drop.robots * robots.mass_kg
    evaluation.num_stops += 1
    return end


@inline_kernel
def _serve_door(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    if evaluation.place < state.problem.num_orders:
        customer = state.locations[evaluation.place]
        start_service(state.problem, evaluation, evaluation.clock, customer.opens, customer.closes)
        state.times[first].start = evaluation.clock.time
        work(evaluation, service_minutes(vehicle_of(state, slot).service_min, customer))
        evaluation.load_kg += customer.pickup_kg - customer.kg
    return first + 1


@hooks.finish_route.override(VanRobots)
def _collect_robots(state: State, slot: int, evaluation: Evaluation) -> None:
    route, variant, robots, vehicle = state.routes[slot], state.variant, state.variant.robots, vehicle_of(state, slot)
    if not vehicle.is_own:
        return
    van, relief = variant.vans[robots.van_row], variant.vans[robots.van_row + 1]
    van.vehicle_type, van.is_relief, van.is_used, van.end_depot = route.vehicle_type, False, True, vehicle.depot
    van.place, van.kwh, van.began, van.km_before = evaluation.place, evaluation.energy, evaluation.depart, evaluation.km
    copy_clock(van.idle, evaluation.idle)
    copy_clock(van.rested, evaluation.rested)
    van.load_kg = evaluation.load_kg if robots.van_waits else 0.0
    copy_clock(van.clock, evaluation.clock)
    num_drops = 0 if robots.van_waits else min(evaluation.num_stops, len(variant.passes[0]))
    result = collect_own_robots(state, num_drops, route.relief_vans > 0)
    evaluation.violation += result.violation
    evaluation.break_due = min(evaluation.break_due, result.break_due)
    evaluation.breakpoint = min(evaluation.breakpoint, result.breakpoint)
    evaluation.extra_cost += van.cost + relief.cost + route.helpers * variant.rules.helper_cost
    evaluation.extra_co2 += van.co2 + relief.co2
    evaluation.extra_km = van.km + relief.km
    evaluation.finish, evaluation.wait = max(van.finish, relief.finish), result.wait
    add_deadline(evaluation, result.time_slack, 0.0)
