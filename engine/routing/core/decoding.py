"""From a chromosome to routes.

Its first segment orders the units. A unit is a halt with its orders, or a depot marker that starts another route.
"""

from engine.routing.core.family import QUICK, arrange
from engine.routing.core.insertion import place_all
from engine.routing.core.offers import candidate_slot
from engine.routing.core.routes import (
    clear,
    commit,
    copy_route,
    count_vehicles,
    locate,
    may_open,
    open_route,
    pool_unplaced,
    refresh,
    survey,
)
from engine.routing.core.settling import settle
from engine.routing.core.state import NEVER, NONE, SLACK, State, Unit
from engine.search.compiled import kernel
from engine.search.records import Table, copy_rows
from engine.search.state import DECODE


@DECODE.of(State)
def _decode(state: State, genes: Table[int]) -> None:
    """A halt joins the end of the present route, else of another, else a new one. The rest is inserted greedily."""
    units, slot, fleet = state.coding.units, NONE, 0
    for each in state.fleets:
        survey(state, each.template)
    clear(state)
    for position in range(len(units)):  # the last marker also holds for the routes before the first
        fleet = fleet if units[genes[position]].fleet == NONE else units[genes[position]].fleet
    for position in range(len(units)):
        unit = units[genes[position]]
        if unit.fleet != NONE:
            slot, fleet = NONE, unit.fleet
        else:
            slot = _add_halt(state, slot, fleet, _lay_out(state, unit, genes))
    pool_unplaced(state)
    place_all(state)
    settle(state)
    commit(state)


@kernel
def _lay_out(state: State, unit: Unit, genes: Table[int]) -> int:
    """Write the unit's tasks into the first scratch slot, and return how many there are."""
    scratch = state.terms.scratch
    count = min(unit.end - unit.first, len(state.tasks[scratch]))
    for index in range(count):
        gene = unit.first + index
        copy_rows(state.tasks[scratch], index, state.coding.tasks, genes[gene] if gene < len(genes) else gene, 1)
    return arrange(state, scratch, count)


@kernel
def _add_halt(state: State, present: int, fleet: int, count: int) -> int:
    """Returns the route that is then the present one."""
    if count == 0 or (present != NONE and _append(state, present, count)):
        return present
    if present != NONE and _append_anywhere(state, present, count):
        return present
    for size in range(count, 0, -1):  # a halt that is too much for any vehicle sheds its last orders
        has_spare = False
        for step in range(len(state.fleets)):
            other = (fleet + step) % len(state.fleets)
            if state.fleets[other].is_own and may_open(state, other):
                slot, has_spare = open_route(state, other), True
                if _append(state, slot, size):
                    return slot
                count_vehicles(state)
        if not has_spare:
            break
    if present == NONE:
        _append_anywhere(state, present, count)
    return present


@kernel
def _append_anywhere(state: State, present: int, count: int) -> bool:
    slot = 0
    while slot < state.desk.span and not (
        slot != present and state.routes[slot].length and _append(state, slot, count)
    ):
        slot += 1
    return slot < state.desk.span


@kernel
def _append(state: State, slot: int, count: int) -> bool:
    """Add the first `count` tasks that were laid out, unless the route cannot take them."""
    route, scratch, kg, parcels, closes = state.routes[slot], state.terms.scratch, 0.0, 0, NEVER
    for index in range(count):
        point = state.points[state.tasks[scratch][index].order]
        kg, parcels, closes = kg + point.kg, parcels + point.parcels, min(closes, point.closes)
    if route.length + count > len(state.tasks[slot]) or (
        route.length and candidate_slot(state, slot, kg, parcels) == NONE
    ):
        return False
    if state.terms.hard and state.halts[slot][route.last - 1].leaves > closes + SLACK:
        return False
    copy_route(state, scratch + 1, slot)
    copy_rows(state.tasks[slot], route.length, state.tasks[scratch], 0, count)
    route.length += count
    refresh(state, slot, QUICK)
    fits = route.feasible
    if fits:
        locate(state, slot)
    else:
        copy_route(state, slot, scratch + 1)
    if state.terms.rich:
        count_vehicles(state)
    return fits
