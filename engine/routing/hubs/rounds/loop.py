"""Bind vans with robots to the ALNS loop.

Annealing sees each van collect its own robots, which keeps routes independent and quick to price. Solutions that
come near the best are also tried with exchanges, within a share of the effort, and the best is judged with them.
"""

from engine.routing.core.family import ADJUST, Sums
from engine.routing.core.loop import NOTHING, TAKE_DOWN, conclude_routes, decide_routes, remember_routes
from engine.routing.core.routes import sweep, take
from engine.routing.core.shelves import shelve_routes
from engine.routing.core.state import NEVER, NONE, State
from engine.routing.hubs.rounds.collecting import go_home
from engine.routing.hubs.rounds.exchange import copy_van, line_up_vans, look_for_exchanges
from engine.routing.hubs.rounds.state import Rounds
from engine.routing.hubs.stops import StopMove, apply_hubs, resume_hubs
from engine.search.compiled import kernel
from engine.search.state import APPLY, CONCLUDE, DECIDE, REMEMBER, RESUME, SHELVE, score

REMOVE_ROBOT = max(StopMove) + 1
EXCHANGE_SHARE = 0.1
MOST_CREDIT = 20_000.0


@RESUME.of(Rounds)
def _resume(state: State) -> None:
    exchange, asked = state.family.exchange, state.desk.pending != NOTHING
    is_plain = state.desk.pending == TAKE_DOWN and not state.shelves.labels[state.desk.shelf].has_exchanges
    resume_hubs(state)
    exchange.found = False
    if asked:
        exchange.lowest_guide, exchange.most_saved = NEVER, 0.0
    if asked and not is_plain:
        look_for_exchanges(state)


@APPLY.of(Rounds)
def _apply(state: State, move: int) -> None:
    state.family.exchange.found = False
    if move == REMOVE_ROBOT:
        _remove_robot(state)
        sweep(state)
    else:
        apply_hubs(state, move)


@kernel
def _remove_robot(state: State) -> None:
    """Take all the work of the seed's robot, so that the others may share it and save its cost."""
    spot = state.spots[state.desk.seed]
    if spot.route == NONE:
        return
    slot, halt = spot.route, spot.halt
    tasks, first, end = state.tasks[slot], state.halts[slot][halt].first, state.halts[slot][halt + 1].first
    if state.family.robots.van_waits:
        first, end = 0, state.routes[slot].length
    robot = tasks[spot.position].chain
    for position in range(first, end):
        if tasks[position].chain == robot:
            take(state, tasks[position].order)


@CONCLUDE.of(Rounds)
def _conclude(state: State) -> None:
    conclude_routes(state)
    exchange, run, best, found = state.family.exchange, state.search.run, state.search.best, score(state)
    exchange.credit = min(exchange.credit + EXCHANGE_SHARE * run.effort, MOST_CREDIT)
    if (found.unplaced, found.backup) > (best.unplaced, best.backup):
        return
    if (found.unplaced, found.backup) < (best.unplaced, best.backup):
        exchange.lowest_guide = NEVER
    margin = exchange.most_saved + 3 * run.temperature if exchange.credit > MOST_CREDIT / 2 else 0.0
    if exchange.credit > 0 and found.guide < exchange.lowest_guide + margin:
        effort = run.effort
        exchange.most_saved = max(exchange.most_saved, look_for_exchanges(state))
        exchange.credit, run.effort = exchange.credit - (run.effort - effort), effort
        exchange.lowest_guide = min(exchange.lowest_guide, found.guide)


@ADJUST.of(Rounds)
def _adjust(state: State, routes: Sums) -> Sums:
    exchange = state.family.exchange
    if not exchange.found:
        return routes
    cost, co2, km = routes.cost + exchange.cost, routes.co2 + exchange.co2, routes.km + exchange.km
    return Sums(cost, co2, km, exchange.finish, routes.grief, routes.guide)


@REMEMBER.of(Rounds)
def _remember(state: State) -> None:
    remember_routes(state)
    state.family.exchange.found_for_best = state.family.exchange.found
    for van in range(state.family.exchange.vans if state.family.exchange.found else 0):
        copy_van(state, state.family.robots.van_rows + van, van)


@SHELVE.of(Rounds)
def _shelve(state: State, row: int) -> None:
    shelve_routes(state, row)
    state.shelves.labels[row].has_exchanges = state.family.exchange.found


@DECIDE.of(Rounds)
def _decide(state: State, accepted: bool) -> None:
    decide_routes(state, accepted)
    state.family.exchange.found = False


@kernel
def replay_best(state: State) -> None:
    """Fill `vans`, `collects` and `stays` with the best solution's collection passes."""
    family = state.family
    for van in range(line_up_vans(state, 2 * state.terms.slots)):
        if family.exchange.found_for_best:
            copy_van(state, van, family.robots.van_rows + van)
        go_home(state, family.vans[van], family.collects[van])
