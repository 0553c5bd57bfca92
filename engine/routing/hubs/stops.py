"""Operators on whole stops (Li et al. 2025, sections 3.2–3.4)."""

from enum import IntEnum

from engine.routing.core.insertion import NOISE, place, strike_placed
from engine.routing.core.loop import CONSTRUCT, apply_shared, resume_routes
from engine.routing.core.moves import FIRST_INSERTION, FIRST_OF_FAMILY
from engine.routing.core.offers import candidate_slot
from engine.routing.core.overload import overload_charge
from engine.routing.core.routes import locate, make_room, open_route, survey, sweep, take, take_tasks, touch
from engine.routing.core.state import NEVER, NONE, State
from engine.routing.core.summary import Call, splice
from engine.routing.hubs.balancing import balance
from engine.routing.hubs.halts import call_of
from engine.routing.hubs.shifting import shift_halt
from engine.routing.hubs.state import Hubs
from engine.search.chance import below, uniform
from engine.search.compiled import kernel
from engine.search.records import copy_rows
from engine.search.state import APPLY, RESUME

MOST_GATHERED = 40
STAY_CLOSED_CHANCE = 0.7


class StopMove(IntEnum):
    CLEAR_AROUND = FIRST_OF_FAMILY
    CLOSE_RANDOM = FIRST_OF_FAMILY + 1
    CLOSE_SLOWEST = FIRST_OF_FAMILY + 2
    LIFT = FIRST_OF_FAMILY + 3
    OPEN_ON_DEMAND = FIRST_OF_FAMILY + 4
    OPEN_GREEDY = FIRST_OF_FAMILY + 5
    OPEN_NOISY = FIRST_OF_FAMILY + 6
    SHIFT = FIRST_OF_FAMILY + 7


@RESUME.of(Hubs)
@kernel
def resume_hubs(state: State) -> None:
    """The first plan serves each order from the best-scoring stop that covers it, where a vehicle out already can."""
    carriers, aim = state.family.carriers, state.aim
    if state.desk.pending == CONSTRUCT:
        for fleet in state.fleets:
            survey(state, fleet.template)
        for index in range(state.desk.pooled):
            order, allowed = state.pool[index], aim.max_vehicles
            carriers.only_site, aim.max_vehicles = state.family.sites[order].first_site, 0
            if carriers.only_site != NONE:
                place(state, order, False)
            carriers.only_site, aim.max_vehicles = NONE, allowed
            place(state, order, False)
    resume_routes(state)


@APPLY.of(Hubs)
def _apply(state: State, move: int) -> None:
    carriers = state.family.carriers
    if move == StopMove.SHIFT:
        shift_halt(state)
        sweep(state)
    else:
        apply_hubs(state, move)
    if FIRST_INSERTION <= move < FIRST_OF_FAMILY and carriers.most_trips > 1 and not carriers.has_windows:
        balance(state)


@kernel
def apply_hubs(state: State, move: int) -> None:
    carriers = state.family.carriers
    if move < FIRST_OF_FAMILY:
        apply_shared(state, move)
        if move >= FIRST_INSERTION:
            carriers.closed_site = NONE
    elif move >= StopMove.OPEN_ON_DEMAND:
        state.desk.noise = NOISE if move == StopMove.OPEN_NOISY else 0.0
        if carriers.lifted:
            _set_down(state)
        elif move != StopMove.OPEN_ON_DEMAND or carriers.wanted_site != NONE:
            _open_stop(state)
        carriers.wanted_site = NONE
    else:
        if move == StopMove.CLEAR_AROUND:
            _clear_around_stop(state)
        else:
            _remove_stop(state, move)
        sweep(state)


@kernel
def _clear_around_stop(state: State) -> None:
    """Take the orders that one of the seed's sites could serve, so that it can open with a full share of them."""
    sites, ways, seed = state.family.sites, state.family.ways, state.desk.seed
    if sites[seed].first_way == sites[seed].end_way:
        return
    wanted = ways[sites[seed].first_way + below(state.search.chance, sites[seed].end_way - sites[seed].first_way)].site
    left = 2 + below(state.search.chance, MOST_GATHERED)
    for order in state.neighbours[seed]:
        for option in range(sites[order].first_way, sites[order].end_way):
            if ways[option].site == wanted and left:
                take(state, order)
                left -= 1
                break
    state.family.carriers.wanted_site = wanted


@kernel
def _remove_stop(state: State, move: int) -> None:
    slot, index = _slowest_halt(state) if move == StopMove.CLOSE_SLOWEST else _halt_near_seed(state)
    if slot == NONE:
        return
    carriers, route, halts, tasks = state.family.carriers, state.routes[slot], state.halts[slot], state.tasks[slot]
    first, end = halts[index].first, halts[index + 1].first
    if move == StopMove.LIFT:
        touch(state, slot)
        carriers.lifted, carriers.lifted_from, carriers.lifted_after = end - first, slot, halts[index - 1].place
        copy_rows(state.tasks[state.terms.scratch], 0, tasks, first, end - first)
        state.routes[state.terms.scratch].fleet = route.fleet
        copy_rows(tasks, first, tasks, end, route.length - end)
        route.length -= end - first
    else:
        take_tasks(state, slot, first, end)
        if uniform(state.search.chance) < STAY_CLOSED_CHANCE:
            carriers.closed_site = halts[index].place


@kernel
def _halt_near_seed(state: State) -> tuple[int, int]:
    near = state.neighbours[state.desk.seed]
    for rank in range(below(state.search.chance, len(near)) // 4, len(near)):
        order = near[rank]
        if state.spots[order].route != NONE:
            return state.spots[order].route, state.spots[order].halt
    return NONE, 0


@kernel
def _slowest_halt(state: State) -> tuple[int, int]:
    """The one that takes longest for each order, give or take some luck."""
    chosen, top = (NONE, 0), -1.0
    for slot in range(state.desk.span):
        halts = state.halts[slot]
        for index in range(1, state.routes[slot].last):
            halt = halts[index]
            minutes = max(halt.duration, halt.ready - halt.due) / (halts[index + 1].first - halt.first)
            minutes *= 0.2 + uniform(state.search.chance)
            if minutes > top:
                chosen, top = (slot, index), minutes
    return chosen


@kernel
def _set_down(state: State) -> None:
    """Put the lifted halt, customers and all, at its cheapest position but the old one."""
    carriers, scratch = state.family.carriers, state.terms.scratch
    count, carriers.lifted = carriers.lifted, 0
    lifted = state.tasks[scratch]
    kg, pickup_kg, parcels = 0.0, 0.0, 0
    for position in range(count):
        point = state.points[lifted[position].order]
        kg, pickup_kg, parcels = kg + point.kg, pickup_kg + point.pickup_kg, parcels + point.parcels
    times = call_of(state, scratch, 0, count)
    call = Call(times.place, times.duration, times.ready, times.due, times.overdue, kg, pickup_kg)
    slot, position = _cheapest_gap(state, call, parcels, count)
    if slot == NONE:
        for position in range(count):
            take(state, lifted[position].order)
    else:
        slot = open_route(state, state.routes[slot].fleet) if slot >= state.terms.slots else slot
        touch(state, slot)
        make_room(state, slot, position, count)
        copy_rows(state.tasks[slot], position, lifted, 0, count)
        locate(state, slot)
    sweep(state)


@kernel
def _cheapest_gap(state: State, call: Call, parcels: int, count: int) -> tuple[int, int]:
    carriers, type = state.family.carriers, state.fleets[state.routes[state.terms.scratch].fleet].type
    chosen, least = (NONE, 0), NEVER / 8
    for index in range(state.desk.span + len(state.fleets)):
        slot = candidate_slot(state, index, call.drop_kg, parcels)
        if slot == NONE or state.fleets[state.routes[slot].fleet].type != type:
            continue
        route, halts, halts_here = state.routes[slot], state.halts[slot], False
        for halt in range(1, route.last):
            halts_here = halts_here or halts[halt].place == call.place
        if halts_here or route.length + count > len(state.tasks[slot]):
            continue
        charge = overload_charge(state, route, call.drop_kg, parcels)
        for gap in range(route.last):
            value = splice(state, slot, gap, gap + 1, call) + charge
            value *= 1 + state.desk.noise * (2 * uniform(state.search.chance) - 1)
            if value < least and not (slot == carriers.lifted_from and halts[gap].place == carriers.lifted_after):
                chosen, least = (slot, halts[gap + 1].first), value
    return chosen


@kernel
def _open_stop(state: State) -> None:
    """Open the halt that costs least for each pooled order that it could serve, by putting one of them there."""
    carriers, desk = state.family.carriers, state.desk
    fresh = desk.pooled - desk.pooled_before
    if fresh == 0:
        return
    _count_demand(state, 1)
    carriers.opening, carriers.only_site = True, carriers.wanted_site
    place(state, state.pool[desk.pooled_before + below(state.search.chance, fresh)], False)
    carriers.opening, carriers.only_site = False, NONE
    _count_demand(state, -1)
    strike_placed(state, desk.pooled_before)


@kernel
def _count_demand(state: State, step: int) -> None:
    sites, ways = state.family.sites, state.family.ways
    for index in range(state.desk.pooled_before, state.desk.pooled):
        customer = sites[state.pool[index]]
        for option in range(customer.first_way, customer.end_way):
            sites[ways[option].site].demand += step
