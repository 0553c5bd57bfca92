"""Put whole solutions aside and take them down again: the points of a front, and plans that Python hands in."""

from engine.routing.core.insertion import place_all
from engine.routing.core.routes import clear, count_vehicles, locate, pool_unplaced, survey, sweep, touch
from engine.routing.core.state import State
from engine.search.compiled import kernel
from engine.search.records import copy_rows
from engine.search.state import SHELVE


@SHELVE.of(State)
@kernel
def shelve_routes(state: State, row: int) -> None:
    shelves, label, aim, filled = state.shelves, state.shelves.labels[row], state.aim, 0
    label.routes, label.co2, label.km, label.overrun, label.horizon = 0, aim.co2, aim.km, aim.overrun, aim.horizon
    for slot in range(state.desk.span):
        if state.routes[slot].length:
            copy_rows(shelves.routes[row], label.routes, state.routes, slot, 1)
            copy_rows(shelves.tasks[row], filled, state.tasks[slot], 0, state.routes[slot].length)
            filled += state.routes[slot].length
            label.routes += 1


@kernel
def take_down(state: State, row: int, is_foreign: bool) -> None:
    """Make a shelf's solution the current one. A foreign one is timed afresh, cut until legal, and filled up."""
    shelves, desk, taken = state.shelves, state.desk, 0
    clear(state)
    desk.span = max(desk.span, shelves.labels[row].routes)
    for slot in range(shelves.labels[row].routes):
        touch(state, slot)
        route = state.routes[slot]
        stamp = route.stamp
        copy_rows(state.routes, slot, shelves.routes[row], slot, 1)
        copy_rows(state.tasks[slot], 0, shelves.tasks[row], taken, route.length)
        route.touched, route.stamp, route.stale, taken = True, stamp, True, taken + route.length
        if not is_foreign:
            survey(state, slot)
        locate(state, slot)
    pool_unplaced(state)
    count_vehicles(state)
    sweep(state)
    if is_foreign:
        place_all(state)
