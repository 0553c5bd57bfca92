"""Price an order at a site: as a walker's hand-over, or as one trip of a drone or robot."""

from engine.routing.core.offers import propose
from engine.routing.core.routes import set_task
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.summary import Call, least_value, splice
from engine.routing.hubs.halts import chain_end, fold
from engine.routing.hubs.scouting import OFFER_HALT, OFFER_NEW_HALT
from engine.routing.hubs.state import Hubs
from engine.search.compiled import kernel

FOLD_EFFORT = 0.02


@kernel
def _way_value(state: State, slot: int, option: int, chains: int) -> float:
    """Of the way itself, and of one more helper if `chains` at one halt is more than the route has."""
    way, aim = state.family.ways[option], state.aim
    cost = way.cost + (state.family.carriers.helper_cost if chains > state.routes[slot].helpers else 0.0)
    return cost + aim.co2 * way.co2


@kernel
def _guest_call(state: State, slot: int, first: int, end: int, position: int) -> Call:
    call, point = fold(state, slot, first, end, position), state.points[state.family.guest.order]
    state.search.run.effort += FOLD_EFFORT * (1 + end - first)
    due = -NEVER if state.terms.hard and call.overdue > SLACK else call.due
    return Call(call.place, call.duration, call.ready, due, call.overdue, point.kg, point.pickup_kg)


@kernel
def _foreseen(state: State, slot: int, option: int, longer: float) -> float:
    """The first long trip at a halt adds all its time and the next adds none, so greed alone never starts one."""
    way, route = state.family.ways[option], state.routes[slot]
    if way.walks or not state.desk.foresight:
        return 0.0
    share = (way.out_min + way.stay_min + way.back_min) / max(route.helpers, 1)
    return state.desk.foresight * state.fleets[route.fleet].value_per_min * (share - longer)


@kernel
def _join(state: State, slot: int, halt: int, position: int, value: float) -> None:
    if value < state.desk.bar:
        halts, guest = state.halts[slot], state.family.guest
        call = _guest_call(state, slot, halts[halt].first, halts[halt + 1].first, position)
        value += splice(state, slot, halt - 1, halt + 1, call)
        value += _foreseen(state, slot, guest.option, call.duration - halts[halt].duration)
        propose(state, value, 0.0, slot, position, guest.site, guest.option, guest.chain)


@OFFER_HALT.of(Hubs)
def _offer_halt(state: State, slot: int, halt: int, order: int) -> None:
    place = state.halts[slot][halt].place
    site = state.family.sites[place]
    if site.walk_way != NONE:
        set_task(state.family.guest, order, place, site.walk_way, 0)
        _join(state, slot, halt, state.halts[slot][halt].first, _way_value(state, slot, site.walk_way, 0))
    if site.helper_way != NONE:
        _join_by_helper(state, slot, halt, order, site.helper_way)


@kernel
def _join_by_helper(state: State, slot: int, halt: int, order: int, option: int) -> None:
    """As one more trip of a helper that works here, at any turn, or as the first trip of another."""
    carriers, halts, tasks, guest = state.family.carriers, state.halts[slot], state.tasks[slot], state.family.guest
    value, point = _way_value(state, slot, option, 0), state.points[order]
    if value >= state.desk.bar or (
        state.terms.hard
        and (halts[halt - 1].leaves > point.closes + SLACK or halts[halt + 1].latest < point.opens - SLACK)
    ):
        return
    first, end, chains, top = halts[halt].first, halts[halt + 1].first, 0, 0
    while first < end:
        chain, last = tasks[first].chain, chain_end(tasks, first, end)
        chains, top = chains + (chain > 0), max(top, chain)
        if chain and last - first < carriers.most_trips:
            set_task(guest, order, halts[halt].place, option, chain)
            for position in range(first if carriers.has_windows else last, last + 1):
                if _in_time_order(state, slot, first, last, position, order):
                    _join(state, slot, halt, position, value)
        first = last
    if chains < carriers.helpers:
        set_task(guest, order, halts[halt].place, option, top + 1)
        _join(state, slot, halt, end, _way_value(state, slot, option, chains + 1))


@kernel
def _in_time_order(state: State, slot: int, first: int, last: int, position: int, order: int) -> bool:
    if not state.terms.hard:
        return True
    tasks, points = state.tasks[slot], state.points
    if position > first and points[tasks[position - 1].order].opens > points[order].closes + SLACK:
        return False
    return position == last or points[order].opens <= points[tasks[position].order].closes + SLACK


@OFFER_NEW_HALT.of(Hubs)
def _offer_new_halt(state: State, slot: int, order: int, option: int) -> None:
    carriers, way, route, desk = state.family.carriers, state.family.ways[option], state.routes[slot], state.desk
    chain, site = int(not way.walks), state.family.sites[way.site]
    shared = carriers.locker_cost + state.aim.co2 * carriers.locker_co2
    shared = shared if site.is_locker and site.orders == 0 else 0.0
    fleet, halts = state.fleets[route.fleet], state.halts[slot]
    value = _way_value(state, slot, option, chain) + shared
    if chain > carriers.helpers or (value + (0.0 if route.orders else fleet.value_fixed)) * desk.bias >= desk.bar:
        return
    set_task(state.family.guest, order, way.site, option, chain)
    call = _guest_call(state, slot, 0, 0, 0)
    value += _foreseen(state, slot, option, call.duration)
    km_from, km_to = state.km[way.site], state.km_to[way.site]
    for gap in range(route.last):
        if state.terms.hard and halts[gap].leaves > call.due + SLACK:
            break
        if state.terms.hard and halts[gap + 1].latest < call.ready - SLACK:
            continue
        detour_km = km_to[halts[gap].place] + km_from[halts[gap + 1].place] - halts[gap].leg_km
        if (value + least_value(route, fleet, detour_km, call.duration)) * desk.bias < desk.bar:
            propose(
                state,
                value + splice(state, slot, gap, gap + 1, call),
                shared,
                slot,
                halts[gap + 1].first,
                way.site,
                option,
                chain,
            )
