"""Construction, and the operators on whole stops (Li et al. 2025, sections 3.2–3.4)."""

from engine.solver import params
from engine.solver.alns.steps import resume, run_command
from engine.solver.jit import copy_rows, kernel, randint, uniform
from engine.solver.operators.destroy import nearest_to_seed, remove_helper, route_removal
from engine.solver.operators.insertion import candidate_route, insert_order, num_candidate_routes
from engine.solver.operators.registry import DESTROY, DESTROY_VISITS, LOCAL_MOVE, REPAIR_VISITS, operator
from engine.solver.operators.repair import after_repair, drop_assigned
from engine.solver.routes.departure import REPAIR_CHARGING
from engine.solver.routes.insertion_costs import insertion_cost
from engine.solver.routes.loads import sum_loads
from engine.solver.routes.penalties import added_overload_penalty
from engine.solver.routes.segments import VisitData
from engine.solver.routes.solution import (
    delete_tasks,
    is_new_route,
    make_room,
    mark_modified,
    open_route,
    set_task,
    unassign,
    unassign_tasks,
    update_and_optimise,
    update_assignments,
    update_empty_routes,
    vehicle_of,
    visit_tasks,
)
from engine.solver.routes.state import CONSTRUCT, EPS, INF, NONE, State
from engine.solver.variants.hubs.route import helper_end, trip_calls_at, visit_times, with_load
from engine.solver.variants.hubs.state import Hubs


@resume.override(Hubs)
@kernel
def resume_hubs(state: State) -> None:
    """Construction serves each order from its `initial_site` if that needs no further vehicle, and else greedily."""
    search, fleet_size = state.variant.search, state.fleet_size
    if state.iteration.command == CONSTRUCT:
        update_empty_routes(state)
        for index in range(state.solution.num_unassigned):
            order, max_vehicles = state.unassigned[index], fleet_size.max_vehicles
            search.only_site, fleet_size.max_vehicles = state.variant.sites[order].initial_site, 0
            if search.only_site != NONE:
                insert_order(state, order, False)
            search.only_site, fleet_size.max_vehicles = NONE, max_vehicles
            insert_order(state, order, False)
    run_command(state)


@operator(DESTROY, "Around a stop")
def stop_area_removal(state: State) -> None:
    """Remove orders that one of the seed's sites could serve, so that it can be opened with enough of them."""
    sites, options, seed = state.variant.sites, state.variant.options, state.iteration.seed_order
    first, end = sites[seed].first_option, sites[seed].end_option
    if first == end:
        return
    site = state.variant.search.cleared_site = options[first + randint(state.rng, end - first)].site
    remaining = 2 + randint(state.rng, params.MAX_STOP_AREA_REMOVED)
    for order in state.nearest[seed]:
        if remaining and _option_from(state, site, order) != NONE:
            unassign(state, order)
            remaining -= 1


@remove_helper.override(Hubs)
def _remove_helper(state: State, slot: int, position: int) -> None:
    """Each visit numbers its helpers anew, so one is removed at each visit that uses all of the route's."""
    for visit in range(1, state.routes[slot].last_visit):
        (first, end), helpers = visit_tasks(state, slot, visit), 0
        while first < end:
            last = helper_end(state.tasks[slot], first, end)
            helpers += state.tasks[slot][first].helper > 0
            if helpers == state.routes[slot].helpers and state.tasks[slot][first].helper:
                unassign_tasks(state, slot, first, last)
            first = last


@operator(LOCAL_MOVE, "Launch from a neighbour's door")
def move_launch_site(state: State) -> None:
    """Move a visit to a door that it serves by drone. That drone takes the old door's order, and the others stay."""
    door = nearest_to_seed(state, True)
    if door == NONE:
        return
    slot = state.assignments[door].route
    tasks, (first, end) = state.tasks[slot], visit_tasks(state, slot, state.assignments[door].visit)
    old = tasks[first].site
    mark_modified(state, slot)
    if old < state.problem.num_orders:
        tasks[state.assignments[door].position].order, tasks[state.assignments[old].position].order = old, door
    for position in range(first, end):
        task = tasks[position]
        set_task(task, task.order, door, _option_from(state, door, task.order), task.helper * (task.order != door))
    update_assignments(state, slot, 0)
    for position in range(first, end):
        if tasks[position].helper and tasks[position].option == NONE:  # now out of range
            unassign(state, tasks[position].order)


@operator(DESTROY_VISITS, "At random")
def random_stop_removal(state: State) -> None:
    slot, visit = _visit_near_seed(state)
    _remove_visit(state, slot, visit)


@operator(DESTROY_VISITS, "Longest wait")
def slowest_stop_removal(state: State) -> None:
    """Remove the visit that takes longest for each order, with noise."""
    chosen_slot, chosen_visit, longest = NONE, 0, -1.0
    for slot in range(state.solution.slots_used):
        for index in range(1, state.routes[slot].last_visit):
            visit, (first, end) = state.visits[slot][index], visit_tasks(state, slot, index)
            minutes = max(visit.duration, visit.ready - visit.due) / (end - first) * (0.2 + uniform(state.rng))
            if minutes > longest and state.tasks[slot][first].order != NONE:
                chosen_slot, chosen_visit, longest = slot, index, minutes
    _remove_visit(state, chosen_slot, chosen_visit)


@operator(DESTROY_VISITS, "A small route")
def route_stops_removal(state: State) -> None:
    """The same operator, in the stage that removes stops."""
    route_removal(state)


@operator(DESTROY_VISITS, "With its customers")
def stop_detachment(state: State) -> None:
    """Take a visit out of its route with its tasks intact. The next stage inserts it elsewhere."""
    slot, visit = _visit_near_seed(state)
    if slot == NONE:
        return
    search, scratch, (first, end) = state.variant.search, state.problem.scratch, visit_tasks(state, slot, visit)
    mark_modified(state, slot)
    search.detached_tasks, search.detached_from = end - first, slot
    search.detached_after = state.visits[slot][visit - 1].place
    copy_rows(state.tasks[scratch], 0, state.tasks[slot], first, end - first)
    state.routes[scratch].vehicle_type = state.routes[slot].vehicle_type
    delete_tasks(state, slot, first, end)


@operator(REPAIR_VISITS, "Only when needed")
def pending_stop_insertion(state: State) -> None:
    _insert_stop(state, state.variant.search.cleared_site != NONE, 0.0)


@operator(REPAIR_VISITS, "Greedy")
def greedy_stop_insertion(state: State) -> None:
    _insert_stop(state, True, 0.0)


@operator(REPAIR_VISITS, "Greedy with noise")
def noisy_stop_insertion(state: State) -> None:
    _insert_stop(state, True, params.NOISE)


@kernel
def _option_from(state: State, site: int, order: int) -> int:
    for option in range(state.variant.sites[order].first_option, state.variant.sites[order].end_option):
        if state.variant.options[option].site == site:
            return option
    return NONE


@kernel
def _visit_near_seed(state: State) -> tuple[int, int]:
    near = state.nearest[state.iteration.seed_order]
    for rank in range(randint(state.rng, len(near)) // 4, len(near)):
        assignment = state.assignments[near[rank]]
        if assignment.route != NONE:
            return assignment.route, assignment.visit
    return NONE, 0


@kernel
def _remove_visit(state: State, slot: int, visit: int) -> None:
    if slot != NONE:
        first, end = visit_tasks(state, slot, visit)
        unassign_tasks(state, slot, first, end)
        if uniform(state.rng) < params.STOP_TABU_RATE:
            state.variant.search.tabu_site = state.visits[slot][visit].place


@kernel
def _insert_stop(state: State, may_open: bool, noise: float) -> None:
    """Insert the detached visit if there is one. Otherwise open a stop for the orders just removed."""
    state.repair.noise = noise
    if state.variant.search.detached_tasks:
        _insert_detached(state)
    elif may_open:
        _open_stop(state)
    state.variant.search.cleared_site = NONE


@kernel
def _insert_detached(state: State) -> None:
    search, scratch = state.variant.search, state.problem.scratch
    count, search.detached_tasks = search.detached_tasks, 0
    load = state.repair.load
    sum_loads(state, scratch, 0, count, load)
    visit = with_load(visit_times(state, scratch, 0, count), load.kg, load.pickup_kg)
    slot, position = _cheapest_position(state, visit, count)
    if slot == NONE:
        unassign_tasks(state, scratch, 0, count)
        return
    if is_new_route(state, slot):
        slot = open_route(state, state.routes[slot].vehicle_type)
    mark_modified(state, slot)
    make_room(state, slot, position, count)
    copy_rows(state.tasks[slot], position, state.tasks[scratch], 0, count)
    update_assignments(state, slot, 0)


@kernel
def _cheapest_position(state: State, new: VisitData, count: int) -> tuple[int, int]:
    """The best slot and position for the detached visit, other than its old one."""
    search, fleet = state.variant.search, vehicle_of(state, state.problem.scratch).fleet_index
    chosen, lowest = (NONE, 0), INF / 8
    for index in range(num_candidate_routes(state)):
        slot = candidate_route(state, index)
        if slot == NONE or vehicle_of(state, slot).fleet_index != fleet:
            continue
        route, visits = state.routes[slot], state.visits[slot]
        if route.num_tasks + count > len(state.tasks[slot]):
            continue
        penalty = added_overload_penalty(state, route, new.delivery_kg, state.repair.load.parcels)
        for before in range(route.last_visit):
            cost = insertion_cost(state, slot, before, before + 1, new) + penalty
            cost *= 1 + state.repair.noise * (2 * uniform(state.rng) - 1)
            is_old = slot == search.detached_from and visits[before].place == search.detached_after
            if cost < lowest and not is_old and not trip_calls_at(state, slot, before, new.place):
                chosen, lowest = (slot, visits[before + 1].first_task), cost
    return chosen


@kernel
def _open_stop(state: State) -> None:
    """Insert one removed order at a new visit, priced at its cost divided by the removed orders that it could serve."""
    search, first, end = state.variant.search, state.solution.num_unassigned_before, state.solution.num_unassigned
    if first == end:
        return
    _add_demand(state, 1)
    search.must_add_visit, search.only_site = True, search.cleared_site
    insert_order(state, state.unassigned[first + randint(state.rng, end - first)], False)
    search.must_add_visit, search.only_site = False, NONE
    _add_demand(state, -1)
    drop_assigned(state, first)


@kernel
def _add_demand(state: State, amount: int) -> None:
    sites, options = state.variant.sites, state.variant.options
    for index in range(state.solution.num_unassigned_before, state.solution.num_unassigned):
        customer = sites[state.unassigned[index]]
        for option in range(customer.first_option, customer.end_option):
            sites[options[option].site].demand += amount


@after_repair.override(Hubs)
def _balance_helpers(state: State) -> None:
    """A visit lasts until its busiest helper is back. Without windows, trips can be swapped freely to shorten it."""
    state.variant.search.tabu_site = NONE
    if not state.variant.rules.balances_helpers:
        return
    for index in range(state.solution.num_modified):
        slot, has_changed = state.modified[index], False
        for visit in range(1, state.routes[slot].last_visit if state.routes[slot].num_tasks else 0):
            while _swap_trips(state, slot, visit):
                has_changed = True
        if has_changed:
            update_and_optimise(state, slot, REPAIR_CHARGING)
            update_assignments(state, slot, 0)


@kernel
def _trip_minutes(state: State, index: int) -> float:
    option = state.variant.options[index]
    return option.out_min + option.service_min + option.back_min


@kernel
def _swap_trips(state: State, slot: int, visit: int) -> bool:
    """Swap a trip of the busiest helper for a shorter one of another, if both then finish before it does now."""
    tasks, times, longest, (first, end) = state.tasks[slot], state.times, 0.0, visit_tasks(state, slot, visit)
    start = first
    while start < end:
        last, minutes = helper_end(tasks, start, end), 0.0
        for position in range(start, last if tasks[start].helper else start):
            minutes += _trip_minutes(state, tasks[position].option)
        for position in range(start, last):
            times[position].workload_min = minutes
        start, longest = last, max(longest, minutes)
    given, taken, best_gain = NONE, NONE, EPS
    for one in range(first, end):
        if tasks[one].helper and times[one].workload_min == longest:
            for other in range(first, end):
                if tasks[other].helper:
                    shorter = _trip_minutes(state, tasks[one].option) - _trip_minutes(state, tasks[other].option)
                    gain = min(shorter, longest - times[other].workload_min - shorter)
                    if gain > best_gain:
                        given, taken, best_gain = one, other, gain
    if given != NONE:
        a, b = tasks[given], tasks[taken]
        a.order, a.option, b.order, b.option = b.order, b.option, a.order, a.option
    return given != NONE
