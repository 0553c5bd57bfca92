"""Turn a chromosome into routes."""

from engine.solver.alns.steps import polish_routes
from engine.solver.genetic.population import Population
from engine.solver.jit import Table, copy_rows, hook, kernel
from engine.solver.operators.insertion import candidate_route
from engine.solver.operators.repair import insert_all
from engine.solver.routes.departure import REPAIR_CHARGING
from engine.solver.routes.loads import sum_loads
from engine.solver.routes.solution import (
    can_open_route,
    clear_routes,
    commit,
    copy_route,
    list_unassigned,
    open_route,
    recount_vehicles,
    update_and_optimise,
    update_assignments,
    update_empty_routes,
)
from engine.solver.routes.state import EPS, INF, NONE, State
from engine.solver.routes.windows import choose_window


@hook
def assign_helpers(state: State, slot: int, count: int) -> int:
    """Share the first `count` tasks of the slot among the helpers of one visit. Returns how many tasks they can do."""
    return count


@kernel
def decode(state: State, population: Population, genes: Table[int]) -> None:
    """Append each visit to the current route, or else to another or a new one. Then insert what is left greedily."""
    units, slot, vehicle_type = population.units, NONE, 0
    update_empty_routes(state)
    clear_routes(state)
    for position in range(len(units)):  # the last delimiter also applies to the visits before the first one
        if units[genes[position]].vehicle_type != NONE:
            vehicle_type = units[genes[position]].vehicle_type
    for position in range(len(units)):
        unit = units[genes[position]]
        if unit.vehicle_type != NONE:
            slot, vehicle_type = NONE, unit.vehicle_type
        else:
            slot = _add_visit(state, slot, vehicle_type, _write_to_scratch(state, population, genes[position], genes))
    list_unassigned(state)
    insert_all(state)
    polish_routes(state)
    commit(state)


@kernel
def _write_to_scratch(state: State, population: Population, visit: int, genes: Table[int]) -> int:
    """Returns the number of tasks written."""
    scratch, unit, first = state.problem.scratch, population.units[visit], population.params.first_collection
    rank = 0
    while first and genes[first + rank] != first + visit:
        rank += 1
    count = min(unit.end - unit.first, len(state.tasks[scratch]))
    for index in range(count):
        gene = unit.first + index
        copy_rows(state.tasks[scratch], index, population.tasks, genes[gene] if gene < len(genes) else gene, 1)
        state.tasks[scratch][index].launch_rank = rank
        choose_window(state, state.tasks[scratch][index].order, 0)  # so that a chromosome always decodes alike
    return assign_helpers(state, scratch, count)


@kernel
def _add_visit(state: State, current: int, vehicle_type: int, count: int) -> int:
    """Add the tasks in the scratch slot to some route. Returns the slot of the current route afterwards."""
    if count == 0 or (current != NONE and (_append(state, current, count) or _append_to_other(state, current, count))):
        return current
    for size in range(count, 0, -1):  # if no vehicle can take the whole visit, leave out its last orders
        has_spare = False
        for step in range(len(state.vehicle_types)):
            other = (vehicle_type + step) % len(state.vehicle_types)
            if state.vehicle_types[other].is_own and can_open_route(state, other):
                slot, has_spare = open_route(state, other), True
                if _append(state, slot, size):
                    return slot
                recount_vehicles(state)
        if not has_spare:
            break
    if current == NONE:
        _append_to_other(state, current, count)
    return current


@kernel
def _append_to_other(state: State, current: int, count: int) -> bool:
    slot, end = 0, state.solution.slots_used
    while slot < end and not (slot != current and state.routes[slot].num_tasks and _append(state, slot, count)):
        slot += 1
    return slot < end


@kernel
def _append(state: State, slot: int, count: int) -> bool:
    """Append the first `count` tasks of the scratch slot to the route, if it stays feasible."""
    route, scratch, closes = state.routes[slot], state.problem.scratch, INF
    sum_loads(state, scratch, 0, count, state.repair.load)
    for index in range(count):
        closes = min(closes, state.locations[state.tasks[scratch][index].order].closes)
    is_full = route.num_tasks > 0 and candidate_route(state, slot) == NONE
    is_late = state.problem.hard_windows and state.visits[slot][route.last_visit - 1].earliest_depart > closes + EPS
    if route.num_tasks + count > len(state.tasks[slot]) or is_full or is_late:
        return False
    copy_route(state, scratch + 1, slot)
    copy_rows(state.tasks[slot], route.num_tasks, state.tasks[scratch], 0, count)
    route.num_tasks += count
    update_and_optimise(state, slot, REPAIR_CHARGING)
    feasible = route.feasible
    if feasible:
        update_assignments(state, slot, 0)
    else:
        copy_route(state, slot, scratch + 1)
    if state.problem.estimates_only:
        recount_vehicles(state)
    return feasible
