"""Sum a route's halts forwards and backwards, so that `splice` can judge a change to it in constant time.

The time fields follow the concatenation rules of Savelsbergh (1992) and Vidal et al. (2013).
"""

from typing import NamedTuple

from engine.routing.core.roads import after_driving, slowdown
from engine.routing.core.state import NEVER, SLACK, UNLIKELY, Halt, Route, State
from engine.routing.core.values import driving_cost, lateness_value
from engine.search.compiled import kernel


class Call(NamedTuple):
    """A halt as it would be, with the load that it would add. The fields are those of `Halt`."""

    place: int
    duration: float
    ready: float
    due: float
    overdue: float
    drop_kg: float
    pickup_kg: float


@kernel
def set_halt(halt: Halt, first: int, call: Call) -> None:
    halt.first = first
    halt.place, halt.duration, halt.ready, halt.due, halt.overdue, halt.drop_kg, halt.pickup_kg = call


@kernel
def close_route(state: State, slot: int, halts: int) -> None:
    """Put the depot on either side of the `halts` that were gathered from index 1."""
    route = state.routes[slot]
    depot = state.fleets[route.fleet].depot
    call = Call(depot, 0.0, -NEVER, state.points[depot].closes, 0.0, 0.0, 0.0)
    route.last = halts + 1
    set_halt(state.halts[slot][0], 0, call)
    set_halt(state.halts[slot][route.last], route.length, call)


@kernel
def summarise(state: State, slot: int) -> bool:
    """Fill in the gathered halts. In a plain scenario that prices the route too. False where a limit is broken."""
    terms, route = state.terms, state.routes[slot]
    fleet = state.fleets[route.fleet]
    fits = _pass_times(state, slot) and route.parcels <= fleet.capacity_parcels
    kg_km, peak_kg = _pass_loads(state, slot) if terms.weighed else (0.0, route.kg)
    depart = _pass_durations(state, slot) if terms.timed else state.points[fleet.depot].opens
    route.halts_minutes = route.halts_finish - depart
    fits = fits and peak_kg <= fleet.capacity_kg + SLACK
    if not terms.rich:
        energy = route.halts_km * fleet.use_per_km + kg_km * fleet.use_per_km_kg
        route.feasible, route.depart, route.finish, route.km = fits, depart, route.halts_finish, route.halts_km
        route.cost = driving_cost(fleet, route.km, route.halts_minutes, energy) + route.side_cost
        route.co2 = energy * fleet.energy_co2 + route.side_co2
    return fits


@kernel
def _pass_times(state: State, slot: int) -> bool:
    terms, route, halts, km = state.terms, state.routes[slot], state.halts[slot], state.km
    pace, hard, last = state.fleets[route.fleet].pace, terms.hard, route.last
    # A vehicle that never waits keeps to the timetable that its departure gives it.
    clock = state.points[halts[0].place].opens if terms.waits or route.orders == 0 else route.depart
    halts[0].leaves, halts[0].km_so_far = clock, 0.0
    total_km, on_time = 0.0, True
    for index in range(1, last + 1):
        before, halt = halts[index - 1], halts[index]
        before.leg_km = leg_km = km[before.place][halt.place]
        halt.km_so_far = total_km = total_km + leg_km
        before.leg_pace = pace if hard else pace * slowdown(state, clock + leg_km * pace / 2)
        clock = after_driving(state, clock, leg_km * pace) if hard else clock + leg_km * before.leg_pace
        before.leg_min = clock - before.leaves
        if clock > halt.due + SLACK:
            on_time = on_time and not hard
            halt.overdue += clock - halt.due
            halt.due = clock
        halt.leaves = clock = max(clock + halt.duration, halt.ready)
    route.halts_km, route.halts_finish = total_km, clock
    halts[last].latest = latest = halts[last].due
    for index in range(last - 1, -1, -1):
        halt = halts[index]
        leave_by = after_driving(state, latest, -halt.leg_km * pace) if hard else latest - halt.leg_min
        halt.latest = latest = min(halt.due, leave_by - halt.duration)
    return on_time


@kernel
def _pass_loads(state: State, slot: int) -> tuple[float, float]:
    """Returns the kilogram-kilometres and the heaviest load."""
    route, halts = state.routes[slot], state.halts[slot]
    aboard, peak, kg_km = route.kg, route.kg, 0.0
    for index in range(route.last):
        halt = halts[index]
        halt.aboard_kg = aboard = aboard + halt.pickup_kg - halt.drop_kg
        halt.peak_kg_before = peak = max(peak, aboard)
        kg_km += aboard * halt.leg_km
    later = 0.0
    for index in range(route.last - 1, -1, -1):
        halts[index].peak_kg_after = later = max(later, halts[index].aboard_kg)
    return kg_km, peak


@kernel
def _pass_durations(state: State, slot: int) -> float:
    """Returns the departure that waits least, and among those the earliest."""
    route, halts = state.routes[slot], state.halts[slot]
    halts[0].busy_before, halts[0].depart_by = 0.0, halts[0].due
    for index in range(1, route.last + 1):
        before, halt = halts[index - 1], halts[index]
        minutes = before.leg_min
        halt.depart_by = min(before.depart_by, halt.due - before.busy_before - minutes)
        halt.busy_before = before.busy_before + minutes + halt.duration
    end = halts[route.last]
    end.busy_after, end.home_floor = 0.0, -NEVER
    for index in range(route.last - 1, -1, -1):
        halt, after = halts[index], halts[index + 1]
        onward = halt.leg_min + after.busy_after
        halt.busy_after, halt.home_floor = halt.duration + onward, max(after.home_floor, halt.ready + onward)
    return max(min(end.depart_by, route.halts_finish - end.busy_before), halts[0].leaves)


@kernel
def splice(state: State, slot: int, before: int, after: int, call: Call) -> float:
    """The value added by making `call` the only halt between two others; NEVER where that breaks a limit.

    Either the two are neighbours, or the call replaces the one halt between them, at the same place.
    """
    terms, aim, route, halts = state.terms, state.aim, state.routes[slot], state.halts[slot]
    fleet, previous, following = state.fleets[route.fleet], halts[before], halts[after]
    km_in, km_out = state.km_to[call.place][previous.place], state.km[call.place][following.place]
    exact = terms.hard or route.orders == 0  # an estimate can take the traffic as it is on the present leg
    arrives = (
        after_driving(state, previous.leaves, km_in * fleet.pace)
        if exact
        else previous.leaves + km_in * previous.leg_pace
    )
    leaves = max(arrives + call.duration, call.ready)
    goes_on = after_driving(state, leaves, km_out * fleet.pace) if exact else leaves + km_out * previous.leg_pace
    late_here, late_later = max(arrives - call.due, 0.0), max(goes_on - following.latest, 0.0)
    if terms.hard and max(late_here, late_later) > SLACK:
        return NEVER

    detour_km = km_in + km_out - (following.km_so_far - previous.km_so_far)
    value = fleet.value_per_km * detour_km + (fleet.value_fixed if route.orders == 0 else 0.0)
    if terms.weighed:
        heaviest = max(previous.peak_kg_before + call.drop_kg, halts[after - 1].peak_kg_after + call.pickup_kg)
        if heaviest > fleet.capacity_kg + SLACK:
            return NEVER
        kg_km = detour_km * previous.aboard_kg + call.drop_kg * (previous.km_so_far + km_in)
        value += fleet.value_per_kg_km * (kg_km + call.pickup_kg * (km_out + route.halts_km - following.km_so_far))
    if not terms.timed:
        return value

    to_call = previous.busy_before + arrives - previous.leaves
    to_next = to_call + call.duration + goes_on - leaves
    finish = max(goes_on + following.busy_after, following.home_floor)
    depart_by = min(previous.depart_by, call.due + late_here - to_call, following.latest + late_later - to_next)
    busy = to_next + following.busy_after
    minutes = max(busy, finish - depart_by)
    value += fleet.value_per_min * (minutes - route.halts_minutes) + aim.overrun * _overrun(state, route, finish)
    if terms.rich:
        was_late = halts[before + 1].overdue if after > before + 1 else 0.0
        cost = lateness_value(state, late_here + call.overdue - was_late) + lateness_value(state, late_later)
        more_busy = busy - halts[route.last].busy_before
        cost += terms.early_per_min * (minutes - route.halts_minutes - more_busy)
        cost += terms.decay_per_min * terms.value_per_kg * (call.drop_kg * to_call + previous.aboard_kg * more_busy)
        value += cost
        last_leg_min = goes_on - leaves + call.duration if after == route.last else _minutes_home(state, slot)
        if finish > state.points[fleet.depot].closes + SLACK or minutes - last_leg_min > terms.shelf_life + SLACK:
            value += UNLIKELY
    return value


@kernel
def _minutes_home(state: State, slot: int) -> float:
    """From the start of the last hand-over."""
    halt = state.halts[slot][state.routes[slot].last - 1]
    return halt.duration + halt.leg_min


@kernel
def _overrun(state: State, route: Route, finish: float) -> float:
    horizon = state.aim.horizon
    return max(finish - horizon, 0.0) - (max(route.halts_finish - horizon, 0.0) if route.orders else 0.0)
