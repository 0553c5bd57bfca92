"""Let routes carry too much for a while, at a price.

Between full vehicles an order can only move if another moves back at once. With overload the two need not meet, and
a surplus can wander from route to route until it finds room. An overloaded solution never counts as the best.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from engine.routing.core.layout import MOST_OVERLOAD
from engine.routing.core.state import SLACK, Route, State
from engine.search.compiled import kernel
from engine.search.driver import Phase

LEAST_OVERLOAD = 0.25  # in orders. A gram too much is as illegal as a parcel.
LEAST_DEGREES, MOST_DEGREES = 0.05, 1000.0  # the price, against the temperature
RISE, FALL = 1.00005, 0.99  # in each iteration. Few solutions need be legal, and a low price keeps orders moving.
JUMP = 2.0  # after a piece of the stretch in which no solution was legal


def overloading(state: State, pieces: Iterable[Phase], price: float) -> Iterator[Phase]:
    """Allow overload in these pieces of a stretch. The caller returns to the best solution afterwards."""
    fleets: Any = state.fleets
    aim, run = state.aim, state.search.run
    fleets.capacity_parcels = np.ceil(fleets.rated_parcels * (1 + MOST_OVERLOAD))
    if not state.terms.hides_load:
        fleets.capacity_kg = fleets.rated_kg * (1 + MOST_OVERLOAD)
    aim.overload_price = price
    for piece in pieces:
        began = run.iteration
        yield piece
        if aim.last_legal <= began:  # with many routes, or few iterations, the price would rise too slowly
            aim.overload_price *= JUMP
    fleets.capacity_kg, fleets.capacity_parcels, aim.overload_price = fleets.rated_kg, fleets.rated_parcels, 0


@kernel
def overload(state: State, route: Route, more_kg: float, more_parcels: int) -> float:
    """In average orders, were it to take this much more."""
    fleet, terms = state.fleets[route.fleet], state.terms
    by_kg = (route.peak_kg + more_kg - fleet.rated_kg - SLACK) * terms.orders_per_kg
    excess = max(by_kg, (route.parcels + more_parcels - fleet.rated_parcels) * terms.orders_per_parcel)
    return max(excess, LEAST_OVERLOAD) if excess > 0 else 0.0


@kernel
def overload_charge(state: State, route: Route, kg: float, parcels: int) -> float:
    """For adding this load."""
    price = state.aim.overload_price
    return price * (overload(state, route, kg, parcels) - overload(state, route, 0.0, 0)) if price else 0.0


@kernel
def total_overload(state: State) -> float:
    total = 0.0
    for slot in range(state.desk.span if state.aim.overload_price else 0):
        if state.routes[slot].length:
            total += overload(state, state.routes[slot], 0.0, 0)
    return total


@kernel
def review_price(state: State) -> None:
    """It rises while the solution is overloaded, and falls while it is not."""
    aim, temperature = state.aim, state.search.run.temperature
    if aim.overload_price and temperature:
        is_legal = not total_overload(state)
        aim.last_legal = state.search.run.iteration if is_legal else aim.last_legal
        price = aim.overload_price * (FALL if is_legal else RISE)
        aim.overload_price = min(max(price, LEAST_DEGREES * temperature), MOST_DEGREES * temperature)
