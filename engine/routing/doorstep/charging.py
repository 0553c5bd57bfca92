"""Decide when a van's charging stops are placed anew, and keep the new ones if they are better."""

from engine.routing.core.departure import schedule
from engine.routing.core.family import AS_IS, EVALUATE, QUICK, SETTLED
from engine.routing.core.routes import copy_route, have_same_tasks, make_room, set_task, survey
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.values import route_value, worth
from engine.routing.doorstep.driving import strip_chargers
from engine.routing.doorstep.labels import best_label, write_tasks
from engine.routing.doorstep.state import Doorstep
from engine.search.chance import below, uniform
from engine.search.compiled import kernel
from engine.search.records import copy_rows

FEW_CHARGERS = 8  # with no more than these, chains of chargers are always tried
CHAIN_CHANCE = 0.02
LABEL_EFFORT = 0.05
DEPARTURE_JITTER_MIN = 90.0


@EVALUATE.of(Doorstep)
def _evaluate(state: State, slot: int, effort: int, cutoff: float) -> None:
    route, chance = state.routes[slot], state.search.chance
    stops = route.length - route.orders
    fleet = state.fleets[route.fleet]
    schedule(state, slot, effort)
    if fleet.usable_kwh == NEVER or not state.terms.recharges or effort == AS_IS:
        return
    if route.feasible and (stops == 0 or effort == QUICK):
        return
    if stops == 0 and worth(state.aim, route) >= cutoff:
        return
    earliest, depart = state.points[fleet.depot].opens, route.depart
    if route.feasible and state.terms.timed:
        depart = max(depart + DEPARTURE_JITTER_MIN * (2 * uniform(chance) - 1) ** 3, earliest)
    _try_new_stops(state, slot, depart, effort, cutoff)
    if depart > earliest and not route.feasible:
        _try_new_stops(state, slot, earliest, effort, cutoff)
    if effort == SETTLED and route.length > route.orders and uniform(chance) < state.aim.care:
        _shake_stops(state, slot)


@kernel
def _shake_stops(state: State, slot: int) -> None:
    """Drop or add a stop at random, or both. This finds what labels miss where charging and timing interact."""
    spare, chance = state.terms.scratch + 2, state.search.chance
    copy_route(state, spare, slot)
    route, tasks = state.routes[spare], state.tasks[spare]
    for _ in range(1 + below(chance, 3)):
        position = below(chance, route.length + 1)
        if position < route.length and tasks[position].order == NONE and below(chance, 4):
            route.length -= 1
            copy_rows(tasks, position, tasks, position + 1, route.length - position)
        elif route.length < len(tasks):
            near = state.family.chargers[tasks[min(position, route.length - 1)].site]
            make_room(state, spare, position, 1)
            set_task(tasks[position], NONE, near[below(chance, min(len(near), FEW_CHARGERS))], NONE, 0)
    _adopt_if_better(state, slot, spare, SETTLED)


@kernel
def _adopt_if_better(state: State, slot: int, spare: int, effort: int) -> None:
    schedule(state, spare, effort)
    if route_value(state, state.routes[spare]) < route_value(state, state.routes[slot]) - SLACK:
        copy_route(state, slot, spare)
        state.routes[slot].stale = True


@kernel
def _try_new_stops(state: State, slot: int, depart: float, effort: int, cutoff: float) -> None:
    """Replace the route's charging stops by the best for this departure, if that is an improvement."""
    spare, route = state.terms.scratch + 2, state.routes[slot]
    chains = (
        len(state.family.chargers[0]) <= FEW_CHARGERS
        or route.orders <= 2
        or _has_chain(state, slot)
        or uniform(state.search.chance) < CHAIN_CHANCE
    )
    copy_route(state, spare, slot)
    strip_chargers(state, spare)
    if not survey(state, spare):
        return
    state.family.charging.cutoff = min(cutoff, route_value(state, route))
    winner = best_label(state, spare, depart, chains)
    state.search.run.effort += LABEL_EFFORT * state.family.charging.labels
    if winner != NONE and write_tasks(state, spare, winner) and not have_same_tasks(state, slot, spare):
        _adopt_if_better(state, slot, spare, effort)


@kernel
def _has_chain(state: State, slot: int) -> bool:
    tasks, found = state.tasks[slot], False
    for position in range(1, state.routes[slot].length):
        found = found or tasks[position].order == tasks[position - 1].order
    return found
