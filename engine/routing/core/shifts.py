"""Draw each route towards one part of the day, as k-means would.

A few early and late windows can hold a paid driver out all day, and moving any one of them saves nothing. While the
search is hot, each order therefore pays for how far its window lies outside its route's shift.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from engine.routing.core.state import NEVER, NONE, Point, Route, State
from engine.search.compiled import kernel
from engine.search.driver import Phase

PULL = 0.7  # at first, against what a minute of the route costs
FADES_BY = 0.4  # of the stretch
SHIFT_SHARE = 0.8  # of the mean route's length
REVIEW_EVERY = 250  # iterations
SHARP_MIN = 60.0  # a window much shorter than this says no more about the time of day


def drawing_shifts(state: State, pieces: Sequence[Phase]) -> Iterator[Phase]:
    """The pull fades, and never starts where any shift could meet every window."""
    whole: Any = state
    aim, orders = state.aim, whole.points[: state.terms.orders]
    for done, piece in enumerate(pieces):
        routes = whole.routes[: state.desk.span][whole.routes.length[: state.desk.span] > 0]
        aim.reach = SHIFT_SHARE * (routes.finish - routes.depart).mean() / 2
        strength = max(1 - done / (FADES_BY * len(pieces)), 0) * (
            orders.opens.max() - orders.closes.min() > 2 * aim.reach
        )
        aim.pull = strength * PULL * whole.fleets.value_per_min.mean()
        # A new route has no shift yet, and would be a way out.
        aim.max_vehicles = state.desk.best_vehicles if aim.pull else state.terms.slots
        yield piece


@kernel
def stray(state: State, route: Route, point: Point) -> float:
    apart = max(point.opens - route.midshift, route.midshift - point.closes)
    return max(apart - state.aim.reach, 0.0) if route.midshift else 0.0


@kernel
def sum_strays(state: State, slot: int) -> None:
    route, tasks, total = state.routes[slot], state.tasks[slot], 0.0
    for position in range(route.length):
        if tasks[position].order != NONE:
            total += stray(state, route, state.points[tasks[position].order])
    route.stray = total


@kernel
def review_shifts(state: State) -> None:
    """Move each to the mean of its orders' windows, in which the narrow ones weigh most."""
    if not state.aim.pull or state.search.run.iteration % REVIEW_EVERY:
        return
    for slot in range(state.desk.span):
        route, tasks, total, weights = state.routes[slot], state.tasks[slot], 0.0, 0.0
        for position in range(route.length):
            if tasks[position].order != NONE and state.points[tasks[position].order].closes < NEVER:
                point = state.points[tasks[position].order]
                weight = 1 / (point.closes - point.opens + SHARP_MIN) ** 2
                total, weights = total + weight * (point.opens + point.closes) / 2, weights + weight
        route.midshift = total / weights if weights else 0.0
        sum_strays(state, slot)
