"""Find where an order is best added: keep a shortlist by estimate, and in a rich scenario drive the best few."""

from engine.routing.core.family import AS_IS, QUICK, evaluate, scout
from engine.routing.core.overload import overload_charge
from engine.routing.core.routes import (
    adopt,
    can_carry,
    copy_route,
    count_vehicles,
    drives_each_step,
    locate_from,
    make_room,
    may_open,
    open_route,
    resurvey,
    set_task,
    touch,
)
from engine.routing.core.shifts import stray
from engine.routing.core.state import NEVER, NONE, UNLIKELY, Offer, State
from engine.routing.core.values import route_value, worth
from engine.search.chance import uniform
from engine.search.compiled import kernel
from engine.search.records import copy_rows

RICH_SHORTLIST = 12
FEASIBLE_TRIES = 2
RECHARGE_HOPE = 0.5  # the share of an offer's value that better charging stops might save
SHORTLIST_EFFORT = 2.0  # against 1 for scouting one order


@kernel
def propose(
    state: State, estimate: float, shared: float, slot: int, position: int, site: int, option: int, chain: int
) -> None:
    """Put an offer on the shortlist, if it belongs there."""
    desk, offers = state.desk, state.offers
    if (state.aim.overload_price or state.aim.pull) and estimate * desk.bias < desk.bar:
        route, point = state.routes[slot], state.points[desk.quoted]
        extra = overload_charge(state, route, point.kg, point.parcels) + state.aim.pull * stray(state, route, point)
        estimate, shared = estimate + extra, shared + extra
    if estimate >= NEVER / 2 or estimate * desk.bias >= desk.bar or uniform(state.search.chance) < desk.blink:
        return
    noise = desk.bias * (1 + desk.noise * (2 * uniform(state.search.chance) - 1) if desk.noise else 1.0)
    estimate = uniform(state.search.chance) if desk.scramble and estimate < UNLIKELY / 10 else estimate * noise
    if desk.offers == desk.shortlist and estimate >= offers[desk.offers - 1].estimate:
        return
    rank = min(desk.offers, desk.shortlist - 1)
    desk.offers = rank + 1
    while rank > 0 and offers[rank - 1].estimate > estimate:
        copy_rows(offers, rank, offers, rank - 1, 1)
        rank -= 1
    offer = offers[rank]
    offer.estimate, offer.noise, offer.shared, offer.route = estimate, noise, shared, slot
    offer.position, offer.site, offer.option, offer.chain = position, site, option, chain
    if desk.offers == desk.shortlist and not desk.scramble:
        desk.bar = offers[desk.offers - 1].estimate


@kernel
def candidate_slot(state: State, index: int, kg: float, parcels: int) -> int:
    """The routes in use, then a template for each fleet, by index. NONE for one that cannot take this load."""
    desk = state.desk
    if index < desk.span:
        slot = index
        if state.routes[slot].length == 0 or desk.only_fleet != NONE:
            return NONE
    else:
        slot = state.fleets[index - desk.span].template
        if desk.only_fleet not in (NONE, index - desk.span) or not may_open(state, index - desk.span):
            return NONE
    route = state.routes[slot]
    return slot if can_carry(state, route, kg, parcels) and route.length < len(state.tasks[slot]) else NONE


@kernel
def mark_near_routes(state: State, order: int, partners: int) -> None:
    """Those of the first so many partners that are in a route."""
    for partner in state.partners[order]:
        if partners and state.spots[partner].route != NONE:
            state.routes[state.spots[partner].route].mark, partners = state.desk.mark, partners - 1


@kernel
def is_near(state: State, slot: int) -> bool:
    """Whether `mark_near_routes` has marked it for this quote. A new route is near everything."""
    return slot >= state.terms.slots or state.routes[slot].mark == state.desk.mark


@kernel
def quote(state: State, order: int, at_door: bool, wanted: int) -> tuple[float, float]:
    """The values of the best offer and, if two are `wanted`, of the second. `accept` then takes the best."""
    desk, offers, looks_near = state.desk, state.offers, state.desk.looks_near
    desk.quoted, desk.shortlist = order, RICH_SHORTLIST if drives_each_step(state) else wanted
    is_exact = not (state.terms.rich or desk.noise or desk.scramble or desk.foresight)
    while True:
        desk.offers, desk.bar, desk.mark = 0, desk.allowance if is_exact else NEVER, desk.mark + 1
        state.search.run.effort += 1
        scout(state, order, at_door)
        has_joined = desk.offers > 0 and offers[0].route < state.terms.slots
        if has_joined or not desk.looks_near or desk.allowance < NEVER:
            break
        desk.looks_near = False
    desk.looks_near = looks_near
    if drives_each_step(state):
        state.search.run.effort += SHORTLIST_EFFORT
        return _drive_offers(state, order, wanted)
    if desk.offers == 0 or offers[0].estimate > UNLIKELY / 10:
        return NEVER, NEVER
    return offers[0].estimate, offers[1].estimate if desk.offers > 1 else NEVER


@kernel
def _drive_offers(state: State, order: int, wanted: int) -> tuple[float, float]:
    """First with each route's charging stops as they are, which is cheap; then with new ones, where those may win."""
    desk, offers, scratch = state.desk, state.offers, state.terms.scratch
    best, second, winner = NEVER, NEVER, 0
    for effort in range(AS_IS, QUICK + 1 if state.terms.recharges else QUICK):
        found = 0
        for rank in range(desk.offers):
            offer, bar = offers[rank], best if wanted == 1 else second
            if offer.estimate >= bar or found == FEASIBLE_TRIES:
                offer.estimate = NEVER
                continue
            slot = scratch + 1 if desk.winner == scratch else scratch
            copy_route(state, slot, offer.route)
            _add_task(state, slot, order, offer)
            trial, before = state.routes[slot], route_value(state, state.routes[offer.route]) - offer.shared
            evaluate(state, slot, effort, before + bar / offer.noise)
            value = (worth(state.aim, trial) - before) * offer.noise
            if not trial.feasible:
                battery = state.fleets[trial.fleet].usable_kwh < NEVER
                offer.estimate = max(offer.estimate, value - RECHARGE_HOPE * abs(value)) if battery else NEVER
                continue
            found, offer.estimate = found + 1, NEVER
            if value < best:
                best, second, winner, desk.winner = value, best, rank, slot
            else:
                second = min(second, value)
    copy_rows(offers, 0, offers, winner, 1)
    return best, second


@kernel
def _add_task(state: State, slot: int, order: int, offer: Offer) -> None:
    make_room(state, slot, offer.position, 1)
    set_task(state.tasks[slot][offer.position], order, offer.site, offer.option, offer.chain)
    route = state.routes[slot]
    route.orders += 1
    route.kg += state.points[order].kg
    route.parcels += state.points[order].parcels


@kernel
def accept(state: State, order: int) -> None:
    """Take the best offer of the last quote. The caller removes the order from the pool."""
    offer = state.offers[0]
    slot = offer.route
    if slot >= state.terms.slots:
        slot = open_route(state, state.routes[slot].fleet)
    before = route_value(state, state.routes[slot])
    added = NONE if drives_each_step(state) else offer.position
    if added == NONE:
        adopt(state, slot, state.desk.winner)
    else:
        touch(state, slot)
        _add_task(state, slot, order, offer)
    resurvey(state, slot, added)
    locate_from(state, slot, max(added, 0))
    if state.desk.allowance < NEVER:
        state.desk.allowance -= route_value(state, state.routes[slot]) - before + offer.shared
    if state.routes[slot].reliefs:
        count_vehicles(state)
