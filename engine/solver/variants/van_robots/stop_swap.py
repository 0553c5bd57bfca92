"""Swap stops between two vans. Moving one stop at a time is impossible if both vans are full, and often too costly."""

from engine.solver import params
from engine.solver.jit import copy_rows, kernel, randint, uniform
from engine.solver.operators.destroy import nearest_to_seed
from engine.solver.operators.registry import LOCAL_MOVE, operator
from engine.solver.routes.insertion_costs import insertion_cost
from engine.solver.routes.loads import sum_loads
from engine.solver.routes.solution import (
    delete_tasks,
    make_room,
    mark_modified,
    unassign_tasks,
    update_route,
    vehicle_of,
    visit_tasks,
)
from engine.solver.routes.state import INF, NONE, State
from engine.solver.variants.hubs.route import trip_calls_at, visit_times, with_load
from engine.solver.variants.van_robots.regrouping import regroup, robots_in


@operator(LOCAL_MOVE, "Swap two vans' stops")
def swap_stops(state: State) -> None:
    """Swap the seed's stop for a nearby one or for none, with their trips. A van that waits keeps its robots."""
    order = nearest_to_seed(state, True)
    partner = NONE if order == NONE else _order_of_another_van(state, order)
    if partner == NONE:
        return
    slot, other, scratch = state.assignments[order].route, state.assignments[partner].route, state.problem.scratch
    first, end = visit_tasks(state, slot, state.assignments[order].visit)
    other_first, other_end = visit_tasks(state, other, state.assignments[partner].visit)
    if uniform(state.rng) < params.ONE_WAY_SWAP_RATE:
        other_end = other_first
    more_tasks = other_end - other_first - (end - first)
    more_robots = robots_in(state, other, other_first, other_end) - robots_in(state, slot, first, end)
    if not (_has_room(state, slot, more_tasks, more_robots) and _has_room(state, other, -more_tasks, -more_robots)):
        return
    state.run.work += params.LOCAL_MOVE_WORK
    robots, other_robots = state.routes[slot].helpers, state.routes[other].helpers
    copy_rows(state.tasks[scratch], 0, state.tasks[slot], first, end - first)
    copy_rows(state.tasks[scratch + 1], 0, state.tasks[other], other_first, other_end - other_first)
    _replace_visit(state, slot, first, end, scratch + 1, other_end - other_first)
    _replace_visit(state, other, other_first, other_end, scratch, end - first)
    if state.variant.robots.van_waits:
        regroup(state, slot, 1, state.routes[slot].last_visit, robots)
        regroup(state, other, 1, state.routes[other].last_visit, other_robots)


@kernel
def _order_of_another_van(state: State, order: int) -> int:
    """One of the nearest such orders, at random, or NONE."""
    chosen, count = NONE, 0
    for near in state.nearest[order]:
        slot = state.assignments[near].route
        if slot not in (NONE, state.assignments[order].route) and vehicle_of(state, slot).is_own:
            count += 1
            chosen = near if randint(state.rng, count) == 0 else chosen
    return chosen


@kernel
def _has_room(state: State, slot: int, tasks: int, robots: int) -> bool:
    route, variant = state.routes[slot], state.variant
    has_slots = variant.robots.van_waits or route.helpers + robots <= variant.rules.max_helpers
    return has_slots and route.num_tasks + tasks <= len(state.tasks[slot])


@kernel
def _replace_visit(state: State, slot: int, first: int, end: int, source: int, count: int) -> None:
    """Delete these tasks, and insert those of a scratch route at their cheapest position.

    If the van calls at their stop anyway, they are left to the repair operator.
    """
    route, load = state.routes[slot], state.repair.load
    mark_modified(state, slot)
    delete_tasks(state, slot, first, end)
    update_route(state, slot, NONE)
    if count == 0 or trip_calls_at(state, slot, 0, state.tasks[source][0].site):
        unassign_tasks(state, source, 0, count)
    else:
        sum_loads(state, source, 0, count, load)
        visit, position, lowest = with_load(visit_times(state, source, 0, count), load.kg, 0.0), first, INF / 8
        for before in range(route.last_visit):
            cost = insertion_cost(state, slot, before, before + 1, visit)
            if cost < lowest:
                position, lowest = state.visits[slot][before + 1].first_task, cost
        make_room(state, slot, position, count)
        copy_rows(state.tasks[slot], position, state.tasks[source], 0, count)
        update_route(state, slot, NONE)
    route.stale = True
