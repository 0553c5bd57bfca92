"""Move a halt, with all its flights, to the door of a customer who is flown to from it."""

from engine.routing.core.removal import near_seed
from engine.routing.core.routes import locate, set_task, take, touch
from engine.routing.core.state import NONE, State
from engine.search.compiled import kernel


@kernel
def shift_halt(state: State) -> None:
    """The drone that flew there takes the old door's order. What is then out of range goes to the pool."""
    host = near_seed(state, True)
    if host == NONE:
        return
    slot, halt = state.spots[host].route, state.spots[host].halt
    tasks, first, end = state.tasks[slot], state.halts[slot][halt].first, state.halts[slot][halt + 1].first
    old, flight = tasks[first].site, tasks[state.spots[host].position]
    touch(state, slot)
    if old < state.terms.orders:
        flight.order, tasks[state.spots[old].position].order = old, host
    for position in range(first, end):
        task = tasks[position]
        set_task(task, task.order, host, _way_from(state, host, task.order), task.chain * (task.order != host))
    locate(state, slot)
    for position in range(first, end):
        if tasks[position].chain and tasks[position].option == NONE:
            take(state, tasks[position].order)


@kernel
def _way_from(state: State, site: int, order: int) -> int:
    customer = state.family.sites[order]
    for option in range(customer.first_way, customer.end_way):
        if state.family.ways[option].site == site:
            return option
    return NONE
