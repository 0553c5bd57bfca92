"""Make offers for an order: at its door by truck, on a flight that exists, or on a new flight."""

from engine.routing.core.family import SCOUT
from engine.routing.core.offers import candidate_slot, is_near, mark_near_routes, propose
from engine.routing.core.roads import after_driving
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.values import door_minutes, lateness_value
from engine.routing.sidekicks.driving import first_halt, last_halt
from engine.routing.sidekicks.flying import (
    appetite,
    drone_minutes,
    flight_end,
    further_lateness,
    hire_cost,
    landing_place,
    leg_minutes,
)
from engine.routing.sidekicks.limits import arrives_at, leaves_at, study
from engine.routing.sidekicks.state import ESTIMATED, Sidekicks
from engine.search.chance import uniform
from engine.search.compiled import kernel

NEARBY = 4  # partners whose routes are studied, in a large scenario
LONGEST_SPAN = 10  # halts that a new flight may pass over
CHOICE_CHANCE = 0.25  # under noise, of ruling out the truck, and again of ruling out the drones
OCCUPANCY = 0.01  # among offers that delay nothing, prefer those that tie up the least time


@SCOUT.of(Sidekicks)
def _scout(state: State, order: int, at_door: bool) -> None:
    desk, point, may_fly = state.desk, state.points[order], state.family.doors[order].may_fly
    drones = state.family.drones
    draw = uniform(state.search.chance) if desk.noise and may_fly and not at_door else 1.0
    by_truck = draw >= CHOICE_CHANCE and not drones.only_flights
    by_drone = may_fly and not at_door and not CHOICE_CHANCE <= draw < 2 * CHOICE_CHANCE
    mark_near_routes(state, order, NEARBY if desk.looks_near else len(state.partners[order]))
    for nearby in (True, False):
        for index in range(desk.span + len(state.fleets)):
            slot = candidate_slot(state, index, point.kg, point.parcels)
            if slot == NONE or is_near(state, slot) != nearby:
                continue
            if index >= desk.span and state.fleets[index - desk.span].value_fixed >= desk.bar:
                continue
            tried = study(state, slot)
            if by_truck:
                _offer_doors(state, slot, order)
            if by_drone:
                _offer_flights(state, slot, order, tried)
        if desk.looks_near or (desk.offers and state.offers[0].route < state.terms.slots):
            break


@kernel
def _serve(state: State, slot: int, order: int, reach: float) -> tuple[float, float]:
    """When service starts for one who gets there at `reach`, and the value of being early or late."""
    terms, point = state.terms, state.points[order]
    start = max(reach, point.opens) if terms.waits else reach
    if terms.hard and start > point.closes + SLACK:
        return start, NEVER
    cost = lateness_value(state, start - point.closes) + further_lateness(state, order, start)
    if state.routes[slot].orders:  # a new route can leave when it suits
        cost += terms.early_per_min * max(point.opens - reach, 0.0)
    return start, cost


@kernel
def _delay_value(state: State, slot: int, at: float, was: float, finish_by: float, due_by: float, late: int) -> float:
    """Of an event moving from `was` to `at`, given its limits and the orders after it that are late already."""
    terms, aim, route = state.terms, state.aim, state.routes[slot]
    if terms.hard and at > due_by + SLACK:
        return NEVER
    longer, finish = max(at - finish_by, 0.0), leaves_at(state, slot, route.last)
    cost = lateness_value(state, at - due_by) + terms.late_per_min * late * max(at - was, 0.0)
    overrun = max(finish + longer - aim.horizon, 0.0) - (max(finish - aim.horizon, 0.0) if route.orders else 0.0)
    return state.fleets[route.fleet].value_per_min * longer + cost + aim.overrun * overrun


@kernel
def _base_value(state: State, slot: int, order: int, halt: int) -> float:
    """Of carrying the order as far as a halt, on a truck that may be new."""
    route = state.routes[slot]
    fleet = state.fleets[route.fleet]
    carried = fleet.value_per_kg_km * state.points[order].kg * state.halts[slot][halt].km_so_far
    return carried + (0.0 if route.orders else fleet.value_fixed)


@kernel
def _offer_doors(state: State, slot: int, order: int) -> None:
    route, halts, point = state.routes[slot], state.halts[slot], state.points[order]
    fleet = state.fleets[route.fleet]
    for gap in range(first_halt(state, slot), last_halt(state, slot)):
        before, after, limit = halts[gap], halts[gap + 1], state.family.arrivals[gap + 1]
        km_in, km_out = state.km_to[order][before.place], state.km[order][after.place]
        value = fleet.value_per_km * (km_in + km_out - before.leg_km) + _base_value(state, slot, order, gap)
        if value >= state.desk.bar:
            continue
        reach = after_driving(state, leaves_at(state, slot, gap), km_in * fleet.pace)
        start, timing = _serve(state, slot, order, reach)
        goes_on = after_driving(state, start + door_minutes(fleet, point), km_out * fleet.pace)
        was = arrives_at(state, slot, gap + 1)
        value += timing + OCCUPANCY * fleet.value_per_min * (goes_on - was)
        value += _delay_value(state, slot, goes_on, was, limit.finish_by, limit.due_by, limit.late_orders)
        value -= fleet.value_per_min * (start - reach) * (route.orders == 0)
        propose(state, value, 0.0, slot, after.first, order, NONE, 0)


@kernel
def _flying_value(state: State, km: float, kwh: float) -> float:
    drones, aim = state.family.drones, state.aim
    return (km * drones.cost_per_km + kwh * drones.energy_cost) + aim.co2 * kwh * drones.energy_co2


@kernel
def _offer_flights(state: State, slot: int, order: int, tried: int) -> None:
    family, drones, route, halts = state.family, state.family.drones, state.routes[slot], state.halts[slot]
    air_km, point, tasks = family.air_km[order], state.points[order], state.tasks[slot]
    use = appetite(drones, family.appetites[order][ESTIMATED], (point.kg + point.pickup_kg) / 2)
    per_leg, per_km = _flying_value(state, 0.0, use.per_leg), _flying_value(state, 1.0, use.per_km)
    loops_at_home = drones.loops and not drones.is_wave and last_halt(state, slot) > first_halt(state, slot) + 1
    for halt in range(first_halt(state, slot), last_halt(state, slot) + loops_at_home):
        out_km = air_km[halts[halt].place]
        if out_km > drones.range_km + SLACK:
            continue
        if state.terms.hard and arrives_at(state, slot, halt) > point.closes + SLACK:
            break
        base = _base_value(state, slot, order, halt) + per_leg
        position, end = halts[halt].first, halts[min(halt + 1, route.last)].first
        while position < end:
            last = flight_end(tasks, position, end)
            if tasks[position].chain:
                _offer_seat(state, slot, order, halt, position, last, base, per_km)
            position = last
        value = base + per_leg + per_km * out_km
        for number in range(1, tried + 1):
            hired = value + (0.0 if family.crew[number].used else hire_cost(state))
            if hired < state.desk.bar and family.berths[halt][number].free < NEVER:
                _offer_new_flight(state, slot, order, halt, number, hired, per_km)


@kernel
def _offer_new_flight(state: State, slot: int, order: int, halt: int, number: int, value: float, per_km: float) -> None:
    """From this halt: as a loop before the drone's other work there, or on to each later halt that it is free for."""
    family, drones, route, halts = state.family, state.family.drones, state.routes[slot], state.halts[slot]
    berth, air_km, site = family.berths[halt][number], family.air_km[order], halts[halt].place
    per_min, home = state.fleets[route.fleet].value_per_min, last_halt(state, slot)
    for target in range(halt + (not drones.loops), min(halt + LONGEST_SPAN, home - drones.is_wave) + 1):
        if target > halt and (
            family.berths[target - 1][number].away or (target - 1 > halt and family.berths[target - 1][number].works)
        ):
            break
        back_km, landing = air_km[halts[target].place], family.berths[target][number]
        estimate = value + per_km * back_km
        stays_home = target == home and halts[target - 1].place >= state.terms.orders
        if estimate >= state.desk.bar or air_km[site] + back_km > drones.range_km + SLACK or stays_home:
            continue
        launch = berth.free if target == halt else berth.done
        reach = launch + leg_minutes(drones, air_km[site])
        start, timing = _serve(state, slot, order, reach)
        back = start + drone_minutes(drones, state.points[order]) + leg_minutes(drones, back_km)
        estimate += timing + OCCUPANCY * per_min * (max(back, arrives_at(state, slot, target)) - launch)
        estimate += _delay_value(
            state,
            slot,
            back,
            leaves_at(state, slot, target),
            landing.finish_by,
            landing.due_by,
            family.arrivals[min(target + 1, route.last)].late_orders,
        )
        estimate -= per_min * (start - reach) * (route.orders == 0)
        if target == halt:
            drones.labels += 1
            position, option = halts[halt].first + (site < state.terms.orders), drones.home + drones.labels
        else:
            position, option = halts[halt + 1].first, drones.home if target == home else halts[target].place
        propose(state, estimate, 0.0, slot, position, site, option, number)


@kernel
def _offer_seat(
    state: State, slot: int, order: int, halt: int, first: int, end: int, base: float, per_km: float
) -> None:
    """At each turn of the flight made of these tasks."""
    family, drones, tasks, points = state.family, state.family.drones, state.tasks[slot], state.points
    task, point, landing = tasks[first], points[order], landing_place(state, slot, tasks[first])
    kg, parcels, km, place = point.kg, point.parcels, 0.0, task.site
    for position in range(first, end):
        other = tasks[position].order
        kg, parcels, km, place = (
            kg + points[other].kg,
            parcels + points[other].parcels,
            km + family.air_km[place][other],
            other,
        )
    if kg > drones.payload_kg + SLACK or parcels > drones.parcels:
        return
    km, last_limit = km + family.air_km[place][landing], family.reaches[end - 1]
    last_stay = drone_minutes(drones, points[place])
    for position in range(first, end + 1):
        previous = tasks[position - 1].order if position > first else task.site
        following = tasks[position].order if position < end else landing
        km_in, km_out, skipped = (
            family.air_km[order][previous],
            family.air_km[order][following],
            family.air_km[previous][following],
        )
        estimate = base + per_km * (km_in + km_out - skipped)
        if estimate >= state.desk.bar or km + km_in + km_out - skipped > drones.range_km + SLACK:
            continue
        leaves = state.moments[position].launch if position < end else state.moments[end - 1].serve + last_stay
        start, timing = _serve(state, slot, order, leaves + leg_minutes(drones, km_in))
        goes_on = start + drone_minutes(drones, point) + leg_minutes(drones, km_out)
        was = leaves + leg_minutes(drones, skipped)
        if position < end:
            limit = family.reaches[position]
            finish_by, due_by, late = limit.finish_by, limit.due_by, limit.late_orders
        else:
            finish_by, due_by, late = (
                family.landings[first].finish_by,
                family.landings[first].due_by,
                last_limit.late_orders,
            )
        # Of the late orders that follow, those on the truck wait only once the flight holds it up.
        absorbed = max(finish_by - was, 0.0)
        estimate += timing + _delay_value(state, slot, goes_on, was + absorbed, finish_by, due_by, late)
        estimate += OCCUPANCY * state.fleets[state.routes[slot].fleet].value_per_min * (goes_on - was)
        propose(state, estimate, 0.0, slot, position, task.site, task.option, task.chain)
