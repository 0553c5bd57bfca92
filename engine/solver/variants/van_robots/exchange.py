"""Let vans collect each other's robots, and swap their end depots, by a first-improvement descent.

The drop passes stay fixed. Annealing ignores these exchanges, which keeps routes independent and quick to price. They
are only tried for candidates near the best solution, within a share of the work, and count in choosing the best.
"""

from engine.solver import params
from engine.solver.alns import archive, steps
from engine.solver.jit import copy_rows, kernel
from engine.solver.routes.evaluation import evaluate_route
from engine.solver.routes.hooks import SolutionTotals, add_plan_costs
from engine.solver.routes.score import score, shortfall
from engine.solver.routes.solution import slot_in_best, vehicle_of
from engine.solver.routes.state import EPS, INF, LOAD_ARCHIVED, NO_COMMAND, NONE, State
from engine.solver.routes.windows import restore_windows
from engine.solver.variants.hubs.operators import resume_hubs
from engine.solver.variants.van_robots.collection import reset_relief_van, schedule_pass
from engine.solver.variants.van_robots.state import VanRobots


@steps.resume.override(VanRobots)
def _resume(state: State) -> None:
    exchange, command, row = state.variant.exchange, state.iteration.command, state.iteration.archive_row
    was_saved_without = command == LOAD_ARCHIVED and not state.archive.entries[row].has_exchanges
    resume_hubs(state)
    exchange.found = False
    if command != NO_COMMAND:
        exchange.lowest_cost, exchange.max_saving = INF, 0.0
        if not was_saved_without:
            _find_exchanges(state)


@steps.finish_candidate.override(VanRobots)
def _finish_candidate(state: State) -> None:
    steps.finish_routes(state)
    exchange, run, best, candidate = state.variant.exchange, state.run, state.best, score(state)
    if exchange.follows_ranks:
        _find_exchanges(state)
        return
    exchange.credit = min(exchange.credit + params.EXCHANGE_WORK_SHARE * run.work, params.MAX_EXCHANGE_CREDIT)
    if shortfall(candidate) > shortfall(best):
        return
    if shortfall(candidate) < shortfall(best):
        exchange.lowest_cost = INF
    margin = exchange.max_saving + 3 * run.temperature if exchange.credit > params.MAX_EXCHANGE_CREDIT / 2 else 0.0
    if exchange.credit > 0 and candidate.penalised_cost < exchange.lowest_cost + margin:
        work = run.work
        exchange.max_saving = max(exchange.max_saving, _find_exchanges(state))
        exchange.credit, run.work = exchange.credit - (run.work - work), work
        exchange.lowest_cost = min(exchange.lowest_cost, candidate.penalised_cost)


@add_plan_costs.override(VanRobots)
def _add_plan_costs(state: State, routes: SolutionTotals) -> SolutionTotals:
    exchange = state.variant.exchange
    if not exchange.found:
        return routes
    cost, co2, km = routes.cost + exchange.cost, routes.co2 + exchange.co2, routes.km + exchange.km
    return SolutionTotals(cost, co2, km, exchange.finish, routes.dissatisfaction, routes.penalised_cost)


@archive.save_best.override(VanRobots)
def _save_best(state: State) -> None:
    archive.save_best_routes(state)
    exchange = state.variant.exchange
    exchange.found_for_best = exchange.found
    if exchange.found:
        for van in range(exchange.num_vans):
            _copy_van(state, state.variant.robots.num_van_rows + van, van)


@archive.archive_solution.override(VanRobots)
def _archive_solution(state: State, row: int) -> None:
    archive.archive_routes(state, row)
    state.archive.entries[row].has_exchanges = state.variant.exchange.found


@steps.accept_or_reject.override(VanRobots)
def _accept_or_reject(state: State, accepted: bool, penalised_cost: float) -> None:
    steps.commit_or_roll_back(state, accepted, penalised_cost)
    state.variant.exchange.found = False


@kernel
def load_best_passes(state: State) -> None:
    """Fill `vans`, `passes` and `drops` with the best solution's collection passes."""
    variant = state.variant
    for van in range(_list_vans(state, slot_in_best(state, 0))):
        if variant.exchange.found_for_best:
            _copy_van(state, van, variant.robots.num_van_rows + van)
        schedule_pass(state, variant.vans[van], variant.passes[van])


@kernel
def _list_vans(state: State, first_slot: int) -> int:
    """Evaluate a solution's routes into `vans` and `drops`, and add a relief van at each depot. Returns the count."""
    robots, exchange, vans, count = state.variant.robots, state.variant.exchange, state.variant.vans, 0
    robots.first_drop = 0
    for slot in range(first_slot, first_slot + state.solution.slots_used):
        route = state.routes[slot]
        if route.num_tasks and vehicle_of(state, slot).is_own:
            robots.van_row = count
            restore_windows(state, slot)
            evaluate_route(state, slot, route.depart)
            robots.first_drop += route.last_visit - 1
            count += 1 + vans[count + 1].is_used
    robots.first_drop, robots.van_row = state.problem.num_orders, 2 * robots.num_van_rows  # the scratch rows
    exchange.spare_vans = state.vehicle_types[0].count - count
    for vehicle_type in range(len(state.vehicle_types) if count and exchange.spare_vans > 0 else 0):
        if state.vehicle_types[vehicle_type].is_own:
            reset_relief_van(state, vans[count], vehicle_type)
            count += 1
    exchange.num_vans = count
    return count


@kernel
def _find_exchanges(state: State) -> float:
    """Fill in `variant.exchange` for the current solution, and return the weighted cost saved."""
    exchange, run, count = state.variant.exchange, state.run, _list_vans(state, 0)
    before, improved, max_work = (
        _sum_vans(state, count),
        not exchange.follows_ranks,
        run.work + params.MAX_EXCHANGE_WORK,
    )
    is_ranked = exchange.follows_ranks and _collect_by_rank(state, count)
    while improved and run.work < max_work:
        improved = False
        for one in range(count):
            for other in range(count if run.work < max_work else 0):
                improved = (_improve_van(state, one) if one == other else _improve_pair(state, one, other)) or improved
    after = _sum_vans(state, count)
    exchange.cost, exchange.co2, exchange.km = after.cost - before.cost, after.co2 - before.co2, after.km - before.km
    exchange.found = is_ranked if exchange.follows_ranks else after.penalised_cost < before.penalised_cost
    exchange.finish = after.finish
    for slot in range(state.solution.slots_used):
        if state.routes[slot].num_tasks and not vehicle_of(state, slot).is_own:
            exchange.finish = max(exchange.finish, state.routes[slot].finish)
    return before.penalised_cost - after.penalised_cost


@kernel
def _collect_by_rank(state: State, count: int) -> bool:
    """Each van in turn collects the next drops for as long as it can (Fan et al. 2025, 2.1.2).

    Returns whether all are collected. If not, the routes keep their own collections.
    """
    vans, passes, num_drops, used = state.variant.vans, state.variant.passes, 0, 0
    for van in range(count):
        num_drops, vans[van].num_drops = num_drops + vans[van].num_drops, 0
    drop, is_feasible = _next_by_rank(state, num_drops, NONE), True
    for row in range(count):
        van = vans[row]
        while drop != NONE and van.num_drops < len(passes[row]):
            passes[row][van.num_drops], van.num_drops = drop, van.num_drops + 1
            if schedule_pass(state, van, passes[row]).cost >= INF:
                van.num_drops -= 1
                break
            drop = _next_by_rank(state, num_drops, drop)
        is_feasible = schedule_pass(state, van, passes[row]).cost < INF and is_feasible
        used += van.is_used
    return is_feasible and drop == NONE and used <= state.vehicle_types[0].count


@kernel
def _next_by_rank(state: State, num_drops: int, previous: int) -> int:
    drops, chosen = state.variant.drops, NONE
    for drop in range(num_drops):
        is_later = previous == NONE or (drops[drop].rank, drop) > (drops[previous].rank, previous)
        if is_later and (chosen == NONE or drops[drop].rank < drops[chosen].rank):
            chosen = drop
    return chosen


@kernel
def _copy_van(state: State, target: int, source: int) -> None:
    variant = state.variant
    copy_rows(variant.vans, target, variant.vans, source, 1)
    for index in range(variant.vans[source].num_drops):
        variant.passes[target][index] = variant.passes[source][index]


@kernel
def _sum_vans(state: State, count: int) -> SolutionTotals:
    cost, co2, km, finish, weighted = 0.0, 0.0, 0.0, 0.0, 0.0
    for row in range(count):
        van = state.variant.vans[row]
        cost, co2, km, weighted = cost + van.cost, co2 + van.co2, km + van.km, weighted + van.weighted_cost
        finish = max(finish, van.finish)
    return SolutionTotals(cost, co2, km, finish, 0.0, weighted)


@kernel
def _improve_van(state: State, van: int) -> bool:
    """Make the first improving relocation of one drop within the van's pass."""
    vans, trial = state.variant.vans, 2 * state.variant.robots.num_van_rows
    for source in range(vans[van].num_drops):
        for target in range(vans[van].num_drops):
            if target == source:
                continue
            _copy_van(state, trial, van)
            drops, step = state.variant.passes[trial], 1 if target > source else -1
            for index in range(source, target, step):
                drops[index], drops[index + step] = drops[index + step], drops[index]
            state.run.work += params.COLLECTION_WORK
            if _improves(schedule_pass(state, vans[trial], drops).cost, vans[van].weighted_cost):
                _copy_van(state, van, trial)
                return True
    return False


@kernel
def _improve_pair(state: State, one: int, other: int) -> bool:
    """Make the first improving move between two passes: relocate a drop, swap their tails, or swap two drops."""
    size, other_size = state.variant.vans[one].num_drops, state.variant.vans[other].num_drops
    for i in range(size + 1):
        for j in range(other_size + 1):
            is_near = (
                _is_near(state, one, i, other, j) if i < size else j == other_size or _is_near(state, other, j, one, i)
            )
            if not is_near:
                continue
            if i < size and _swap_segments(state, one, i, 1, other, j, 0):
                return True
            if one < other and _swap_segments(state, one, i, size - i, other, j, other_size - j):
                return True
            if one < other and i < size and j < other_size and _swap_segments(state, one, i, 1, other, j, 1):
                return True
    return False


@kernel
def _is_near(state: State, one: int, i: int, other: int, j: int) -> bool:
    """Whether drop `i` of one van is near the place where the other van is before its drop `j`."""
    variant = state.variant
    place = variant.drops[variant.passes[one][i]].place
    origin = variant.drops[variant.passes[other][j - 1]].place if j else variant.vans[other].place
    return state.km[origin][place] <= variant.neighbourhood_km[place] or (j == 0 and variant.vans[other].is_relief)


@kernel
def _swap_segments(state: State, one: int, i: int, given: int, other: int, j: int, taken: int) -> bool:
    """Swap `given` drops of one van for `taken` of the other, if cheaper with the end depots kept or swapped."""
    vans, passes, exchange = state.variant.vans, state.variant.passes, state.variant.exchange
    row = 2 * state.variant.robots.num_van_rows
    fits = _write_pass(state, row, one, i, given, other, j, taken)
    if not (fits and _write_pass(state, row + 1, other, j, taken, one, i, given)):
        return False
    a, b = vans[row], vans[row + 1]
    for _ in range(1 + (vans[one].end_depot != vans[other].end_depot)):
        state.run.work += 2 * params.COLLECTION_WORK
        cost = schedule_pass(state, a, passes[row]).cost + schedule_pass(state, b, passes[row + 1]).cost
        more_vans = int(a.is_used) + b.is_used - vans[one].is_used - vans[other].is_used
        if more_vans <= exchange.spare_vans and _improves(cost, vans[one].weighted_cost + vans[other].weighted_cost):
            exchange.spare_vans -= more_vans
            _copy_van(state, one, row)
            _copy_van(state, other, row + 1)
            return True
        a.end_depot, b.end_depot = b.end_depot, a.end_depot
    return False


@kernel
def _write_pass(state: State, row: int, van: int, i: int, given: int, other: int, j: int, taken: int) -> bool:
    """Copy a van to `row`, with its segment replaced by the other's. Returns whether it has room for the robots."""
    variant = state.variant
    passes, count, robots = variant.passes, variant.vans[van].num_drops - given + taken, 0
    if count > len(passes[row]):
        return False
    for index in range(count):
        if i <= index < i + taken:
            passes[row][index] = passes[other][j + index - i]
        else:
            passes[row][index] = passes[van][index if index < i else index - taken + given]
        robots += variant.drops[passes[row][index]].robots
    copy_rows(variant.vans, row, variant.vans, van, 1)
    variant.vans[row].num_drops = count
    return robots <= variant.rules.max_helpers


@kernel
def _improves(new: float, old: float) -> bool:
    return new < old - EPS * (1 + 1e-3 * abs(old))
