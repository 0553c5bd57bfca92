"""Even out the helpers' work at a halt, which ends only when the busiest is back."""

from engine.routing.core.family import QUICK
from engine.routing.core.routes import locate, refresh, set_task
from engine.routing.core.state import NONE, SLACK, State
from engine.routing.hubs.halts import chain_end
from engine.search.compiled import kernel


@kernel
def balance(state: State) -> None:
    """In every route that has changed. Without windows, the order of a helper's trips does not matter."""
    for index in range(state.desk.touched):
        slot, has_changed = state.touched[index], False
        halts = state.halts[slot]
        for halt in range(1, state.routes[slot].last if state.routes[slot].length else 0):
            while _trade_trips(state, slot, halts[halt].first, halts[halt + 1].first):
                has_changed = True
        if has_changed:
            refresh(state, slot, QUICK)
            locate(state, slot)


@kernel
def _minutes(state: State, option: int) -> float:
    way = state.family.ways[option]
    return way.out_min + way.stay_min + way.back_min


@kernel
def _trade_trips(state: State, slot: int, first: int, end: int) -> bool:
    """Let the busiest helper swap a trip for a shorter one of another's, if both are then done sooner than it was."""
    tasks, shifts, longest = state.tasks[slot], state.moments, 0.0
    start = first
    while start < end:
        last, minutes = chain_end(tasks, start, end), 0.0
        for position in range(start, last if tasks[start].chain else start):
            minutes += _minutes(state, tasks[position].option)
        for position in range(start, last):
            shifts[position].shift_min = minutes
        start, longest = last, max(longest, minutes)
    given, taken, most = NONE, NONE, SLACK
    for one in range(first, end):
        if tasks[one].chain and shifts[one].shift_min == longest:
            for other in range(first, end):
                if tasks[other].chain:
                    shorter = _minutes(state, tasks[one].option) - _minutes(state, tasks[other].option)
                    gain = min(shorter, longest - shifts[other].shift_min - shorter)
                    if gain > most:
                        given, taken, most = one, other, gain
    if given != NONE:
        a, b = tasks[given], tasks[taken]
        order, option = a.order, a.option
        set_task(a, b.order, a.site, b.option, a.chain)
        set_task(b, order, b.site, option, b.chain)
    return given != NONE
