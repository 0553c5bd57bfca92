"""Operators that change how many robots share the work at a stop, by merging or splitting their trips.

A van that waits pays for as many robots as its busiest stop uses, and one robot more saves its cost only over several
stops. So for such a van they change every stop at once, which the removal of a few orders cannot do.
"""

from typing import NamedTuple

from engine.solver import params
from engine.solver.jit import copy_rows, kernel
from engine.solver.operators.destroy import nearest_to_seed
from engine.solver.operators.registry import LOCAL_MOVE, operator
from engine.solver.routes.evaluation import evaluate_route, new_evaluation
from engine.solver.routes.solution import (
    delete_tasks,
    make_room,
    mark_modified,
    unassign_tasks,
    vehicle_of,
    visit_tasks,
)
from engine.solver.routes.state import EPS, INF, NONE, State
from engine.solver.variants.hubs.route import helper_end
from engine.solver.variants.van_robots.robot import evaluate_robot_alone, launch_time, new_trip_id


class Stay(NamedTuple):
    """A visit whose robots are being regrouped."""

    slot: int
    first: int  # task
    launch: float
    lead_min: float  # by which the van could be there earlier
    cost_per_min: float  # of the van, until the last robot is back


class Workload(NamedTuple):
    """One robot's trips at a visit."""

    cost: float  # weighted; INF if they are infeasible
    finish: float
    kwh: float


class Placement(NamedTuple):
    """Where a trip goes among the tasks of another robot."""

    position: int
    robot: int
    trip_id: int  # that of a neighbouring task, to join its trip, or a new one
    is_reversed: bool


@operator(LOCAL_MOVE, "Merge two robots' work")
def merge_robots(state: State) -> None:
    _change_robots(state, -1)


@operator(LOCAL_MOVE, "Split a robot's work")
def split_robot(state: State) -> None:
    _change_robots(state, 1)


@kernel
def _change_robots(state: State, change: int) -> None:
    order = nearest_to_seed(state, True)
    if order == NONE:
        return
    slot, visit = state.assignments[order].route, state.assignments[order].visit
    route, (first, end) = state.routes[slot], visit_tasks(state, slot, visit)
    if route.helpers + change > state.variant.rules.max_helpers:
        return
    if state.variant.robots.van_waits:
        regroup(state, slot, 1, route.last_visit, route.helpers + change)
    else:
        regroup(state, slot, visit, visit + 1, robots_in(state, slot, first, end) + change)


@kernel
def regroup(state: State, slot: int, first_visit: int, end_visit: int, robots: int) -> None:
    """Let this many robots do the work at these visits, or fewer where more would save nothing."""
    if first_visit == end_visit or not 0 < robots <= state.variant.rules.max_helpers:
        return
    mark_modified(state, slot)
    evaluate_route(state, slot, state.routes[slot].depart)
    cost_per_min = vehicle_of(state, slot).weighted_per_min + state.evaluator.overrun_weight
    for robot in range(1, robots + 1):
        state.variant.robot_kwh[robot] = 0.0
    for visit in range(end_visit - 1, first_visit - 1, -1):  # backwards, so earlier positions and times stay valid
        first, end = visit_tasks(state, slot, visit)
        launch, earliest = state.times[first].launch, launch_time(state, slot, visit - 1, state.tasks[slot][first].site)
        stay = Stay(slot, first, launch, max(launch - earliest, 0.0), cost_per_min)
        count = _label_apart(state, slot, first, end)
        for _ in range(count - robots):
            end = _merge(state, stay, end)
        for label in range(count + 1, robots + 1):
            if not _split(state, stay, end, label):
                break
        _assign_robots(state, stay, end, robots)


@kernel
def robots_in(state: State, slot: int, first: int, end: int) -> int:
    """The number of robots that do these tasks of one visit."""
    count = 0
    while first < end:
        first, count = helper_end(state.tasks[slot], first, end), count + 1
    return count


@kernel
def _label_apart(state: State, slot: int, first: int, end: int) -> int:
    """Number the robots at a visit from 1, and return their count."""
    tasks, count = state.tasks[slot], 0
    while first < end:
        last, count = helper_end(tasks, first, end), count + 1
        for position in range(first, last):
            tasks[position].helper = count
        first = last
    return count


@kernel
def _price(state: State, stay: Stay, slot: int, first: int, end: int) -> Workload:
    robots, evaluator, evaluation = state.variant.robots, state.evaluator, new_evaluation()
    state.run.work += params.REGROUPING_WORK * (end - first)
    result = evaluate_robot_alone(state, slot, first, end, stay.launch, evaluation)
    finish = evaluation.clock.time
    if result.excess_kg > 0 or result.kwh > robots.usable_kwh + EPS or evaluation.time_slack < -stay.lead_min - EPS:
        return Workload(INF, finish, result.kwh)
    cost = result.km * robots.cost_per_km + result.kwh * (robots.energy_cost + evaluator.co2_weight * robots.energy_co2)
    cost += state.problem.supervision_per_min * (finish - stay.launch) + evaluation.early_cost + evaluation.late_cost
    return Workload(cost + evaluator.dissatisfaction_weight * evaluation.dissatisfaction, finish, result.kwh)


@kernel
def _merge(state: State, stay: Stay, end: int) -> int:
    """Give the trips of the robot that is back first to the others. Returns the new end of the visit's tasks."""
    tasks, scratch, first, given, earliest = state.tasks[stay.slot], state.problem.scratch, stay.first, (0, 0), INF
    while first < end:
        last = helper_end(tasks, first, end)
        finish = _price(state, stay, stay.slot, first, last).finish
        if finish < earliest:
            given, earliest = (first, last), finish
        first = last
    count, trip = given[1] - given[0], 0
    copy_rows(state.tasks[scratch], 0, tasks, given[0], count)
    delete_tasks(state, stay.slot, given[0], given[1])
    end -= count
    while trip < count:
        trip_end = trip + 1
        while trip_end < count and state.tasks[scratch][trip_end].option == state.tasks[scratch][trip].option:
            trip_end += 1
        placement = _best_placement(state, stay, end, trip, trip_end)
        if placement.position == NONE:
            unassign_tasks(state, scratch, trip, trip_end)
        else:
            make_room(state, stay.slot, placement.position, trip_end - trip)
            _write_trip(state, stay.slot, placement, trip, trip_end)
            end += trip_end - trip
        trip = trip_end
    return end


@kernel
def _best_placement(state: State, stay: Stay, end: int, trip: int, trip_end: int) -> Placement:
    """The cheapest for these tasks of the scratch route. Its position is NONE if no robot can take them."""
    tasks, trial, count, own_id = state.tasks[stay.slot], state.problem.scratch + 1, trip_end - trip, new_trip_id(state)
    first, chosen, lowest = stay.first, Placement(NONE, 0, own_id, False), INF / 2
    while first < end:
        last = helper_end(tasks, first, end)
        old_cost = _price(state, stay, stay.slot, first, last).cost
        for position in range(first, last + 1 if old_cost < INF else first):
            copy_rows(state.tasks[trial], first, tasks, first, position - first)
            copy_rows(state.tasks[trial], position + count, tasks, position, last - position)
            for trip_id in (tasks[max(position - 1, first)].option, own_id):
                for direction in range(min(count, 2)):
                    placement = Placement(position, tasks[first].helper, trip_id, direction == 1)
                    _write_trip(state, trial, placement, trip, trip_end)
                    new = _price(state, stay, trial, first, last + count)
                    cost = new.cost - old_cost + stay.cost_per_min * (new.finish - stay.launch)
                    if cost < lowest:
                        chosen, lowest = placement, cost
        first = last
    return chosen


@kernel
def _write_trip(state: State, slot: int, placement: Placement, trip: int, trip_end: int) -> None:
    for index in range(trip_end - trip):
        source, position = trip_end - 1 - index if placement.is_reversed else trip + index, placement.position + index
        copy_rows(state.tasks[slot], position, state.tasks[state.problem.scratch], source, 1)
        task = state.tasks[slot][position]
        task.helper, task.option = placement.robot, placement.trip_id


@kernel
def _split(state: State, stay: Stay, end: int, robot: int) -> bool:
    """Give this robot the later orders of the one that is back last, if that saves more than the detour costs."""
    tasks, first, others_finish = state.tasks[stay.slot], stay.first, -INF
    busiest, work = (0, 0), Workload(0.0, -INF, 0.0)
    while first < end:
        last = helper_end(tasks, first, end)
        own = _price(state, stay, stay.slot, first, last)
        others_finish = max(others_finish, min(own.finish, work.finish))
        if own.finish > work.finish:
            busiest, work = (first, last), own
        first = last
    (first, last), chosen, lowest = busiest, NONE, work.cost + stay.cost_per_min * work.finish - EPS
    for cut in range(first + 1, last):
        head, tail = _price(state, stay, stay.slot, first, cut), _price(state, stay, stay.slot, cut, last)
        cost = head.cost + tail.cost + stay.cost_per_min * max(head.finish, tail.finish, others_finish)
        if cost < lowest:
            chosen, lowest = cut, cost
    for position in range(last if chosen == NONE else chosen, last):
        tasks[position].helper = robot
    return chosen != NONE


@kernel
def _assign_robots(state: State, stay: Stay, end: int, robots: int) -> None:
    """Give each share of the work to the idle robot with most charge left."""
    tasks, robot_kwh, first = state.tasks[stay.slot], state.variant.robot_kwh, stay.first
    while first < end:
        last, chosen = helper_end(tasks, first, end), 0
        for robot in range(1, robots + 1):
            is_idle = True
            for position in range(stay.first, first):
                is_idle = is_idle and tasks[position].helper != robot
            if is_idle and (not chosen or robot_kwh[robot] < robot_kwh[chosen]):
                chosen = robot
        robot_kwh[chosen] += _price(state, stay, stay.slot, first, last).kwh
        for position in range(first, last):
            tasks[position].helper = chosen
        first = last
