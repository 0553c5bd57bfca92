"""Follow a van through its drop pass, its robots through their rounds, and the van through its collection pass."""

from typing import NamedTuple

from engine.routing.core.delays import no_delays, with_deadline
from engine.routing.core.departure import schedule
from engine.routing.core.family import DRIVE, EVALUATE, Outcome
from engine.routing.core.roads import after_driving, leg_energy
from engine.routing.core.routes import halt_end
from engine.routing.core.state import NEVER, SLACK, State
from engine.routing.core.values import driving_cost, worth
from engine.routing.hubs.driving import drive_carrier
from engine.routing.hubs.rounds.state import Rounds, Van
from engine.routing.hubs.rounds.work import chain_end, count_robots, work
from engine.search.compiled import kernel
from engine.search.records import Table

FEW_STAYS = 3  # up to this many, every order of collection is tried


class WayHome(NamedTuple):
    value: float  # above NEVER where a limit is broken
    fault: float
    room: float
    unhindered: float


@EVALUATE.of(Rounds)
def _evaluate(state: State, slot: int, effort: int, cutoff: float) -> None:
    schedule(state, slot, effort)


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

    van = family.vans[robots.van]
    van.slot, van.place, van.clock, van.unhindered, van.kwh = slot, place, clock, unhindered, kwh
    van.load_kg, van.home = load if robots.van_waits else 0.0, fleet.depot
    van.stays = 0 if robots.van_waits else min(stays, len(family.collects[0]))
    home = _collect_own(state, van, family.collects[robots.van])
    cost = driving_cost(fleet, km, clock - depart, kwh) + van.cost + delays.early_cost + delays.late_cost
    cost += route.helpers * family.carriers.helper_cost + robot_km * robots.cost_per_km + robot_kwh * robots.energy_cost
    return Outcome(
        fault + home.fault,
        cost,
        kwh * fleet.energy_co2 + van.co2 + robot_kwh * robots.energy_co2,
        km + van.km,
        van.finish,
        min(delays.room, home.room),
        delays.calm,
        delays.kink,
        van.finish - home.unhindered,
        delays.early_until,
        delays.early_cost,
    )


@kernel
def _collect_own(state: State, van: Van, order: Table[int]) -> WayHome:
    """The best of going round the van's own stops again, forwards or backwards, from one of them."""
    count, chosen, least = van.stays, (0, 1), NEVER * NEVER
    for start in range(count if count > 1 else 0):
        for step in (1, -1):
            if count <= FEW_STAYS or (start, step) in ((0, 1), (count - 1, -1), (count - 1, 1)):
                _go_round(state, order, count, start, step)
                value = go_home(state, van, order).value
                if value < least:
                    chosen, least = (start, step), value
            if count == 2:
                break
    _go_round(state, order, count, chosen[0], chosen[1])
    return go_home(state, van, order)


@kernel
def _go_round(state: State, order: Table[int], count: int, start: int, step: int) -> None:
    for turn in range(count):
        order[turn] = state.family.robots.first_stay + start
        start = (start + step + count) % count


@kernel
def go_home(state: State, van: Van, order: Table[int]) -> WayHome:
    """Collect these stays and drive to `van.home`, noting in the van what that comes to."""
    robots, fleet = state.family.robots, state.fleets[state.routes[van.slot].fleet]
    place, clock, unhindered, load = van.place, van.clock, van.unhindered, van.load_kg
    km, kwh, aboard, delays = 0.0, 0.0, 0, no_delays()
    for turn in range(van.stays + 1):
        stay = state.family.stays[order[turn] if turn < van.stays else 0]
        site = stay.place if turn < van.stays else van.home
        leg_km, left = state.km[place][site], clock
        clock = after_driving(state, left, leg_km * fleet.pace)
        km, kwh = km + leg_km, kwh + leg_energy(state, fleet, leg_km, load, left, clock)
        place, unhindered = site, unhindered + clock - left
        if turn < van.stays:
            stay.arrive = clock
            stay.depart = clock = max(clock, stay.ready) + robots.handling_min
            unhindered = max(unhindered, stay.unhindered_ready) + robots.handling_min
            aboard, load = aboard + stay.robots, load + stay.returns_kg + stay.robots * robots.mass_kg
        else:
            van.home_at, clock = clock, max(clock, state.points[site].opens)
        delays = with_deadline(delays, state.points[site].closes - clock, clock - unhindered)
    van.cost = driving_cost(fleet, km, clock - van.clock, kwh) - fleet.fixed_cost
    van.co2, van.km, van.finish = kwh * fleet.energy_co2, km, clock
    fault = max(van.kwh + kwh - fleet.usable_kwh - SLACK, 0.0) + max(load - fleet.capacity_kg - SLACK, 0.0)
    fault += max(aboard - state.family.carriers.helpers, 0)
    broken = fault + max(-delays.room - SLACK, 0.0)
    van.value = NEVER * (1 + broken) if broken else worth(state.aim, van.cost, van.co2, van.km, van.finish)
    return WayHome(van.value, fault, delays.room, unhindered)
