"""Operators that put the pool's orders back: greedy, regret and by relatedness (Li et al. 2025, section 3.4)."""

from engine.routing.core.moves import Move
from engine.routing.core.offers import accept, quote
from engine.routing.core.removal import unrelatedness
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.search.chance import below, uniform
from engine.search.compiled import kernel
from engine.search.state import score

BLINK = 0.01
FAR_CHANCE = 0.03  # of looking at every gap of every route
NOISE = 0.5
RETRIED = 12  # of the orders that were unplaced before this iteration; a long pool must not slow every one
MOST_REGRETTED = 8  # regret compares this many orders at a time


@kernel
def insert(state: State, move: int) -> None:
    desk = state.desk
    desk.blink, desk.scramble = BLINK, move == Move.INSERT_RANDOM
    desk.noise = NOISE if move in (Move.INSERT_GREEDY_NOISY.value, Move.INSERT_REGRET_NOISY.value) else 0.0
    desk.looks_near = _is_large(state) and uniform(state.search.chance) > FAR_CHANCE
    desk.allowance = _allowance(state)
    first = _sample_unplaced(state)
    _sort_pool(state, first, move)
    if move == Move.INSERT_NEW_ROUTE and first < desk.pooled:
        desk.only_fleet = below(state.search.chance, len(state.fleets))
        place(state, state.pool[first], False)
        desk.only_fleet = NONE
    if (
        move == Move.INSERT_FROM_A_DOOR
        and first < desk.pooled
        and not state.points[state.pool[first]].is_backup_at_door
    ):
        place(state, state.pool[first], True)  # drones can then leave from there, a gain that greed does not see
    foresight = uniform(state.search.chance) if move >= Move.INSERT_FROM_A_DOOR else 0.0
    for index in range(first, desk.pooled):
        desk.foresight = foresight if index + 1 < desk.pooled else 0.0
        if move in (Move.INSERT_REGRET.value, Move.INSERT_REGRET_NOISY.value):
            _bring_most_regretted(state, index)
        if not _place_within_allowance(state, index):
            break
    desk.scramble, desk.foresight = False, 0.0
    if desk.allowance == NEVER:
        place_backups(state, first)
    else:
        strike_placed(state, first)
    desk.allowance = NEVER


@kernel
def _place_within_allowance(state: State, index: int) -> bool:
    """False once the candidate is all but sure to be rejected, so that the rest of the pool is not worth placing."""
    desk, order = state.desk, state.pool[index]
    if desk.allowance == NEVER:
        place(state, order, False)
        return True
    is_placed = place(state, order, state.points[order].is_backup_at_door and not state.points[order].has_way)
    return is_placed and desk.allowance >= state.aim.least_rise * (desk.pooled - index - 1)


@kernel
def _is_large(state: State) -> bool:
    return state.terms.orders > 2 * len(state.partners[0])


@kernel
def _allowance(state: State) -> float:
    """It is without limit where values are not known as yet, or where a rejected candidate may be of use."""
    run, desk = state.search.run, state.desk
    is_small = not _is_large(state)  # and then thoroughness is cheap
    if is_small or desk.by_estimate or state.aim.packing or run.ceiling >= NEVER or len(state.search.front_points):
        return NEVER
    return run.ceiling - score(state).guide + desk.settling_gain + SLACK


@kernel
def place(state: State, order: int, at_door: bool) -> bool:
    """Add the order where that is cheapest, unless it is placed already. It stays listed in the pool."""
    if state.spots[order].route == NONE and quote(state, order, at_door, 1)[0] < NEVER:
        accept(state, order)
    return state.spots[order].route != NONE


@kernel
def place_all(state: State) -> None:
    """The whole pool, in its present order, and without noise."""
    desk = state.desk
    desk.blink, desk.noise, desk.looks_near = 0.0, 0.0, _is_large(state)
    for index in range(desk.pooled):
        place(state, state.pool[index], False)
    place_backups(state, 0)


@kernel
def place_backups(state: State, first: int) -> None:
    """Give the pool's orders from `first` on their last chance, and strike those now placed from the pool."""
    for index in range(first, state.desk.pooled):
        if state.points[state.pool[index]].is_backup_at_door:
            place(state, state.pool[index], True)
    strike_placed(state, first)


@kernel
def strike_placed(state: State, first: int) -> None:
    """Drop from the pool, from `first` on, the orders that are in a route again."""
    kept = first
    for index in range(first, state.desk.pooled):
        if state.spots[state.pool[index]].route == NONE:
            state.pool[kept] = state.pool[index]
            kept += 1
    state.desk.pooled = kept


@kernel
def _sample_unplaced(state: State) -> int:
    """Move a random few of the long-unplaced next to those just removed, and return where these start."""
    pool, chance = state.pool, state.search.chance
    end = state.desk.pooled_before
    first = max(end - RETRIED, 0)
    if first:
        for index in range(first, end):
            other = below(chance, index + 1)
            pool[index], pool[other] = pool[other], pool[index]
    return first


@kernel
def _sort_pool(state: State, first: int, move: int) -> None:
    pool, spots, chance = state.pool, state.spots, state.search.chance
    rule = uniform(chance)
    for index in range(first, state.desk.pooled):
        order = pool[index]
        point = state.points[order]
        if move == Move.INSERT_RELATED:
            key = _unrelatedness_to_routes(state, order)
        elif rule < 0.4:
            key = 0.0
        elif rule < 0.6:
            key = -point.kg - point.pickup_kg
        elif rule < 0.75:
            key = -point.depot_km
        elif rule < 0.8:
            key = point.depot_km
        elif rule < 0.9:
            key = point.freedom
        else:
            key = point.opens if rule < 0.95 else -point.opens
        spots[order].key = key = key + 1e-6 * uniform(chance)
        while index > first and spots[pool[index - 1]].key > key:
            pool[index] = pool[index - 1]
            index -= 1
        pool[index] = order


@kernel
def _unrelatedness_to_routes(state: State, order: int) -> float:
    least, near = NEVER, state.neighbours[order]
    for rank in range(min(len(near), 10)):
        if state.spots[near[rank]].route != NONE:
            least = min(least, unrelatedness(state, order, near[rank]))
    return least


@kernel
def _bring_most_regretted(state: State, first: int) -> None:
    """Swap into place `first` the order that loses most if it misses its best position."""
    pool, chosen, top = state.pool, first, -1.0
    end = min(first + MOST_REGRETTED, state.desk.pooled)
    if end - first < 2:
        return
    for index in range(first, end):
        best, second = quote(state, pool[index], False, 2)
        if second - best > top:
            chosen, top = index, second - best
    pool[first], pool[chosen] = pool[chosen], pool[first]
