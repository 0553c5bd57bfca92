"""Operators that the other families lack, most of them from Ma et al. (2025, section 2.4.2)."""

from enum import IntEnum

from engine.routing.core.family import AS_IS, evaluate
from engine.routing.core.insertion import place, strike_placed
from engine.routing.core.loop import apply_shared
from engine.routing.core.moves import FIRST_OF_FAMILY
from engine.routing.core.routes import copy_route, sweep, take, take_tasks
from engine.routing.core.state import NEVER, NONE, State
from engine.routing.core.values import route_value
from engine.routing.sidekicks.anchoring import merge_halts, split_halt, swap_roles
from engine.routing.sidekicks.state import Sidekicks
from engine.routing.sidekicks.trading import flight_around, trade_drones, trade_orders
from engine.search.chance import below
from engine.search.compiled import kernel
from engine.search.records import copy_rows
from engine.search.state import APPLY

MOST_REMOVED = 3
TOURNAMENT = 6


class FlightMove(IntEnum):
    REMOVE_COSTLIEST_FLOWN = FIRST_OF_FAMILY
    REMOVE_COSTLIEST_DRIVEN = FIRST_OF_FAMILY + 1
    REMOVE_ENDS = FIRST_OF_FAMILY + 2
    REMOVE_FEW = FIRST_OF_FAMILY + 3
    SWAP_ROLES = FIRST_OF_FAMILY + 4
    SPLIT_HALT = FIRST_OF_FAMILY + 5
    MERGE_HALTS = FIRST_OF_FAMILY + 6
    TRADE_ORDERS = FIRST_OF_FAMILY + 7
    TRADE_DRONES = FIRST_OF_FAMILY + 8


@APPLY.of(Sidekicks)
def _apply(state: State, move: int) -> None:
    if move < FIRST_OF_FAMILY:
        apply_shared(state, move)
    elif move == FlightMove.REMOVE_ENDS:
        _move_ends(state)
    elif move >= FlightMove.SWAP_ROLES:
        if move == FlightMove.SWAP_ROLES:
            swap_roles(state)
        elif move == FlightMove.SPLIT_HALT:
            split_halt(state)
        elif move == FlightMove.MERGE_HALTS:
            merge_halts(state)
        elif move == FlightMove.TRADE_ORDERS:
            trade_orders(state)
        else:
            trade_drones(state)
        sweep(state)
    else:
        for _ in range(1 + below(state.search.chance, MOST_REMOVED)):
            _remove_one(state, move)
        sweep(state)


@kernel
def _remove_one(state: State, move: int) -> None:
    chosen, top = NONE, -NEVER
    for _ in range(TOURNAMENT):
        order = below(state.search.chance, state.terms.orders)
        spot = state.spots[order]
        if spot.route == NONE:
            continue
        if move == FlightMove.REMOVE_FEW:
            chosen = order
            break
        flown = state.tasks[spot.route][spot.position].chain > 0
        if flown == (move == FlightMove.REMOVE_COSTLIEST_FLOWN) and not _anchors_a_flight(state, spot.route, order):
            saving = _saving(state, spot.route, spot.position)
            if saving > top:
                chosen, top = order, saving
    if chosen != NONE:
        take(state, chosen)


@kernel
def _anchors_a_flight(state: State, slot: int, order: int) -> bool:
    tasks, found = state.tasks[slot], False
    for position in range(state.routes[slot].length):
        found = found or (tasks[position].chain > 0 and order in (tasks[position].site, tasks[position].option))
    return found


@kernel
def _saving(state: State, slot: int, position: int) -> float:
    scratch = state.terms.scratch
    copy_route(state, scratch, slot)
    trial, tasks = state.routes[scratch], state.tasks[scratch]
    trial.kg -= state.points[tasks[position].order].kg
    trial.length, trial.orders = trial.length - 1, trial.orders - 1
    copy_rows(tasks, position, tasks, position + 1, trial.length - position)
    evaluate(state, scratch, AS_IS, NEVER)
    return route_value(state, state.routes[slot]) - route_value(state, trial)


@kernel
def _move_ends(state: State) -> None:
    """Cut a flight near the seed loose from its truck, and fly its orders again from wherever is now best."""
    desk, drones = state.desk, state.family.drones
    for order in state.neighbours[desk.seed]:
        slot, position = state.spots[order].route, state.spots[order].position
        if slot == NONE or state.tasks[slot][position].chain == 0:
            continue
        first, end = flight_around(state, slot, position)
        take_tasks(state, slot, first, end)
        sweep(state)
        drones.only_flights, desk.noise = True, 0.0
        for index in range(desk.pooled_before, desk.pooled):
            place(state, state.pool[index], False)
        drones.only_flights = False
        strike_placed(state, desk.pooled_before)
        return
