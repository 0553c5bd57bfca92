"""Make offers that take the vehicle itself to an order's door."""

from typing import NamedTuple

from engine.routing.core.offers import candidate_slot, propose
from engine.routing.core.routes import drives_each_step
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.summary import Call, least_value, splice
from engine.routing.core.values import door_minutes
from engine.search.compiled import kernel


class Door(NamedTuple):
    """What is the same for every gap of one route."""

    order: int
    slot: int
    minutes: float
    credit: float
    done: float  # the earliest that the vehicle can leave the door


@kernel
def scout_doors(state: State, order: int) -> None:
    desk, point = state.desk, state.points[order]
    desk.mark += 1  # the family may have marked routes for an end of its own
    looks_near = desk.looks_near and desk.only_fleet == NONE
    if looks_near:
        _scout_near(state, order)
    for index in range(desk.span if looks_near else 0, desk.span + len(state.fleets)):
        slot = candidate_slot(state, index, point.kg, point.parcels)
        if slot != NONE and state.fleets[state.routes[slot].fleet].to_doors:
            door = _door(state, order, slot)
            for gap in range(state.routes[slot].last):
                if state.terms.hard and state.halts[slot][gap].leaves > point.closes + SLACK:
                    break
                _offer_gap(state, door, gap)


@kernel
def _scout_near(state: State, order: int) -> None:
    """The gaps on either side of its partners, and the first and last of their routes, which are often long."""
    point, mark = state.points[order], state.desk.mark
    for partner in state.partners[order]:
        spot = state.spots[partner]
        if spot.route == NONE:
            continue
        route = state.routes[spot.route]
        if route.mark != mark:
            has_room = candidate_slot(state, spot.route, point.kg, point.parcels) != NONE
            route.mark, route.has_room = mark, has_room and state.fleets[route.fleet].to_doors
            if route.has_room:
                door = _door(state, order, spot.route)
                for gap in (0, route.last - 1):
                    _offer_gap(state, door, gap)
        halts = state.halts[spot.route]
        if route.has_room and not halts[spot.halt - 1].mark == halts[spot.halt].mark == mark:
            door = _door(state, order, spot.route)
            for gap in (spot.halt - 1, spot.halt):
                _offer_gap(state, door, gap)


@kernel
def _door(state: State, order: int, slot: int) -> Door:
    route, point = state.routes[slot], state.points[order]
    fleet = state.fleets[route.fleet]
    # Where the halts leave out the chargers, a new door may yet lie on the way to one.
    credit = fleet.value_per_km * max(route.km - route.halts_km, 0.0) if drives_each_step(state) else 0.0
    if route.orders == 0:
        credit = (
            state.aim.rebate * fleet.value_per_km * (state.km_to[order][fleet.depot] + state.km[order][fleet.depot])
        )
    minutes = door_minutes(fleet, point)
    return Door(order, slot, minutes, credit, point.opens + minutes if state.terms.waits else -NEVER)


@kernel
def _offer_gap(state: State, door: Door, gap: int) -> None:
    """Most gaps fail this quick bound."""
    before, after, point = state.halts[door.slot][gap], state.halts[door.slot][gap + 1], state.points[door.order]
    if before.mark == state.desk.mark:
        return
    before.mark = state.desk.mark
    detour_km = state.km_to[door.order][before.place] + state.km[door.order][after.place] - before.leg_km
    late = max(before.leaves - point.closes, door.done - after.latest, SLACK) - SLACK
    per_late_min = NEVER * NEVER if state.terms.hard else state.terms.late_per_min
    route = state.routes[door.slot]
    least = least_value(route, state.fleets[route.fleet], detour_km, door.minutes)
    if least - door.credit + per_late_min * late < state.desk.bar:
        _price_gap(state, door, gap)


@kernel
def _price_gap(state: State, door: Door, gap: int) -> None:
    terms, desk, route, point = state.terms, state.desk, state.routes[door.slot], state.points[door.order]
    before = state.halts[door.slot][gap]
    call = Call(door.order, door.minutes, door.done, point.closes, 0.0, point.kg, point.pickup_kg)
    estimate = splice(state, door.slot, gap, gap + 1, call) - door.credit
    if not terms.waits and route.orders:
        estimate += terms.early_per_min * max(point.opens - before.leaves, 0.0)
    if estimate < desk.bar:
        propose(state, estimate, 0.0, door.slot, state.halts[door.slot][gap + 1].first, door.order, NONE, 0)
