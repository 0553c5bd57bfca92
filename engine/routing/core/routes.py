"""Change routes, and take the changes back. Only the routes that an iteration touches are copied.

An order that fits nowhere waits in the pool. Between operators every route is feasible, as far as is known: where
estimates are trusted, only the finished candidate is driven, and it is rejected if a route proves not to be.
"""

from engine.routing.core.family import QUICK, amend, evaluate, gather
from engine.routing.core.shifts import stray, sum_strays
from engine.routing.core.state import NEVER, NONE, SLACK, Route, State, Task
from engine.routing.core.summary import halt_from, summarise
from engine.search.chance import below
from engine.search.compiled import kernel
from engine.search.records import Table, copy_rows


@kernel
def copy_route(state: State, target: int, source: int) -> None:
    route = state.routes[source]
    copy_rows(state.routes, target, state.routes, source, 1)
    copy_rows(state.tasks[target], 0, state.tasks[source], 0, route.length)
    copy_rows(state.halts[target], 0, state.halts[source], 0, route.last + 1)


@kernel
def have_same_tasks(state: State, slot: int, other: int) -> bool:
    route, twin = state.routes[slot], state.routes[other]
    if route.length != twin.length or route.fleet != twin.fleet:
        return False
    for position in range(route.length):
        a, b = state.tasks[slot][position], state.tasks[other][position]
        if a.order != b.order or a.site != b.site or a.option != b.option or a.chain != b.chain:
            return False
    return True


@kernel
def touch(state: State, slot: int) -> None:
    """Call before changing a route."""
    route, desk = state.routes[slot], state.desk
    if not route.touched:
        copy_route(state, slot + state.terms.slots, slot)
        state.touched[desk.touched] = slot
        desk.touched += 1
        desk.stamps += 1
        route.touched, route.stamp = True, desk.stamps
    route.stale = True


@kernel
def adopt(state: State, slot: int, source: int) -> None:
    """Make a route the same as the one in a scratch or template slot."""
    touch(state, slot)
    route = state.routes[slot]
    stamp = route.stamp
    copy_route(state, slot, source)
    route.touched, route.stamp, route.stale = True, stamp, False


@kernel
def open_route(state: State, fleet: int) -> int:
    """The slot of a new, empty route. The caller has checked `may_open`."""
    slot = 0
    while state.routes[slot].length:
        slot += 1
    state.desk.span = max(state.desk.span, slot + 1)
    adopt(state, slot, state.fleets[fleet].template)
    state.used[state.fleets[fleet].type] += 1
    return slot


@kernel
def may_open(state: State, fleet: int) -> bool:
    in_all = 0
    for used in state.used:
        in_all += used
    return state.used[state.fleets[fleet].type] < state.fleets[fleet].count and in_all < state.aim.max_vehicles


@kernel
def can_carry(state: State, route: Route, more_kg: float, more_parcels: int) -> bool:
    fleet = state.fleets[route.fleet]
    return route.kg + more_kg <= fleet.capacity_kg + SLACK and route.parcels + more_parcels <= fleet.capacity_parcels


@kernel
def count_vehicles(state: State) -> int:
    for type in range(len(state.used)):
        state.used[type] = 0
    in_all = 0
    for slot in range(state.desk.span):
        if state.routes[slot].length:
            state.used[state.fleets[state.routes[slot].fleet].type] += 1 + state.routes[slot].reliefs
            in_all += 1 + state.routes[slot].reliefs
    return in_all


@kernel
def make_room(state: State, slot: int, position: int, count: int) -> None:
    """Open a gap for `count` tasks."""
    route, tasks = state.routes[slot], state.tasks[slot]
    copy_rows(tasks, position + count, tasks, position, route.length - position)
    route.length += count


@kernel
def set_task(task: Task, order: int, site: int, option: int, chain: int) -> None:
    task.order, task.site, task.option, task.chain = order, site, option, chain


@kernel
def halt_end(tasks: Table[Task], first: int, length: int) -> int:
    end = first + 1
    while end < length and tasks[end].site == tasks[first].site:
        end += 1
    return end


@kernel
def locate(state: State, slot: int) -> None:
    """Tell the route's orders where they are."""
    locate_from(state, slot, 0)


@kernel
def locate_from(state: State, slot: int, first: int) -> None:
    route, tasks, halts, spots = state.routes[slot], state.tasks[slot], state.halts[slot], state.spots
    halt, last = max(halt_from(state, slot, first) - 1, 1), route.last
    for position in range(first, route.length):
        halt += halt + 1 < last and halts[halt + 1].first <= position
        if tasks[position].order != NONE:
            spot = spots[tasks[position].order]
            spot.route, spot.position, spot.halt = slot, position, halt


@kernel
def survey(state: State, slot: int) -> bool:
    """Rebuild the route's halts from its tasks. False where they show that it breaks a limit."""
    return resurvey(state, slot, NONE)


@kernel
def resurvey(state: State, slot: int, added: int) -> bool:
    """As `survey`, but quicker where the one change since the last is a task `added` at this position."""
    route, changed = state.routes[slot], NONE
    # Traffic and lateness carry a change into halts that a partial pass would skip.
    is_local = added != NONE and route.feasible and state.terms.hard and not state.terms.traffic
    route.stale, route.feasible, route.culprit = False, True, NONE
    if is_local:
        changed = amend(state, slot, added)
    else:
        gather(state, slot)
    if state.aim.pull and added != NONE:
        route.stray += stray(state, route, state.points[state.tasks[slot][added].order])
    elif state.aim.pull:
        sum_strays(state, slot)
    sound = route.feasible
    route.feasible = summarise(state, slot, changed) and sound
    return route.feasible


@kernel
def drives_each_step(state: State) -> bool:
    return state.terms.rich and not state.desk.by_estimate


@kernel
def refresh(state: State, slot: int, effort: int) -> None:
    """Bring all that is known of a route in step with its tasks."""
    route = state.routes[slot]
    if survey(state, slot) and drives_each_step(state) and route.orders:
        evaluate(state, slot, effort, NEVER)
        if route.feasible and (route.stale or not state.terms.waits):  # new charging stops, or a new timetable
            survey(state, slot)
        route.stale = False
    if route.orders == 0:
        route.length, route.feasible = 0, True


@kernel
def take(state: State, order: int) -> None:
    """Move an order to the pool. Its task stays where it is until `sweep`."""
    spot = state.spots[order]
    if spot.route != NONE:
        touch(state, spot.route)
        spot.route = NONE
        state.pool[state.desk.pooled] = order
        state.desk.pooled += 1


@kernel
def take_tasks(state: State, slot: int, first: int, end: int) -> None:
    for position in range(first, end):
        if state.tasks[slot][position].order != NONE:
            take(state, state.tasks[slot][position].order)


@kernel
def clear(state: State) -> None:
    """Empty every route. The caller builds new ones, and then calls `pool_unplaced`."""
    for spot in state.spots:
        spot.route = NONE
    for slot in range(state.desk.span):
        if state.routes[slot].length:
            adopt(state, slot, state.fleets[state.routes[slot].fleet].template)
    count_vehicles(state)


@kernel
def pool_unplaced(state: State) -> None:
    state.desk.pooled = 0
    for order in range(state.terms.orders):
        if state.spots[order].route == NONE:
            state.pool[state.desk.pooled] = order
            state.desk.pooled += 1


@kernel
def sweep(state: State) -> None:
    """Clear out the tasks that were taken, and take more from any route that is left infeasible."""
    for index in range(state.desk.touched):
        slot = state.touched[index]
        route = state.routes[slot]
        while route.stale:
            _compact(state, slot)
            refresh(state, slot, QUICK)
            locate(state, slot)
            while not route.feasible and not route.stale:
                position = below(state.search.chance, route.length) if route.culprit == NONE else route.culprit
                take_tasks(state, slot, position, position + 1)
    count_vehicles(state)


@kernel
def _compact(state: State, slot: int) -> None:
    route, tasks, spots = state.routes[slot], state.tasks[slot], state.spots
    kept = 0
    for position in range(route.length):
        task = tasks[position]
        if task.order != NONE and task.site < state.terms.orders and spots[task.site].route == NONE:
            take(state, task.order)  # a vehicle parks only at a customer whom it serves
        if task.order == NONE or spots[task.order].route != NONE:
            if kept < position:
                copy_rows(tasks, kept, tasks, position, 1)
            kept += 1
    route.length = kept


@kernel
def commit(state: State) -> None:
    desk = state.desk
    for index in range(desk.touched):
        state.routes[state.touched[index]].touched = False
    for index in range(desk.pooled):
        state.pool_before[index] = state.pool[index]
    desk.touched, desk.pooled_before = 0, desk.pooled


@kernel
def roll_back(state: State) -> None:
    desk = state.desk
    for index in range(desk.touched):
        slot = state.touched[index]
        copy_route(state, slot, slot + state.terms.slots)
        locate(state, slot)
    for index in range(desk.pooled_before):
        state.pool[index] = state.pool_before[index]
        state.spots[state.pool[index]].route = NONE
    desk.touched, desk.pooled = 0, desk.pooled_before
