"""Follow a van through its drop pass, its robots through their rounds, and the van through its collection pass."""

from engine.routing.core.delays import no_delays, outcome_of, with_deadline
from engine.routing.core.departure import schedule
from engine.routing.core.family import DRIVE, EVALUATE, Outcome, drive
from engine.routing.core.roads import after_driving, leg_energy
from engine.routing.core.routes import count_vehicles, halt_end
from engine.routing.core.state import SLACK, State
from engine.routing.core.values import driving_cost
from engine.routing.hubs.driving import drive_carrier
from engine.routing.hubs.halts import chain_end
from engine.routing.hubs.rounds.collecting import collect_own
from engine.routing.hubs.rounds.state import Rounds
from engine.routing.hubs.rounds.work import count_robots, work


@EVALUATE.of(Rounds)
def _evaluate(state: State, slot: int, effort: int, cutoff: float) -> None:
    """A relief van is set aside while the route is tried, if one is spare, and kept if the route comes to use it."""
    route, robots = state.routes[slot], state.family.robots
    fleet = state.fleets[route.fleet]
    if not route.reliefs and fleet.is_own and not robots.van_waits:
        is_new = slot >= state.terms.slots and route.orders == 1
        in_all = count_vehicles(state) + is_new
        route.reliefs = int(state.used[fleet.type] + is_new < fleet.count and in_all < state.aim.max_vehicles)
    robots.relief_tried = False
    schedule(state, slot, effort)
    if route.reliefs and robots.relief_tried:
        drive(state, slot, route.depart)
    route.reliefs = int(route.reliefs > 0 and robots.relief_tried and state.family.vans[robots.van + 1].is_out)


@DRIVE.of(Rounds)
def _drive(state: State, slot: int, depart: float) -> Outcome:
    route, tasks, family, robots = state.routes[slot], state.tasks[slot], state.family, state.family.robots
    fleet = state.fleets[route.fleet]
    if not fleet.is_own:
        return drive_carrier(state, slot, depart)
    route.helpers = count_robots(state, slot)
    load, delays = route.kg + route.helpers * robots.mass_kg, no_delays()
    fault = max(route.helpers - family.carriers.helpers, 0) + max(load - fleet.capacity_kg - SLACK, 0.0)
    place, clock, unhindered, km, kwh, robot_km, robot_kwh = fleet.depot, depart, depart, 0.0, 0.0, 0.0, 0.0
    first, stays = 0, 0
    while first < route.length:
        site, end, halt = tasks[first].site, halt_end(tasks, first, route.length), state.moments[first]
        leg_km, stay = state.km[place][site], family.stays[robots.first_stay + stays]
        halt.arrive = after_driving(state, clock, leg_km * fleet.pace)
        km, kwh = km + leg_km, kwh + leg_energy(state, fleet, leg_km, load, clock, halt.arrive)
        halt.start = max(halt.arrive, state.points[site].opens)
        unhindered += halt.arrive - clock + robots.handling_min
        halt.depart = clock = halt.start + robots.handling_min
        stay.place, stay.robots, stay.returns_kg, stay.ready, stay.unhindered_ready = site, 0, 0.0, clock, unhindered
        for position in range(first, end):
            load -= state.points[tasks[position].order].kg
        while first < end:
            last, robot = chain_end(tasks, first, end), tasks[first].chain
            done, delays = work(state, slot, first, last, clock, clock - unhindered, delays)
            family.robot_kwh[robot] = done.kwh + (family.robot_kwh[robot] if robots.van_waits else 0.0)
            fault += done.excess_kg + max(family.robot_kwh[robot] - robots.usable_kwh - SLACK, 0.0)
            stay.robots, stay.returns_kg = stay.robots + 1, stay.returns_kg + done.returns_kg
            stay.ready = max(stay.ready, done.finish)
            stay.unhindered_ready = max(stay.unhindered_ready, unhindered + done.finish - done.waited - clock)
            robot_km, robot_kwh, first = robot_km + done.km, robot_kwh + done.kwh, last
        if robots.van_waits:
            stay.arrive, stay.depart = clock, stay.ready + robots.handling_min
            clock, unhindered, load = stay.depart, stay.unhindered_ready + robots.handling_min, load + stay.returns_kg
            fault += max(load - fleet.capacity_kg - SLACK, 0.0)
        else:
            load -= stay.robots * robots.mass_kg
        delays = with_deadline(delays, state.points[site].closes - clock, clock - unhindered)
        place, stays = site, stays + 1

    van, relief = family.vans[robots.van], family.vans[robots.van + 1]
    van.fleet, van.is_relief, van.is_out, van.home = route.fleet, False, True, fleet.depot
    van.place, van.clock, van.unhindered, van.kwh = place, clock, unhindered, kwh
    van.load_kg = load if robots.van_waits else 0.0
    home = collect_own(state, 0 if robots.van_waits else min(stays, len(family.collects[0])), route.reliefs > 0)
    cost = driving_cost(fleet, km, clock - depart, kwh) + van.cost + relief.cost
    cost += route.helpers * family.carriers.helper_cost + robot_km * robots.cost_per_km + robot_kwh * robots.energy_cost
    co2 = kwh * fleet.energy_co2 + van.co2 + relief.co2 + robot_kwh * robots.energy_co2
    delays, finish = with_deadline(delays, home.room, 0.0), max(van.finish, relief.finish)
    return outcome_of(delays, fault + home.fault, cost, co2, km + van.km + relief.km, finish, home.idle)
