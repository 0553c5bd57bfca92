"""Travel time and energy on a leg, from the tables that `physics` gives for each minute of the day."""

import math

from engine.model.clock import DAY_MIN
from engine.routing.core.state import Fleet, State
from engine.search.compiled import kernel


@kernel
def after_driving(state: State, clock: float, minutes: float) -> float:
    """When a leg ends that takes `minutes` at full speed. With minutes below 0: when it must start."""
    if not state.terms.traffic or minutes == 0:
        return clock + minutes
    return _through_traffic(state, clock, minutes)


@kernel
def slowdown(state: State, clock: float) -> float:
    """How many times longer than at full speed a km takes just then."""
    return state.minutes[_split(clock)[1]].pace if state.terms.traffic else 1.0


@kernel
def _through_traffic(state: State, clock: float, minutes: float) -> float:
    table = state.minutes
    days, minute, part = _split(clock)
    progress = table[minute].progress + part * table[minute].speed + minutes
    whole_day = table[DAY_MIN].progress
    if not 0 <= progress < whole_day:
        more = math.floor(progress / whole_day)
        days, progress = days + more, min(max(progress - more * whole_day, 0.0), whole_day)
    minute = state.minute_at[int(progress * state.terms.progress_scale)]
    minute += table[minute + 1].progress <= progress
    return days * DAY_MIN + minute + (progress - table[minute].progress) * table[minute].pace


@kernel
def leg_energy(state: State, fleet: Fleet, km: float, kg: float, depart: float, arrive: float) -> float:
    if not fleet.use_varies:
        return km * (fleet.use_per_km + fleet.use_per_km_kg * kg)
    return _kwh_since_start(state, arrive, kg) - _kwh_since_start(state, depart, kg)


@kernel
def _kwh_since_start(state: State, clock: float, kg: float) -> float:
    days, minute, part = _split(clock)
    now, end = state.minutes[minute], state.minutes[DAY_MIN]
    empty = days * end.empty_kwh + now.empty_kwh + part * now.empty_rate
    return empty + kg * (days * end.load_kwh + now.load_kwh + part * now.load_rate)


@kernel
def _split(clock: float) -> tuple[int, int, float]:
    """Whole days, the minute of the day, and the part of that minute."""
    whole = math.floor(clock)
    if 0 <= whole < DAY_MIN:
        return 0, whole, clock - whole
    return whole // DAY_MIN, whole % DAY_MIN, clock - whole
