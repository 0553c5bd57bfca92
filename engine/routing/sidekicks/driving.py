"""Follow a truck and its drones together. Whoever comes first to a meeting waits."""

from engine.routing.core.delays import meet_window, no_delays, outcome_of, with_deadline, with_kink
from engine.routing.core.departure import schedule
from engine.routing.core.family import DRIVE, EVALUATE, GATHER, Outcome
from engine.routing.core.roads import after_driving
from engine.routing.core.routes import halt_end
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.summary import Call, close_route, set_halt
from engine.routing.core.values import door_minutes, driving_cost
from engine.routing.sidekicks.flying import flight_end, fly, further_lateness, hire_cost, hover_kwh
from engine.routing.sidekicks.state import Drone, Sidekicks
from engine.search.compiled import kernel


@kernel
def muster(state: State, slot: int) -> int:
    """Put the route's drones aboard, and return the highest number among them."""
    tasks, crew, top = state.tasks[slot], state.family.crew, 0
    for position in range(state.routes[slot].length):
        top = max(top, tasks[position].chain)
    for number in range(top + 2):
        drone = crew[number]
        drone.used, drone.lands, drone.landed, drone.landed_unhindered = False, NONE, -NEVER, -NEVER
        drone.unloaded_kg, drone.day_kwh, drone.excess_kwh = 0.0, 0.0, 0.0
    return top


@kernel
def first_halt(state: State, slot: int) -> int:
    """The depot, which has a halt of its own where flights leave from it."""
    return int(state.routes[slot].last > 1 and state.halts[slot][1].place >= state.terms.orders)


@kernel
def last_halt(state: State, slot: int) -> int:
    """The depot again, which has a halt of its own where loops are flown at the end."""
    last = state.routes[slot].last
    return last - int(last > 2 and state.halts[slot][last - 1].place >= state.terms.orders)


@GATHER.of(Sidekicks)
def _gather(state: State, slot: int) -> None:
    """The halts hold the truck's own work only, so they bound the route however its drones fly."""
    route, tasks, halts, points = state.routes[slot], state.tasks[slot], state.halts[slot], state.points
    fleet = state.fleets[route.fleet]
    route.orders, route.kg, route.parcels, count = route.length, 0.0, 0, 0
    for position in range(route.length):
        task, point = tasks[position], points[tasks[position].order]
        if position == 0 or task.site != tasks[position - 1].site:
            minutes = door_minutes(fleet, point) if task.chain == 0 else 0.0
            ready = points[task.site].opens + minutes if state.terms.waits else -NEVER
            count += 1
            set_halt(halts[count], position, Call(task.site, minutes, ready, points[task.site].closes, 0.0, 0.0, 0.0))
        halts[count].drop_kg += point.kg
        route.kg, route.parcels = route.kg + point.kg, route.parcels + point.parcels
    close_route(state, slot, count)
    route.culprit = _broken_flight(state, slot)
    route.feasible = route.culprit == NONE


@kernel
def _broken_flight(state: State, slot: int) -> int:
    """The position of a task whose flight has lost its start, its end or its drone; or NONE."""
    route, tasks, halts, crew = state.routes[slot], state.tasks[slot], state.halts[slot], state.family.crew
    drones, depot, top = state.family.drones, state.fleets[route.fleet].depot, muster(state, slot)
    for index in range(1, route.last):
        first, end, place = halts[index].first, halts[index + 1].first, halts[index].place
        is_home = index == last_halt(state, slot) and not drones.is_wave
        if place >= state.terms.orders and (
            place != depot or (index > 1 and not is_home) or (route.last == 2 and not drones.loops)
        ):
            return first
        for number in range(1, top + 1):
            if crew[number].lands == (drones.home if is_home else place):
                crew[number].lands = NONE
        first += place < state.terms.orders
        while first < end:
            drone = crew[tasks[first].chain]
            if drone.lands != NONE:
                return drone.flight
            if is_home and tasks[first].option <= drones.home:
                return first
            drone.lands, drone.flight = tasks[first].option if tasks[first].option <= drones.home else NONE, first
            first = flight_end(tasks, first, end)
    for number in range(1, top + 1):
        if crew[number].lands not in (NONE, drones.home):
            return crew[number].flight
    return NONE


@EVALUATE.of(Sidekicks)
def _evaluate(state: State, slot: int, effort: int, cutoff: float) -> None:
    schedule(state, slot, effort)


@DRIVE.of(Sidekicks)
def _drive(state: State, slot: int, depart: float) -> Outcome:
    terms, route, tasks, points = state.terms, state.routes[slot], state.tasks[slot], state.points
    fleet, drones, crew, top = state.fleets[route.fleet], state.family.drones, state.family.crew, muster(state, slot)
    place, clock, unhindered, load, delays = fleet.depot, depart, depart, route.kg, no_delays()
    km, kg_km, air_km, late_cost, fault, used = 0.0, 0.0, 0.0, 0.0, 0.0, 0
    first = 0
    while first <= route.length:
        is_end = first == route.length
        site, end = (fleet.depot, first) if is_end else (tasks[first].site, halt_end(tasks, first, route.length))
        if is_end and drones.is_wave:
            home = after_driving(state, clock, state.family.doors[place].home_km * fleet.pace)
            delays = with_deadline(delays, drones.home_by - home, 0.0)
        leg_km, halt = state.km[place][site] if site != place else 0.0, state.moments[first]
        halt.arrive = halt.start = arrive = after_driving(state, clock, leg_km * fleet.pace)
        unhindered_arrive = unhindered + arrive - clock
        km, kg_km, place, clock, unhindered = km + leg_km, kg_km + leg_km * load, site, arrive, unhindered_arrive
        position = first
        if site < terms.orders:
            point, minutes = points[site], door_minutes(fleet, points[site])
            delays, start = meet_window(terms, delays, point.opens, point, arrive, arrive - unhindered)
            halt.start, late_cost = start, late_cost + further_lateness(state, site, start)
            clock, unhindered, load, position = (
                start + minutes,
                unhindered + minutes,
                load + point.pickup_kg - point.kg,
                first + 1,
            )

        for number in range(1, top + 1):
            drone = crew[number]
            if drone.lands == (drones.home if first and site >= terms.orders else site):
                if drone.free > arrive + SLACK and drone.free - drone.unhindered > arrive - unhindered_arrive + SLACK:
                    delays = with_kink(delays, drone.free - unhindered_arrive, True)  # from then on it would hover
                _recover(state, drone, arrive, unhindered_arrive)
            elif drone.lands == NONE:
                drone.free, drone.unhindered = arrive, unhindered_arrive
        while position < end:
            drone, last = crew[tasks[position].chain], flight_end(tasks, position, end)
            delays, flown_km, further, excess = fly(state, slot, position, last, drone, delays)
            air_km, late_cost, fault, used = (
                air_km + flown_km,
                late_cost + further,
                fault + excess,
                used + (not drone.used),
            )
            drone.used = True
            for flown in range(position, last):
                load -= points[tasks[flown].order].kg
            if drone.lands > drones.home:
                _recover(state, drone, arrive, unhindered_arrive)
            position = last
        for number in range(1, top + 1):
            drone = crew[number]
            clock, unhindered = max(clock, drone.landed), max(unhindered, drone.landed_unhindered)
            load, drone.unloaded_kg = load + drone.unloaded_kg, 0.0
        for number in range(1, top + 1):
            drone = crew[number]
            if drone.lands != NONE and drone.flight >= first:
                drone.may_delay = min(drone.may_delay, clock - state.moments[drone.flight].launch)
        if site >= terms.orders and not (is_end and drones.is_wave):
            delays = with_deadline(delays, points[site].closes - clock, clock - unhindered)
        fault += max(load - fleet.capacity_kg - SLACK, 0.0)
        halt.depart, first = clock, max(end, first + 1)

    kwh = 0.0
    for number in range(1, top + 1):
        kwh, fault = kwh + crew[number].day_kwh, fault + crew[number].excess_kwh
    litres = km * fleet.use_per_km + kg_km * fleet.use_per_km_kg
    cost = driving_cost(fleet, km, clock - depart, litres) + late_cost
    cost += used * hire_cost(state) + air_km * drones.cost_per_km + kwh * drones.energy_cost
    co2 = litres * fleet.energy_co2 + kwh * drones.energy_co2
    return outcome_of(delays, fault, cost, co2, km, clock, clock - unhindered)


@kernel
def _recover(state: State, drone: Drone, truck_arrives: float, truck_unhindered: float) -> None:
    """Take the drone aboard. One that would have to hover leaves later instead, as far as that harms nothing."""
    flight, hover_min = state.family.flights[drone.flight], max(truck_arrives - drone.free, 0.0)
    flight.delay = min(hover_min, drone.may_delay)
    flight.arrives, flight.recovered = drone.free + flight.delay, drone.free + hover_min
    if hover_min > flight.delay:
        drone.kwh += hover_kwh(state.family.drones, hover_min - flight.delay, drone.returns_kg)
    drone.lands, drone.free, drone.unhindered = NONE, flight.recovered, max(drone.unhindered, truck_unhindered)
    drone.landed, drone.landed_unhindered = drone.free, drone.unhindered
    drone.unloaded_kg += drone.returns_kg
    drone.day_kwh += drone.kwh
    drone.excess_kwh += max(drone.kwh - state.family.drones.battery_kwh - SLACK, 0.0)
