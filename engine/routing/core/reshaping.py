"""Operators that change the shape of whole routes, which small removals do only slowly, if at all."""

from engine.routing.core.moves import Move
from engine.routing.core.roads import after_driving
from engine.routing.core.routes import can_carry, copy_route, locate, may_open, touch
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.values import lateness_value
from engine.search.chance import below, uniform
from engine.search.compiled import kernel
from engine.search.records import copy_rows

NEARBY = 7
OVERLOOK = 0.2
WHOLE_ROUTE_CHANCE = 0.2


@kernel
def reshape(state: State, move: int) -> None:
    """Work near `desk.seed`, where the removal has made room. The caller sweeps."""
    if move == Move.CHANGE_VEHICLE:
        _change_vehicle(state)
    else:
        _relink(state, move == Move.REVERSE)


@kernel
def _relink(state: State, within_route: bool) -> None:
    """Make the best new link between two nearby halts, by reversing the stretch between or by swapping tails."""
    near, spots, chance = state.neighbours[state.desk.seed], state.spots, state.search.chance
    count = min(len(near), NEARBY + state.desk.pooled)
    least, chosen = NEVER, (NONE, 0, 0, 0)
    for one in range(count):
        slot = spots[near[one]].route
        if slot == NONE:
            continue
        cut = spots[near[one]].halt
        for two in range(count):
            other = spots[near[two]].route
            if other == NONE or (other == slot) != within_route:
                continue
            joined = spots[near[two]].halt
            value = (
                _reversal_km(state, slot, cut, joined) if within_route else _swap_value(state, slot, cut, other, joined)
            )
            if value < least and uniform(chance) > OVERLOOK:
                least, chosen = value, (slot, cut, other, joined)
    state.search.run.effort += 2
    slot, cut, other, joined = chosen
    if slot == NONE:
        return
    if not within_route:
        _swap_tails(state, slot, state.halts[slot][cut + 1].first, other, state.halts[other][joined].first)
    elif uniform(chance) < WHOLE_ROUTE_CHANCE and _may_reverse(state, slot, 0, state.routes[slot].last - 1):
        _reverse(state, slot, 0, state.routes[slot].last - 1)
    else:
        _reverse(state, slot, cut, joined)


@kernel
def _swap_value(state: State, slot: int, cut: int, other: int, joined: int) -> float:
    """The value added if halt `cut` goes on to the other route's halt `joined`, and that route takes over the rest."""
    route, partner = state.routes[slot], state.routes[other]
    fleet, other_fleet = state.fleets[route.fleet], state.fleets[partner.fleet]
    a, after_a, before_b, b = (
        state.halts[slot][cut],
        state.halts[slot][cut + 1],
        state.halts[other][joined - 1],
        state.halts[other][joined],
    )
    one, two = state.km[a.place][b.place], state.km[before_b.place][after_a.place]
    late = max(after_driving(state, a.leaves, one * fleet.pace) - b.latest, 0.0)
    other_late = max(after_driving(state, before_b.leaves, two * other_fleet.pace) - after_a.latest, 0.0)
    if fleet.is_own != other_fleet.is_own or (state.terms.hard and max(late, other_late) > SLACK):
        return NEVER
    if max(after_a.first + partner.length - b.first, b.first + route.length - after_a.first) > len(state.tasks[slot]):
        return NEVER
    lateness = lateness_value(state, late) + lateness_value(state, other_late)
    return fleet.value_per_km * (one + two - a.leg_km - before_b.leg_km) + lateness


@kernel
def _swap_tails(state: State, slot: int, cut: int, other: int, other_cut: int) -> None:
    route, partner, spare = state.routes[slot], state.routes[other], state.tasks[state.terms.scratch]
    tail, other_tail = route.length - cut, partner.length - other_cut
    (kg, parcels), (other_kg, other_parcels) = _load_from(state, slot, cut), _load_from(state, other, other_cut)
    if not (
        can_carry(state, route, other_kg - kg, other_parcels - parcels)
        and can_carry(state, partner, kg - other_kg, parcels - other_parcels)
    ):
        return
    touch(state, slot)
    touch(state, other)
    copy_rows(spare, 0, state.tasks[slot], cut, tail)
    copy_rows(state.tasks[slot], cut, state.tasks[other], other_cut, other_tail)
    copy_rows(state.tasks[other], other_cut, spare, 0, tail)
    route.length, partner.length = cut + other_tail, other_cut + tail
    locate(state, slot)
    locate(state, other)


@kernel
def _load_from(state: State, slot: int, first: int) -> tuple[float, int]:
    """In kg and in parcels."""
    kg, parcels = 0.0, 0
    for position in range(first, state.routes[slot].length):
        if state.tasks[slot][position].order != NONE:
            point = state.points[state.tasks[slot][position].order]
            kg, parcels = kg + point.kg, parcels + point.parcels
    return kg, parcels


@kernel
def _reversal_km(state: State, slot: int, cut: int, joined: int) -> float:
    if joined <= cut + 1 or not _may_reverse(state, slot, cut, joined):
        return NEVER
    halts = state.halts[slot]
    new_km = state.km[halts[cut].place][halts[joined].place] + state.km[halts[cut + 1].place][halts[joined + 1].place]
    return new_km - halts[cut].leg_km - halts[joined].leg_km


@kernel
def _may_reverse(state: State, slot: int, cut: int, joined: int) -> bool:
    """False where the windows at the two ends of the stretch plainly forbid it."""
    halts = state.halts[slot]
    return not state.terms.hard or max(halts[joined].ready, halts[joined - 1].ready) <= halts[cut + 1].due


@kernel
def _reverse(state: State, slot: int, cut: int, joined: int) -> None:
    """Visit the halts after `cut`, up to `joined`, backwards. Within a halt the tasks keep their order."""
    touch(state, slot)
    scratch, halts = state.terms.scratch, state.halts[slot]
    copy_route(state, scratch, slot)
    position = halts[cut + 1].first
    for index in range(joined, cut, -1):
        count = halts[index + 1].first - halts[index].first
        copy_rows(state.tasks[slot], position, state.tasks[scratch], halts[index].first, count)
        position += count
    locate(state, slot)


@kernel
def _change_vehicle(state: State) -> None:
    """Give a route another type of vehicle or another depot: a spare one, or else that of another route."""
    chance = state.search.chance
    slot = NONE
    for order in state.neighbours[state.desk.seed]:
        slot = state.spots[order].route
        if slot != NONE:
            break
    if slot == NONE or len(state.fleets) == 1:
        return
    route = state.routes[slot]
    wanted = (route.fleet + 1 + below(chance, len(state.fleets) - 1)) % len(state.fleets)
    old, new = state.fleets[route.fleet], state.fleets[wanted]
    if old.is_own != new.is_own:
        return
    state.used[old.type] -= 1
    if not may_open(state, wanted):
        other = below(chance, state.desk.span)
        if state.routes[other].length == 0 or state.routes[other].fleet != wanted:
            return
        touch(state, other)
        state.routes[other].fleet = route.fleet
    touch(state, slot)
    route.fleet = wanted
