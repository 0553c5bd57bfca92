"""Change the doors that a truck halts at, and keep its flights.

Removing such a door takes every flight from and to it along, and greed seldom puts so many back as well.
"""

from engine.routing.core.removal import near_seed
from engine.routing.core.routes import copy_route, locate, set_task, take, take_tasks, touch
from engine.routing.core.state import NONE, State
from engine.routing.sidekicks.flying import flight_end
from engine.search.chance import below, uniform
from engine.search.compiled import kernel
from engine.search.records import copy_rows

NEARBY = 8


@kernel
def swap_roles(state: State) -> None:
    """The truck halts at a neighbour's door instead, and the drone that flew there takes the truck's order."""
    host = near_seed(state, False)
    if host == NONE or not state.family.doors[host].may_fly:
        return
    near, slot = state.neighbours[host], state.spots[host].route
    guest = near[below(state.search.chance, min(len(near), NEARBY))]
    if state.spots[guest].route != slot or state.tasks[slot][state.spots[guest].position].chain == 0:
        return
    touch(state, slot)
    for position in range(state.routes[slot].length):
        task = state.tasks[slot][position]
        task.order = guest if task.order == host else host if task.order == guest else task.order
        task.site = guest if task.site == host else task.site
        task.option = guest if task.option == host else task.option
    locate(state, slot)


@kernel
def split_halt(state: State) -> None:
    """The truck drives on to a door that was flown to, and each drone flies its later flights from there."""
    host = near_seed(state, True)
    if host == NONE:
        return
    slot, halt, scratch = state.spots[host].route, state.spots[host].halt, state.terms.scratch
    first, end = state.halts[slot][halt].first, state.halts[slot][halt + 1].first
    if halt > 1 and state.halts[slot][halt].place >= state.terms.orders:  # home again
        return
    touch(state, slot)
    copy_route(state, scratch, slot)
    old, share, filled = state.tasks[scratch], uniform(state.search.chance), first
    for moves in (False, True):
        if moves:
            set_task(state.tasks[slot][filled], host, host, NONE, 0)
            filled += 1
        position = first
        while position < end:
            last, task = flight_end(old, position, end), old[position]
            turn, turns = _turn_of(state, first, end, position)
            cut = int(share * turns)
            option = host if turn == cut and task.option > state.family.drones.home else task.option
            for index in range(position, last if (turn > cut) == moves else position):
                if old[index].order != host:
                    set_task(
                        state.tasks[slot][filled], old[index].order, host if moves else task.site, option, task.chain
                    )
                    filled += 1
            position = last
    locate(state, slot)


@kernel
def _turn_of(state: State, first: int, end: int, start: int) -> tuple[int, int]:
    """Which of its drone's flights at this halt of the scratch route starts there, and of how many."""
    tasks, turn, turns = state.tasks[state.terms.scratch], 0, 0
    while first < end:
        if tasks[first].chain == tasks[start].chain:
            turn, turns = turn + (first < start), turns + 1
        first = flight_end(tasks, first, end)
    return turn, turns


@kernel
def merge_halts(state: State) -> None:
    """The truck skips a door, whose flights use the halt before or after. Its order goes to the pool."""
    skipped, drones = near_seed(state, False), state.family.drones
    if skipped == NONE:
        return
    slot, halt = state.spots[skipped].route, state.spots[skipped].halt
    other, halts, tasks = halt + 2 * below(state.search.chance, 2) - 1, state.halts[slot], state.tasks[slot]
    kept = halts[other].place
    if kept >= state.terms.orders:
        return
    take(state, skipped)
    first, second, end = halts[min(halt, other)].first, halts[max(halt, other)].first, halts[max(halt, other) + 1].first
    position = 0
    while position < end:
        last, site, option = flight_end(tasks, position, end), tasks[position].site, tasks[position].option
        site, option = kept if site == skipped else site, kept if option == skipped else option
        if site == option:
            drones.labels += 1
            option = drones.home + drones.labels
            take_tasks(state, slot, position, position if drones.loops else last)
        for index in range(position, last):
            tasks[index].site, tasks[index].option = site, option
        position = last
    copy_rows(tasks, first + 1, tasks, first, second - first)  # so that both doors come before all flights
    set_task(tasks[first], kept, kept, NONE, 0)
    set_task(tasks[first + 1], skipped, kept, NONE, 0)
