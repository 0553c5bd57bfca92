"""Trade work between flights directly, which is far cheaper than taking it out and putting it back."""

from engine.routing.core.removal import near_seed
from engine.routing.core.routes import touch
from engine.routing.core.state import NONE, SLACK, State
from engine.routing.sidekicks.driving import muster
from engine.routing.sidekicks.flying import flight_end
from engine.search.chance import below
from engine.search.compiled import kernel

NEARBY = 12


@kernel
def trade_orders(state: State) -> None:
    """Two neighbours who are flown to change places."""
    one = near_seed(state, True)
    if one == NONE:
        return
    near, slot = state.neighbours[one], state.spots[one].route
    other = near[min(1 + below(state.search.chance, NEARBY), len(near) - 1)]
    tasks, a, b = state.tasks[slot], state.spots[one].position, state.spots[other].position
    if state.spots[other].route != slot or tasks[b].chain == 0:
        return
    more_kg = state.points[other].kg - state.points[one].kg
    if _can_lift(state, slot, a, more_kg) and _can_lift(state, slot, b, -more_kg):
        touch(state, slot)
        tasks[a].order, tasks[b].order = other, one


@kernel
def trade_drones(state: State) -> None:
    """Another drone takes over a flight, and gives one from the same halt in return if it has one."""
    order = near_seed(state, True)
    if order == NONE:
        return
    slot, halt, chance = state.spots[order].route, state.spots[order].halt, state.search.chance
    tasks, first, end = state.tasks[slot], state.halts[slot][halt].first, state.halts[slot][halt + 1].first
    start, stop = flight_around(state, slot, state.spots[order].position)
    other_start, other_stop = flight_around(state, slot, first + below(chance, end - first))
    drone, other, home = tasks[start].chain, tasks[other_start].chain, state.family.drones.home
    if other in (0, drone) or (tasks[other_start].option > home) != (tasks[start].option > home):
        other, other_stop = 1 + below(chance, min(muster(state, slot) + 1, state.family.drones.count)), other_start
    if other == drone:
        return
    touch(state, slot)
    if tasks[start].option <= home:  # each goes on with the other's day
        first = start
        while (
            first
            and tasks[first - 1].site == tasks[start].site
            and tasks[first - 1].chain
            and tasks[first - 1].option <= home
        ):
            first -= 1
        for position in range(first, state.routes[slot].length):
            chain = tasks[position].chain
            tasks[position].chain = other if chain == drone else drone if chain == other else chain
        return
    for position in range(start, stop):
        tasks[position].chain = other
    for position in range(other_start, other_stop):
        tasks[position].chain = drone


@kernel
def flight_around(state: State, slot: int, position: int) -> tuple[int, int]:
    """The first position of the flight that has this task, and its end."""
    tasks, length = state.tasks[slot], state.routes[slot].length
    while position > 0 and flight_end(tasks, position - 1, length) > position:
        position -= 1
    return position, flight_end(tasks, position, length)


@kernel
def _can_lift(state: State, slot: int, position: int, more_kg: float) -> bool:
    first, end = flight_around(state, slot, position)
    for other in range(first, end):
        more_kg += state.points[state.tasks[slot][other].order].kg
    return more_kg <= state.family.drones.payload_kg + SLACK
