"""Estimate the cost of inserting an order into a robot's trips."""

from typing import NamedTuple

from engine.solver import params
from engine.solver.jit import kernel
from engine.solver.operators.insertion import add_insertion, find_insertions
from engine.solver.routes.costs import weighted_lateness
from engine.solver.routes.evaluation import new_evaluation
from engine.solver.routes.insertion_costs import insertion_cost
from engine.solver.routes.segments import VisitData
from engine.solver.routes.solution import set_task, vehicle_of, visit_tasks
from engine.solver.routes.state import EPS, INF, LIKELY_INFEASIBLE, State
from engine.solver.routes.traffic import driving_minutes
from engine.solver.routes.working_day import extra_pay
from engine.solver.variants.hubs.insertion import find_hub_insertions, try_existing_visit, try_new_visit
from engine.solver.variants.hubs.route import helper_end, visit_times, with_load
from engine.solver.variants.van_robots.robot import (
    evaluate_robot_alone,
    launch_time,
    new_trip_id,
    robot_service_minutes,
)
from engine.solver.variants.van_robots.state import VanRobots

find_insertions.override(VanRobots)(find_hub_insertions)


class Candidate(NamedTuple):
    """An order, and a robot at a visit that might take it."""

    order: int
    slot: int
    visit: int
    robot: int
    finish: float  # of this robot, without the order
    visit_finish: float  # of the last robot at the visit
    spare_kwh: float
    fixed_cost: float  # if the robot is not in use yet


class Position(NamedTuple):
    """A position in a robot's trips."""

    task: int
    trip_id: int
    previous: int  # places
    following: int
    depart: float  # from the previous place
    load_kg: float
    trip_km: float  # up to the previous place


class Suffix(NamedTuple):
    """The effect of a delay on the robot's later orders."""

    slack: float  # before an order that is on time turns late
    cost_per_min: float  # from orders that are already early or late
    wait: float  # absorbs the delay before the robot's finish moves


@try_existing_visit.override(VanRobots)
def _try_existing_visit(state: State, slot: int, visit: int, order: int) -> None:
    robots, totals = state.variant.robots, state.variant.robot_totals
    tasks, evaluation = state.tasks[slot], new_evaluation()
    _sum_robot_kwh(state, slot)
    (start, end), stop = visit_tasks(state, slot, visit), state.visits[slot][visit].place
    launch = launch_time(state, slot, visit - 1, stop)
    state.run.work += params.ROBOT_WORK * (end - start)
    first, finish, count = start, launch, 0
    while first < end:
        last = helper_end(tasks, first, end)
        totals[count].kwh = evaluate_robot_alone(state, slot, first, last, launch, evaluation).kwh
        totals[count].finish = evaluation.clock.time
        finish, first, count = max(finish, evaluation.clock.time), last, count + 1
    first = start
    for index in range(count):
        last, robot = helper_end(tasks, first, end), tasks[first].helper
        spare_kwh = robots.usable_kwh - (state.variant.robot_kwh[robot] if robots.van_waits else totals[index].kwh)
        candidate = Candidate(order, slot, visit, robot, totals[index].finish, finish, spare_kwh, 0.0)
        _try_robot(state, candidate, first, last)
        first = last
    robot = _next_idle_robot(state, slot, start, end, 0)
    while robot:
        spare_kwh, fixed_cost = _spare_kwh(state, robot), _fixed_cost(state, slot, robot)
        idle = Candidate(order, slot, visit, robot, launch, finish, spare_kwh, fixed_cost)
        _try_position(state, idle, _new_trip(state, end, stop, launch), Suffix(INF, 0.0, 0.0))
        robot = _next_idle_robot(state, slot, start, end, robot) if _is_in_use(state, slot, robot) else 0


@kernel
def _new_trip(state: State, task: int, stop: int, depart: float) -> Position:
    return Position(task, new_trip_id(state), stop, stop, depart, 0.0, 0.0)


@kernel
def _sum_robot_kwh(state: State, slot: int) -> None:
    """Fill `robot_kwh` for a van that waits, once for all the insertions of one order into its route."""
    variant, tasks, evaluation = state.variant, state.tasks[slot], new_evaluation()
    if not variant.robots.van_waits or variant.robots.kwh_mark == variant.search.mark:
        return
    variant.robots.kwh_mark = variant.search.mark
    for robot in range(len(variant.robot_kwh)):
        variant.robot_kwh[robot] = -1.0
    for visit in range(1, state.routes[slot].last_visit):
        first, end = visit_tasks(state, slot, visit)
        while first < end:
            last, robot = helper_end(tasks, first, end), tasks[first].helper
            kwh = evaluate_robot_alone(state, slot, first, last, 0.0, evaluation).kwh
            variant.robot_kwh[robot], first = max(variant.robot_kwh[robot], 0.0) + kwh, last


@kernel
def _is_in_use(state: State, slot: int, robot: int) -> bool:
    """Whether a van that waits already carries this robot. `robot_kwh` has just been filled."""
    return state.variant.robots.van_waits and state.routes[slot].num_orders > 0 and state.variant.robot_kwh[robot] >= 0


@kernel
def _spare_kwh(state: State, robot: int) -> float:
    used = max(state.variant.robot_kwh[robot], 0.0) if state.variant.robots.van_waits else 0.0
    return state.variant.robots.usable_kwh - used


@kernel
def _fixed_cost(state: State, slot: int, robot: int) -> float:
    return 0.0 if _is_in_use(state, slot, robot) else state.variant.rules.helper_cost


@kernel
def _next_idle_robot(state: State, slot: int, first: int, end: int, after: int) -> int:
    """The next robot without a task in this range: first those that the van carries, then a new one, and then 0."""
    tasks, max_helpers, new = state.tasks[slot], state.variant.rules.max_helpers, 0
    for robot in range(1, max_helpers + 1):
        busy = False
        for position in range(first, end):
            busy = busy or tasks[position].helper == robot
        if _is_in_use(state, slot, robot):
            if robot > after and not busy:
                return robot
        elif not busy and not new:
            new = robot
            if not state.variant.robots.van_waits:
                break
    return new if state.routes[slot].helpers < max_helpers else 0


@kernel
def _try_robot(state: State, candidate: Candidate, first: int, end: int) -> None:
    """Try every position in the robot's tasks, from the last: in a trip that has room, or as a trip of its own."""
    problem, robots = state.problem, state.variant.robots
    tasks, locations = state.tasks[candidate.slot], state.locations
    stop, customer, suffix, trip_end = tasks[first].site, locations[candidate.order], Suffix(INF, 0.0, 0.0), end
    _try_position(state, candidate, _new_trip(state, end, stop, candidate.finish), suffix)
    while trip_end > first:
        trip, trip_id, start_load, km, place = trip_end, tasks[trip_end - 1].option, 0.0, 0.0, stop
        while trip > first and tasks[trip - 1].option == trip_id:
            trip -= 1
            start_load += locations[tasks[trip].order].kg
        load, following = start_load, stop
        for task in range(trip, trip_end):
            km, place = km + state.variant.walk_km[place][tasks[task].order], tasks[task].order
            load += locations[place].pickup_kg - locations[place].kg
        depart = state.times[trip_end - 1].serve + robot_service_minutes(robots, locations[place])
        for task in range(trip_end, trip - 1, -1):
            previous = tasks[task - 1].order if task > trip else stop
            has_room = max(start_load, load) + customer.kg <= robots.capacity_kg + EPS
            if has_room and _returns_fit(state, candidate.slot, task, trip_end, load + customer.pickup_kg):
                _try_position(state, candidate, Position(task, trip_id, previous, following, depart, load, km), suffix)
            if task > trip:
                served, times = locations[previous], state.times[task - 1]
                wait, spare = times.serve - times.reach, served.closes - times.serve
                per_min = suffix.cost_per_min + (problem.late_per_min if spare < -EPS else 0.0)
                per_min -= problem.early_per_min if times.reach < served.opens and not problem.waits_if_early else 0.0
                suffix = Suffix(wait + min(suffix.slack, spare if spare >= -EPS else INF), per_min, suffix.wait + wait)
                load, following, depart = load + served.kg - served.pickup_kg, previous, times.launch
                km -= (times.reach - times.launch) / robots.minutes_per_km
        _try_position(state, candidate, _new_trip(state, trip, stop, depart), suffix)
        trip_end = trip


@kernel
def _returns_fit(state: State, slot: int, first: int, trip_end: int, load: float) -> bool:
    max_load = load
    for position in range(first, trip_end):
        customer = state.locations[state.tasks[slot][position].order]
        load += customer.pickup_kg - customer.kg
        max_load = max(max_load, load)
    return max_load <= state.variant.robots.capacity_kg + EPS


@kernel
def _try_position(state: State, candidate: Candidate, at: Position, suffix: Suffix) -> None:
    problem, robots = state.problem, state.variant.robots
    walk_km, order, slot = state.variant.walk_km, candidate.order, candidate.slot
    customer, route, visit = state.locations[order], state.routes[slot], state.visits[slot][candidate.visit]
    km_in, km_out = walk_km[at.previous][order], walk_km[order][at.following]
    km = km_in + km_out - walk_km[at.previous][at.following]
    kg_km = km * at.load_kg + customer.kg * (at.trip_km + km_in) + customer.pickup_kg * km_out
    kwh = km * robots.use_per_km + robots.use_per_km_kg * kg_km
    if kwh > candidate.spare_kwh + EPS:
        return
    reach = at.depart + km_in * robots.minutes_per_km
    start = max(reach, customer.opens) if problem.waits_if_early else reach
    delay = km * robots.minutes_per_km + start - reach + robot_service_minutes(robots, customer)
    if problem.hard_windows and (start > customer.closes + EPS or delay > suffix.slack + EPS):
        return
    cost = km * robots.cost_per_km + kwh * robots.energy_cost + problem.early_per_min * max(customer.opens - reach, 0.0)
    lateness = weighted_lateness(state, start - customer.closes) + weighted_lateness(state, delay - suffix.slack)
    cost += lateness + suffix.cost_per_min * delay + problem.supervision_per_min * max(delay - suffix.wait, 0.0)
    cost = cost + state.evaluator.co2_weight * kwh * robots.energy_co2 + candidate.fixed_cost
    if cost >= state.repair.cutoff:
        return
    finish = candidate.finish + max(delay - suffix.wait, 0.0)
    longer = max(finish - candidate.visit_finish, 0.0)
    if robots.van_waits:
        ready = candidate.visit_finish + longer + robots.handling_min if problem.waits_if_early else visit.ready
        duration = visit.duration + min(longer, delay - (start - reach))
        new = VisitData(visit.place, duration, ready, visit.due, visit.lateness, customer.kg, 0.0)
        cost += insertion_cost(state, slot, candidate.visit - 1, candidate.visit + 1, new)
    elif longer > 0:
        cost += _van_delay_cost(state, slot, visit.place, finish, longer)
    if route.kg + customer.kg + route.helpers * robots.mass_kg <= vehicle_of(state, slot).capacity_kg + EPS:
        add_insertion(state, cost, 0.0, slot, at.task, visit.place, at.trip_id, candidate.robot)


@kernel
def _van_delay_cost(state: State, slot: int, stop: int, finish: float, longer: float) -> float:
    """Estimate the van's extra cost if the robots at a stop take `longer`, and are back at `finish`."""
    route, vehicle, evaluator = state.routes[slot], vehicle_of(state, slot), state.evaluator
    home = finish + state.variant.robots.handling_min
    home += driving_minutes(state, vehicle, stop, vehicle.depot, state.km[stop][vehicle.depot])
    if home > state.locations[vehicle.depot].closes + EPS and state.problem.waits_if_early:
        return LIKELY_INFEASIBLE
    earliest_finish = route.finish - max(route.depart - state.visits[slot][0].earliest_depart, 0.0)
    minutes = max(min(home - earliest_finish, longer), params.ROBOT_DELAY_SHARE * longer)
    minutes = minutes if route.num_orders else longer
    overrun = max(min(home - evaluator.horizon, minutes), 0.0)
    cost = vehicle.weighted_per_min * minutes + evaluator.overrun_weight * overrun
    if vehicle.has_day_rules and route.num_orders:  # a relief van could keep the shift, so its limit is left open
        old = route.finish - route.depart
        cost += extra_pay(vehicle, old + minutes) - extra_pay(vehicle, old)
    return cost


@try_new_visit.override(VanRobots)
def _try_new_visit(state: State, slot: int, order: int, index: int) -> None:
    problem, route, visits, vehicle = state.problem, state.routes[slot], state.visits[slot], vehicle_of(state, slot)
    option, customer, detour_km = state.variant.options[index], state.locations[order], INF
    stop, cost = option.site, option.cost + state.evaluator.co2_weight * option.co2
    for before in range(route.last_visit):
        via_stop_km = state.km[visits[before].place][stop] + state.km[stop][visits[before + 1].place]
        detour_km = min(detour_km, via_stop_km - visits[before].leg_km)
    bound = cost + vehicle.weighted_per_km * detour_km + (0.0 if route.num_orders else vehicle.fixed_cost)
    if bound * state.repair.scale >= state.repair.cutoff:
        return
    robot = _robot_for_new_visit(state, slot, option.kwh)
    if not robot:
        return
    trial, trip_id = problem.scratch + 2, new_trip_id(state)
    set_task(state.tasks[trial][0], order, stop, trip_id, robot)
    new = with_load(visit_times(state, trial, 0, 1), customer.kg, 0.0)
    if problem.hard_windows and new.lateness > EPS:
        return
    for before in range(route.last_visit):
        if problem.hard_windows and visits[before].earliest_depart > new.due + EPS:
            break
        estimate = cost + _fixed_cost(state, slot, robot) + insertion_cost(state, slot, before, before + 1, new)
        if estimate * state.repair.scale >= state.repair.cutoff:
            continue
        reach = launch_time(state, slot, before, stop) + option.out_min
        if route.num_orders and not problem.waits_if_early:
            estimate += problem.early_per_min * max(customer.opens - reach, 0.0)
        if not state.variant.robots.van_waits:  # the collection pass has to come here too
            start = max(reach, customer.opens) if problem.waits_if_early else reach
            trip_min = option.out_min + option.service_min + option.back_min
            estimate += _van_delay_cost(state, slot, stop, start + option.service_min + option.back_min, trip_min)
            estimate += vehicle.weighted_per_km * detour_km * (route.num_orders > 0)
        add_insertion(state, estimate, 0.0, slot, visits[before + 1].first_task, stop, trip_id, robot)


@kernel
def _robot_for_new_visit(state: State, slot: int, kwh: float) -> int:
    """A van that waits reuses its robot with most charge left, unless that is too little and a new one fits."""
    route, robot_kwh = state.routes[slot], state.variant.robot_kwh
    if not (state.variant.robots.van_waits and route.num_orders):
        return int(route.helpers < state.variant.rules.max_helpers)
    _sum_robot_kwh(state, slot)
    chosen, robot = 0, _next_idle_robot(state, slot, 0, 0, 0)
    while robot and _is_in_use(state, slot, robot):
        if not chosen or robot_kwh[robot] < robot_kwh[chosen]:
            chosen = robot
        robot = _next_idle_robot(state, slot, 0, 0, robot)
    return robot if robot and _spare_kwh(state, chosen) < kwh else chosen
