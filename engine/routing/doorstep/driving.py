"""Follow a route from door to door, with its windows, load, battery and cold chain."""

import math

from engine.routing.core.delays import meet_window, no_delays, outcome_of, with_deadline, with_kink
from engine.routing.core.doors import scout_doors
from engine.routing.core.family import AMEND, DRIVE, GATHER, SCOUT, Outcome
from engine.routing.core.roads import after_driving, leg_energy
from engine.routing.core.routes import set_task
from engine.routing.core.state import NEVER, NONE, SLACK, Point, State, Terms
from engine.routing.core.summary import Call, close_route, halt_from, note_new_task, set_halt
from engine.routing.core.values import door_minutes, driving_cost
from engine.routing.doorstep.state import Doorstep
from engine.search.compiled import kernel

TOP_UP_ROUNDS = 30
SERIES_LIMIT = 0.1  # below it, a short series for 1 − exp(−x) is right to 1e-12 and much quicker


@GATHER.of(Doorstep)
def _gather(state: State, slot: int) -> None:
    """Each door is a halt. Under hard windows chargers are left out, so that the halts bound any way of charging."""
    route, tasks, halts, points = state.routes[slot], state.tasks[slot], state.halts[slot], state.points
    fleet, waits, hard = state.fleets[route.fleet], state.terms.waits, state.terms.hard
    if state.terms.recharges and fleet.usable_kwh == NEVER:  # a truck may have taken over from a van
        strip_chargers(state, slot)
    count, orders, kg, parcels = 0, 0, 0.0, 0
    for position in range(route.length):
        task, point = tasks[position], points[tasks[position].site]
        if task.order == NONE and hard:
            continue
        minutes = task.charge_min if task.order == NONE else door_minutes(fleet, point)
        count, orders, kg, parcels = count + 1, orders + (task.order != NONE), kg + point.kg, parcels + point.parcels
        set_halt(halts[count], position, _call(task.site, point, minutes, waits))
    route.orders, route.kg, route.parcels = orders, kg, parcels
    close_route(state, slot, count)


@AMEND.of(Doorstep)
def _amend(state: State, slot: int, position: int) -> int:
    door, index = state.tasks[slot][position].order, halt_from(state, slot, position)
    minutes = door_minutes(state.fleets[state.routes[slot].fleet], state.points[door])
    note_new_task(state, slot, index, True)
    set_halt(state.halts[slot][index], position, _call(door, state.points[door], minutes, state.terms.waits))
    return index


@kernel
def _call(place: int, point: Point, minutes: float, waits: bool) -> Call:
    ready = point.opens + minutes if waits else -NEVER
    return Call(place, minutes, ready, point.closes, 0.0, point.kg, point.pickup_kg)


@kernel
def strip_chargers(state: State, slot: int) -> None:
    route, tasks = state.routes[slot], state.tasks[slot]
    kept = 0
    for position in range(route.length):
        order = tasks[position].order
        if order != NONE:
            set_task(tasks[kept], order, order, NONE, 0)
            kept += 1
    route.length = kept


@SCOUT.of(Doorstep)
def _scout(state: State, order: int, at_door: bool) -> None:
    scout_doors(state, order)


@DRIVE.of(Doorstep)
def _drive(state: State, slot: int, depart: float) -> Outcome:
    terms, route, tasks, points = state.terms, state.routes[slot], state.tasks[slot], state.points
    fleet, delays = state.fleets[route.fleet], no_delays()
    place, clock, load = fleet.depot, depart, route.kg
    km, energy, used_kwh, waited, doors_open, spoilage, fault = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for position in range(route.length + 1):
        site = tasks[position].site if position < route.length else fleet.depot
        point, leg_km, left = points[site], state.km[place][site], clock
        arrive = after_driving(state, left, leg_km * fleet.pace)
        leg = leg_energy(state, fleet, leg_km, load, left, arrive)
        km, energy, place = km + leg_km, energy + leg, site
        if site < terms.orders:
            delays, start = meet_window(terms, delays, point.opens, point, arrive, waited)
            minutes = door_minutes(fleet, point)
            clock, doors_open, load = start + minutes, doors_open + minutes, load + point.pickup_kg - point.kg
            used_kwh += leg + cooling_kwh(terms, start - left, minutes)
            spoilage += spoilage_cost(terms, point, start - depart)
            stale_min = start - depart - terms.shelf_life
            if stale_min > SLACK:  # leaving that much later may cure it
                fault, delays = fault + stale_min, with_kink(delays, stale_min, False)
        else:
            clock = start = max(arrive, point.opens)
            used_kwh += leg + cooling_kwh(terms, start - left, 0.0)
            fault += max(used_kwh - fleet.usable_kwh - SLACK, 0.0)
            if position < route.length:
                kwh = _charge_kwh(state, slot, position, start, load, used_kwh)
                clock, used_kwh = start + kwh / state.family.charging.kwh_per_min, used_kwh - kwh
                tasks[position].charge_min = clock - start
            delays = with_deadline(delays, point.closes - clock, waited + start - arrive)
        waited += start - arrive
        moment = state.moments[position]
        moment.arrive, moment.start, moment.depart = arrive, start, clock

    cooling = cooling_kwh(terms, clock - depart - doors_open, doors_open)
    cost = driving_cost(fleet, km, clock - depart, energy) + cooling * terms.cooling_cost + spoilage
    return outcome_of(delays, fault, cost, energy * fleet.energy_co2 + cooling * terms.cooling_co2, km, clock, waited)


@kernel
def cooling_kwh(terms: Terms, closed_min: float, open_min: float) -> float:
    return terms.closed_kwh_per_min * closed_min + terms.open_kwh_per_min * open_min


@kernel
def spoilage_cost(terms: Terms, point: Point, age_min: float) -> float:
    x = terms.decay_per_min * age_min
    if x == 0:
        return 0.0
    if x > SERIES_LIMIT:
        return terms.value_per_kg * point.kg * (1 - math.exp(-x))
    spoiled = x * (1 + x * (-1 / 2 + x * (1 / 6 + x * (-1 / 24 + x * (1 / 120 + x * (-1 / 720 + x / 5040))))))
    return terms.value_per_kg * point.kg * spoiled


@kernel
def _charge_kwh(state: State, slot: int, position: int, start: float, load: float, used_kwh: float) -> float:
    """To full, or just enough for the next stretch; what that takes can depend on when the charge ends."""
    charging = state.family.charging
    if not charging.partial:
        return used_kwh
    left_kwh, kwh = state.fleets[state.routes[slot].fleet].usable_kwh - used_kwh, 0.0
    for turn in range(TOP_UP_ROUNDS):
        short = _stretch_kwh(state, slot, position, start + kwh / charging.kwh_per_min, load) - left_kwh - kwh
        enough = min(max(kwh + short, 0.0), used_kwh)
        if abs(enough - kwh) <= SLACK / 10 or (short <= 0 and 2 * turn > TOP_UP_ROUNDS):
            break
        kwh = enough
    return kwh


@kernel
def _stretch_kwh(state: State, slot: int, after: int, clock: float, load: float) -> float:
    """What the van uses from leaving a charger until it can next plug in, or is home."""
    terms, route, tasks = state.terms, state.routes[slot], state.tasks[slot]
    fleet, kwh = state.fleets[route.fleet], 0.0
    for position in range(after + 1, route.length + 1):
        site = tasks[position].site if position < route.length else fleet.depot
        point, leg_km = state.points[site], state.km[tasks[position - 1].site][site]
        arrive = after_driving(state, clock, leg_km * fleet.pace)
        start = max(arrive, point.opens) if terms.waits or site >= terms.orders else arrive
        minutes = door_minutes(fleet, point)
        kwh += leg_energy(state, fleet, leg_km, load, clock, arrive) + cooling_kwh(terms, start - clock, minutes)
        if site >= terms.orders:
            break
        clock, load = start + minutes, load + point.pickup_kg - point.kg
    return kwh
