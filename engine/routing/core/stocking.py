"""Keep a stock of the routes that the search meets. `recombining` makes plans of them."""

from engine.routing.core.overload import overload
from engine.routing.core.state import NONE, State
from engine.routing.core.values import route_value
from engine.search.compiled import kernel
from engine.search.records import copy_rows


@kernel
def stock_changed_routes(state: State, guide: float) -> None:
    for index in range(state.desk.touched):
        route = state.routes[state.touched[index]]
        is_legal = route.feasible and not overload(state, route, 0.0, 0)
        if route.touched and is_legal and route.orders and route.length <= len(state.stock.tasks[0]):
            _stock(state, state.touched[index], guide)


@kernel
def _stock(state: State, slot: int, guide: float) -> None:
    """Of two ways to serve the same orders the cheaper is kept; of two sets for one row, that from the better plan."""
    stock, route, tasks = state.stock, state.routes[slot], state.tasks[slot]
    key = route.fleet
    for position in range(route.length):
        key += state.points[tasks[position].order].key if tasks[position].order != NONE else 0
    row, value = key % len(stock.labels), route_value(state, route)
    label = stock.labels[row]
    if label.key == key:
        label.guide = min(label.guide, guide)
        if value >= label.value:
            return
    elif label.key and label.guide < guide:
        return
    else:
        label.guide = guide
    label.key, label.value = key, value
    copy_rows(stock.routes, row, state.routes, slot, 1)
    copy_rows(stock.tasks[row], 0, tasks, 0, route.length)
