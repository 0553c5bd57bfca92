"""Operators that take orders out of their routes: string removal, and those of Li et al. (2025, section 3.3)."""

from engine.routing.core.moves import Move
from engine.routing.core.routes import take, take_tasks
from engine.routing.core.state import NEVER, NONE, State
from engine.search.chance import below, uniform
from engine.search.compiled import kernel

MEAN_REMOVED = 10.0
LONGEST_STRING = 10.0
MEAN_SHORT, SHORT_STRING, SKIP_CHANCE = 6.0, 3.0, 0.3
SPLIT_CHANCE = 0.5
SPLIT_GROWTH = 0.9  # the chance that the part kept inside a split string grows by one more
TOURNAMENT = 8
LARGEST_ROUTE_REMOVED = 60


@kernel
def remove(state: State, move: int) -> None:
    """Take orders to the pool, around `desk.seed` where the operator has a centre. The caller sweeps."""
    if move in (Move.REMOVE_STRINGS.value, Move.REMOVE_SHORT_STRINGS.value):
        _remove_strings(state, move == Move.REMOVE_SHORT_STRINGS)
    elif move == Move.REMOVE_ROUTE:
        remove_small_route(state, LARGEST_ROUTE_REMOVED)
    else:
        take(state, state.desk.seed)
        for _ in range(below(state.search.chance, int(min(1.5 * MEAN_REMOVED, state.terms.orders)))):
            _remove_keenest(state, move)


@kernel
def _remove_strings(state: State, are_short: bool) -> None:
    """Christiaens and Vanden Berghe (2020): a run of tasks from each of a few routes that pass the seed.

    Short strings may come from the same route, which can pass a neighbourhood several times.
    """
    chance, desk = state.search.chance, state.desk
    routes = 0
    for used in state.used:
        routes += used
    longest = min(
        SHORT_STRING if are_short else LONGEST_STRING, max((state.terms.orders - desk.pooled) / max(routes, 1), 1.0)
    )
    strings = int(1 + uniform(chance) * (4 * (MEAN_SHORT if are_short else MEAN_REMOVED) / (1 + longest) - 1))
    for order in state.neighbours[desk.seed]:
        slot, position = state.spots[order].route, state.spots[order].position
        if slot == NONE or (uniform(chance) < SKIP_CHANCE if are_short else state.routes[slot].stale):
            continue
        size = state.routes[slot].length
        length, kept = int(1 + uniform(chance) * min(size, longest)), 0
        if 1 < length < size and uniform(chance) < SPLIT_CHANCE:
            kept = 1
            while length + kept < size and uniform(chance) < SPLIT_GROWTH:
                kept += 1
        lowest, highest = max(position - length - kept + 1, 0), min(position, size - length - kept)
        first = lowest + below(chance, highest - lowest + 1)
        cut = first + 1 + below(chance, length - 1)
        take_tasks(state, slot, first, cut)
        take_tasks(state, slot, cut + kept, first + length + kept)
        strings -= 1
        if strings == 0:
            break


@kernel
def near_seed(state: State, by_helper: bool) -> int:
    """The nearest order that is served by a drone or robot, or the nearest that is not; NONE without one."""
    for order in state.neighbours[state.desk.seed]:
        spot = state.spots[order]
        if spot.route != NONE and (state.tasks[spot.route][spot.position].chain > 0) == by_helper:
            return order
    return NONE


@kernel
def remove_small_route(state: State, largest: int) -> None:
    """Empty a route that serves few orders, if one has at most `largest`."""
    chosen, least = NONE, NEVER
    for slot in range(state.desk.span):
        orders = state.routes[slot].orders
        key = orders * (1 + uniform(state.search.chance))
        if 0 < orders <= largest and key < least:
            chosen, least = slot, key
    if chosen != NONE:
        tasks = state.tasks[chosen]
        take_tasks(state, chosen, 0, state.routes[chosen].length)
        state.desk.seed = max(tasks[0].order, 0)


@kernel
def _remove_keenest(state: State, move: int) -> None:
    """Take the keenest of a few orders drawn at random, which ranks them without a sort."""
    chance, near = state.search.chance, state.neighbours[state.desk.seed]
    chosen, top = NONE, -NEVER
    for _ in range(1 if move == Move.REMOVE_RANDOM else TOURNAMENT):
        order = near[below(chance, len(near))] if move == Move.REMOVE_RELATED else below(chance, state.terms.orders)
        if state.spots[order].route != NONE:
            keenness = _keenness(state, move, order)
            if keenness > top:
                chosen, top = order, keenness
    if chosen != NONE:
        take(state, chosen)


@kernel
def _keenness(state: State, move: int, order: int) -> float:
    if move == Move.REMOVE_RELATED:
        return -unrelatedness(state, state.desk.seed, order)
    if move == Move.REMOVE_FLEXIBLE:
        return state.points[order].freedom
    spot = state.spots[order]
    route, tasks = state.routes[spot.route], state.tasks[spot.route]
    depot, site = state.fleets[route.fleet].depot, tasks[spot.position].site
    if move == Move.REMOVE_FARTHEST:
        return state.km[depot if site == order else site][order]
    before = tasks[spot.position - 1].site if spot.position else depot
    after = tasks[spot.position + 1].site if spot.position + 1 < route.length else depot
    detour_km = state.km[before][site] + state.km[site][after] - state.km[before][after]
    return detour_km + 0.1 * state.km[site][order]  # a drone or robot's km costs about a tenth of a vehicle's


@kernel
def unrelatedness(state: State, one: int, other: int) -> float:
    """Li's eq. 36, in minutes: how far apart two orders are in place, in time and in the service they accept."""
    a, b = state.points[one], state.points[other]
    day_ends = state.points[state.fleets[0].depot].closes
    apart = abs(a.opens - b.opens) + abs(min(a.closes, day_ends) - min(b.closes, day_ends))
    differences = int(a.may_walk != b.may_walk) + int(a.may_have_door != b.may_have_door)
    return state.km[one][other] * state.fleets[0].pace * (1 + 0.5 * differences) + 0.05 * apart
