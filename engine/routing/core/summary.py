"""Sum a route's halts forwards and backwards, so that `splice` can judge a change to it in constant time.

The time fields follow the concatenation rules of Savelsbergh (1992) and Vidal et al. (2013).
"""

from typing import NamedTuple

from engine.routing.core.roads import after_driving, slowdown
from engine.routing.core.state import NEVER, NONE, SLACK, UNLIKELY, Fleet, Halt, Route, State
from engine.routing.core.values import driving_cost, lateness_value
from engine.search.compiled import kernel
from engine.search.records import copy_rows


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
def halt_from(state: State, slot: int, position: int) -> int:
    """The first halt whose tasks start at this position or later."""
    halts, low, high = state.halts[slot], 1, state.routes[slot].last
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if halts[middle].first < position else (low, middle)
    return low


@kernel
def note_new_task(state: State, slot: int, index: int, is_new_halt: bool) -> None:
    """Move the later halts on for a task that was added at halt `index`. The caller then sets that halt."""
    route, halts = state.routes[slot], state.halts[slot]
    if is_new_halt:
        copy_rows(halts, index + 1, halts, index, route.last + 1 - index)
        route.last += 1
    for later in range(index + 1, route.last + 1):
        halts[later].first += 1


@kernel
def summarise(state: State, slot: int, changed: int) -> bool:
    """Fill in the gathered halts. In a plain scenario that prices the route too. False where a limit is broken.

    `changed` is the only halt that differs from the last summary, or NONE where any may.
    """
    terms, route, halts = state.terms, state.routes[slot], state.halts[slot]
    fleet = state.fleets[route.fleet]
    fits = _pass_forwards(state, slot, max(changed, 1)) and route.parcels <= fleet.capacity_parcels
    _pass_backwards(state, slot, route.last - 1 if changed == NONE else changed)
    kg_km, route.peak_kg = _pass_loads(state, slot) if terms.weighed else (0.0, route.kg)
    end, depart = halts[route.last], state.points[fleet.depot].opens
    if terms.timed:  # the departure that waits least, and among those the earliest
        depart = max(min(end.depart_by, route.halts_finish - end.busy_before), halts[0].leaves)
    route.halts_minutes = route.halts_finish - depart
    route.halts_idle = route.halts_minutes - end.busy_before
    fits = fits and route.peak_kg <= fleet.capacity_kg + SLACK
    if not terms.rich:
        energy = route.halts_km * fleet.use_per_km + kg_km * fleet.use_per_km_kg
        route.feasible, route.depart, route.finish, route.km = fits, depart, route.halts_finish, route.halts_km
        route.cost = driving_cost(fleet, route.km, route.halts_minutes, energy) + route.side_cost
        route.co2 = energy * fleet.energy_co2 + route.side_co2
    return fits


@kernel
def _pass_forwards(state: State, slot: int, first: int) -> bool:
    """From halt `first` on. Returns whether those are on time."""
    terms, route, halts, km = state.terms, state.routes[slot], state.halts[slot], state.km
    pace, hard, traffic, start = state.fleets[route.fleet].pace, terms.hard, terms.traffic, halts[0]
    # A vehicle that never waits keeps to the timetable that its departure gives it.
    start.leaves = state.points[start.place].opens if terms.waits or route.orders == 0 else route.depart
    start.km_so_far, start.busy_before, start.depart_by = 0.0, 0.0, start.due
    before, on_time = halts[first - 1], True
    place, clock, total_km = before.place, before.leaves, before.km_so_far
    busy, depart_by = before.busy_before, before.depart_by
    for index in range(first, route.last + 1):
        before, halt = halts[index - 1], halts[index]
        leg_km, place = km[place][halt.place], halt.place
        leg_pace, minutes = pace, leg_km * pace
        if traffic and hard:
            minutes = after_driving(state, clock, minutes) - clock
        elif traffic:
            leg_pace = pace * slowdown(state, clock + minutes / 2)
            minutes = leg_km * leg_pace
        before.leg_km, before.leg_pace, before.leg_min = leg_km, leg_pace, minutes
        clock, busy = clock + minutes, busy + minutes
        if clock > halt.due + SLACK:
            on_time = on_time and not hard
            halt.overdue += clock - halt.due
            halt.due = clock
        halt.km_so_far = total_km = total_km + leg_km
        halt.depart_by = depart_by = min(depart_by, halt.due - busy)
        halt.busy_before = busy = busy + halt.duration
        halt.leaves = clock = max(clock + halt.duration, halt.ready)
    route.halts_km, route.halts_finish = total_km, clock
    return on_time


@kernel
def _pass_backwards(state: State, slot: int, last: int) -> None:
    """From halt `last` to the depot."""
    route, halts = state.routes[slot], state.halts[slot]
    pace, is_timed_exactly = state.fleets[route.fleet].pace, state.terms.hard and state.terms.traffic
    end, after = halts[route.last], halts[last + 1]
    end.latest, end.busy_after, end.home_floor = end.due, 0.0, -NEVER
    latest, busy, home_floor = after.latest, after.busy_after, after.home_floor
    for index in range(last, -1, -1):
        halt = halts[index]
        leave_by = after_driving(state, latest, -halt.leg_km * pace) if is_timed_exactly else latest - halt.leg_min
        onward = halt.leg_min + busy
        halt.latest = latest = min(halt.due, leave_by - halt.duration)
        halt.home_floor = home_floor = max(home_floor, halt.ready + onward)
        halt.busy_after = busy = halt.duration + onward


@kernel
def _pass_loads(state: State, slot: int) -> tuple[float, float]:
    """Returns the kilogram-kilometres and the heaviest load."""
    route, halts = state.routes[slot], state.halts[slot]
    aboard, peak, kg_km = route.kg, route.kg, 0.0
    for index in range(route.last):
        halt = halts[index]
        halt.aboard_kg = halt.peak_kg_after = aboard = aboard + (halt.pickup_kg - halt.drop_kg)
        kg_km += aboard * halt.leg_km
    if state.terms.collects:  # or else the load only falls
        later = 0.0
        for index in range(route.last):
            halt, mirrored = halts[index], halts[route.last - 1 - index]
            halt.peak_kg_before = peak = max(peak, halt.aboard_kg)
            mirrored.peak_kg_after = later = max(later, mirrored.aboard_kg)
    return kg_km, peak


@kernel
def least_value(route: Route, fleet: Fleet, detour_km: float, duration: float) -> float:
    """A quick bound on what `splice` gives for a new halt: its detour, and the time that waiting cannot absorb."""
    longer = max(detour_km * fleet.pace + duration - route.halts_idle, 0.0)
    return fleet.value_per_km * detour_km + fleet.value_per_min * longer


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
    if terms.collects:
        heaviest = max(previous.peak_kg_before + call.drop_kg, halts[after - 1].peak_kg_after + call.pickup_kg)
        if heaviest > fleet.capacity_kg + SLACK:
            return NEVER
    if terms.weighed:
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
