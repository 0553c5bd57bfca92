"""Follow a carrier from halt to halt, with everything that it sends out."""

from engine.routing.core.delays import meet_window, no_delays, outcome_of, with_deadline
from engine.routing.core.departure import schedule
from engine.routing.core.family import DRIVE, EVALUATE, Outcome
from engine.routing.core.roads import after_driving
from engine.routing.core.routes import halt_end
from engine.routing.core.state import NONE, State
from engine.routing.core.values import driving_cost
from engine.routing.hubs.halts import errand, sum_orders
from engine.routing.hubs.state import Hubs
from engine.search.compiled import kernel


@EVALUATE.of(Hubs)
def _evaluate(state: State, slot: int, effort: int, cutoff: float) -> None:
    sum_orders(state, slot)
    schedule(state, slot, effort)


@DRIVE.of(Hubs)
@kernel
def drive_carrier(state: State, slot: int, depart: float) -> Outcome:
    """Beside each time runs an `unhindered` one: what it would be had nobody ever waited."""
    terms, route, tasks, points = state.terms, state.routes[slot], state.tasks[slot], state.points
    fleet, delays = state.fleets[route.fleet], no_delays()
    place, clock, unhindered, load, km, kg_km = fleet.depot, depart, depart, route.kg, 0.0, 0.0
    first = 0
    while first <= route.length:
        site, end = (
            (tasks[first].site, halt_end(tasks, first, route.length)) if first < route.length else (fleet.depot, first)
        )
        leg_km, halt = state.km[place][site], state.moments[first]
        halt.arrive = after_driving(state, clock, leg_km * fleet.pace)
        km, kg_km, place = km + leg_km, kg_km + leg_km * load, site
        halt.start = begin = halt.arrive if site < terms.orders else max(halt.arrive, points[site].opens)
        unhindered_begin = unhindered + halt.arrive - clock
        least = state.family.sites[site].least_stay
        clock, unhindered = begin + least, unhindered_begin + least
        chain, free, unhindered_free = 0, begin, unhindered_begin
        for position in range(first, end):
            task, point, moment = tasks[position], points[tasks[position].order], state.moments[position]
            if task.chain == 0 or task.chain != chain:
                chain, free, unhindered_free = task.chain, begin, unhindered_begin
            out, stay, back, wanted = errand(state, fleet, task)
            delays, start = meet_window(terms, delays, wanted, point, free + out, free - unhindered_free)
            moment.launch, moment.reach, moment.serve = free, free + out, start
            if task.option == NONE:
                halt.start = start
            free, unhindered_free = start + stay + back, unhindered_free + out + stay + back
            clock, unhindered = max(clock, free), max(unhindered, unhindered_free)
            load += point.pickup_kg - point.kg
        if site >= terms.orders:
            delays = with_deadline(delays, points[site].closes - clock, clock - unhindered)
        halt.depart, first = clock, max(end, first + 1)

    energy = km * fleet.use_per_km + kg_km * fleet.use_per_km_kg
    cost = driving_cost(fleet, km, clock - depart, energy) + route.side_cost
    return outcome_of(delays, 0.0, cost, energy * fleet.energy_co2 + route.side_co2, km, clock, clock - unhindered)
