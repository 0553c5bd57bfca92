"""Finish a candidate in a rich scenario: drive its changed routes, and polish their departures and charging stops.

Most candidates are far worse than the solution before them, and many routes come back as they were. Polishing those
would take half the time and gain nothing.
"""

from engine.routing.core.family import AS_IS, SETTLED, evaluate
from engine.routing.core.routes import copy_route, have_same_tasks, locate, refresh
from engine.routing.core.state import NEVER, SLACK, State
from engine.routing.core.values import route_value, worth
from engine.search.chance import uniform
from engine.search.compiled import kernel

HOPELESS_DEGREES = 3.0
LEAST_LENIENCY = 0.04  # the chance of polishing all the same
GAIN_MARGIN, GAIN_LEARNING = 3.0, 0.02


@kernel
def settle(state: State) -> None:
    for index in range(state.desk.touched if state.terms.rich else 0):
        slot = state.touched[index]
        if state.routes[slot].touched:
            refresh(state, slot, SETTLED)
            locate(state, slot)


@kernel
def settle_if_promising(state: State) -> None:
    desk = state.desk
    serves_fewer = desk.pooled > max(desk.pooled_before, state.search.best.unplaced)
    if serves_fewer and state.search.run.ceiling < NEVER and not state.aim.packing:
        desk.by_estimate = False
        return  # it will be rejected
    lenient = uniform(state.search.chance) < max(state.aim.care, LEAST_LENIENCY)
    for index in range(desk.touched):
        slot = state.touched[index]
        route, saved = state.routes[slot], slot + state.terms.slots
        if not lenient and have_same_tasks(state, slot, saved) and route.reliefs == state.routes[saved].reliefs:
            copy_route(state, slot, saved)  # which marks it untouched
        elif desk.by_estimate and route.orders and route.feasible:
            evaluate(state, slot, AS_IS, NEVER)
    desk.by_estimate, rise = False, _rise(state)
    hopeless = rise - desk.settling_gain > HOPELESS_DEGREES * state.search.run.temperature
    if lenient or desk.pooled < desk.pooled_before or not (hopeless or abs(rise) < SLACK):
        settle(state)
        desk.settling_gain += GAIN_LEARNING * (GAIN_MARGIN * max(rise - _rise(state), 0.0) - desk.settling_gain)


@kernel
def _rise(state: State) -> float:
    """In the value of the routes, during this iteration, feasible or not."""
    rise = 0.0
    for index in range(state.desk.touched):
        slot = state.touched[index]
        route = state.routes[slot]
        rise -= route_value(state, state.routes[slot + state.terms.slots])
        rise += worth(state.aim, route) if route.orders else 0.0
    return rise
