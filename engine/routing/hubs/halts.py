"""Fold the tasks at a site into one halt. Hand-overs overlap; each drone or robot makes its trips in turn."""

from engine.routing.core.family import ADJUST, AMEND, GATHER, Sums
from engine.routing.core.routes import halt_end
from engine.routing.core.state import NEVER, NONE, SLACK, Fleet, Route, State, Task
from engine.routing.core.summary import Call, close_route, halt_from, note_new_task, set_halt
from engine.routing.core.values import door_minutes
from engine.routing.hubs.state import Hubs
from engine.search.compiled import Hook, kernel
from engine.search.records import Table


@kernel
def errand(state: State, fleet: Fleet, task: Task) -> tuple[float, float, float, float]:
    """Minutes out, at the customer and back, and when the customer is ready."""
    if task.option == NONE:
        point = state.points[task.order]
        return 0.0, door_minutes(fleet, point), 0.0, point.opens
    way = state.family.ways[task.option]
    return way.out_min, way.stay_min, way.back_min, way.opens


@kernel
def fold(state: State, slot: int, first: int, end: int, guest_at: int) -> Call:
    """The halt made of these tasks, and of `family.guest` too where `guest_at` is a position. It has no load."""
    tasks, guest, points = state.tasks[slot], state.family.guest, state.points
    fleet, waits = state.fleets[state.routes[slot].fleet], state.terms.waits
    place = tasks[first].site if guest_at == NONE else guest.site
    is_site = place >= state.terms.orders
    opens, closes = (points[place].opens, points[place].closes) if is_site else (-NEVER, NEVER)
    # Each moment is max(arrival + an offset, a floor).
    duration = state.family.sites[place].least_stay
    ready, due, overdue = opens + duration, NEVER, 0.0
    chain, offset, floor = 0, 0.0, opens
    for index in range(first, end + (guest_at != NONE)):
        task = guest if index == guest_at else tasks[index - (NONE != guest_at < index)]
        if task.chain == 0 or task.chain != chain:
            chain, offset, floor = task.chain, 0.0, opens
        out, stay, back, wanted = errand(state, fleet, task)
        last_chance = points[task.order].closes
        due = min(due, last_chance - offset - out)
        overdue += max(floor + out - last_chance, 0.0)
        offset += out + stay + back
        floor = (max(floor + out, wanted) if waits else floor + out) + stay + back
        duration, ready = max(duration, offset), max(ready, floor)
    return Call(place, duration, ready, min(due, closes - duration), overdue + max(ready - closes, 0.0), 0.0, 0.0)


@kernel
def chain_end(tasks: Table[Task], first: int, end: int) -> int:
    last = first + 1
    while last < end and tasks[last].chain == tasks[first].chain:
        last += 1
    return last


@kernel
def count_chains(tasks: Table[Task], first: int, end: int) -> tuple[int, int]:
    """The helpers that these tasks use, and the most trips that one makes."""
    chains, trips, most = 0, 0, 0
    for position in range(first, end):
        if tasks[position].chain:
            if position == first or tasks[position].chain != tasks[position - 1].chain:
                chains, trips = chains + 1, 0
            trips += 1
            most = max(most, trips)
    return chains, most


def call_of(state: State, slot: int, first: int, end: int) -> Call:
    """The halt made of these tasks, without its load."""
    raise NotImplementedError


CALL_OF = Hook(call_of)


@CALL_OF.of(Hubs)
def _call_of(state: State, slot: int, first: int, end: int) -> Call:
    return fold(state, slot, first, end, NONE)


@GATHER.of(Hubs)
def _gather(state: State, slot: int) -> None:
    group_halts(state, slot)
    sum_orders(state, slot)


@AMEND.of(Hubs)
def _amend(state: State, slot: int, position: int) -> int:
    route, tasks, halts = state.routes[slot], state.tasks[slot], state.halts[slot]
    index, site = halt_from(state, slot, position), tasks[position].site
    index -= index > 1 and halts[index - 1].place == site
    is_new = index == route.last or halts[index].place != site
    note_new_task(state, slot, index, is_new)
    first, end = position if is_new else halts[index].first, halts[index + 1].first
    _fill_halt(state, slot, index, first, end)
    _count_helpers(state, slot, first, end)
    _count_way(state, route, tasks[position])
    return index


@kernel
def group_halts(state: State, slot: int) -> None:
    route, tasks, carriers = state.routes[slot], state.tasks[slot], state.family.carriers
    carriers.mark += 1
    first, count = 0, 0
    while first < route.length:
        end, count, site = halt_end(tasks, first, route.length), count + 1, state.family.sites[tasks[first].site]
        _fill_halt(state, slot, count, first, end)
        if site.seen == carriers.mark:
            route.feasible = False
        site.seen, first = carriers.mark, end
    close_route(state, slot, count)


@kernel
def _fill_halt(state: State, slot: int, index: int, first: int, end: int) -> None:
    tasks, halt = state.tasks[slot], state.halts[slot][index]
    set_halt(halt, first, call_of(state, slot, first, end))
    for position in range(first, end):
        halt.drop_kg += state.points[tasks[position].order].kg
        halt.pickup_kg += state.points[tasks[position].order].pickup_kg
    if state.terms.hard and halt.overdue > SLACK:
        state.routes[slot].feasible = False


@kernel
def sum_orders(state: State, slot: int) -> None:
    route, tasks, points = state.routes[slot], state.tasks[slot], state.points
    route.orders, route.backup, route.volunteers = route.length, 0, 0
    route.side_cost, route.side_co2, route.helpers = 0.0, 0.0, 0
    first, kg, parcels = 0, 0.0, 0
    while first < route.length and state.family.carriers.helpers:
        end = halt_end(tasks, first, route.length)
        _count_helpers(state, slot, first, end)
        first = end
    for position in range(route.length):
        kg, parcels = kg + points[tasks[position].order].kg, parcels + points[tasks[position].order].parcels
        _count_way(state, route, tasks[position])
    route.kg, route.parcels = kg, parcels


@kernel
def _count_helpers(state: State, slot: int, first: int, end: int) -> None:
    """The route has as many as its busiest halt needs, which may be this one."""
    route, carriers = state.routes[slot], state.family.carriers
    chains, trips = count_chains(state.tasks[slot], first, end)
    if chains > route.helpers:
        route.side_cost += (chains - route.helpers) * carriers.helper_cost
        route.helpers = chains
    if chains > carriers.helpers or trips > carriers.most_trips:
        route.feasible = False


@kernel
def _count_way(state: State, route: Route, task: Task) -> None:
    if task.option == NONE:
        route.backup += state.points[task.order].is_backup_at_door
    else:
        way = state.family.ways[task.option]
        route.volunteers += way.is_voluntary
        route.side_cost += way.cost
        route.side_co2 += way.co2


@kernel
def count_lockers(state: State) -> int:
    """Note what each locker holds, and return how many are open."""
    sites = state.family.sites
    for place in range(state.terms.orders, len(sites)):
        sites[place].held, sites[place].orders = 0, 0
    lockers = 0
    for slot in range(state.desk.span):
        tasks = state.tasks[slot]
        for position in range(state.routes[slot].length):
            site = sites[tasks[position].site]
            if site.is_locker:
                lockers += site.orders == 0
                site.orders += 1
                site.held += state.points[tasks[position].order].parcels
    return lockers


@ADJUST.of(Hubs)
def _adjust(state: State, routes: Sums) -> Sums:
    carriers = state.family.carriers
    lockers = count_lockers(state) if carriers.has_lockers else 0
    cost, co2 = lockers * carriers.locker_cost, lockers * carriers.locker_co2
    guide = routes.guide + cost + state.aim.co2 * co2
    for slot in range(state.desk.span if carriers.sunk_cost else 0):
        cost += carriers.sunk_cost * state.routes[slot].helpers
    return Sums(routes.cost + cost, routes.co2 + co2, routes.km, routes.finish, routes.grief, guide)
