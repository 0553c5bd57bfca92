"""While driving a route, note what a later departure would change. `departure` chooses by these notes."""

from typing import NamedTuple

from engine.routing.core.family import Outcome
from engine.routing.core.state import NEVER, SLACK, Point, Terms
from engine.routing.core.values import grief, lateness_cost
from engine.search.compiled import kernel


class Delays(NamedTuple):
    """The fields are those of `Outcome`, so far."""

    room: float
    calm: float
    kink: float
    early_until: float
    early_cost: float
    late_cost: float
    grief: float


@kernel
def no_delays() -> Delays:
    return Delays(NEVER, NEVER, NEVER, 0.0, 0.0, 0.0, 0.0)


@kernel
def with_deadline(so_far: Delays, spare: float, absorbed: float) -> Delays:
    """A hard limit is met with `spare` minutes in hand, after `absorbed` minutes of waiting."""
    room = min(so_far.room, spare if spare < -SLACK else spare + absorbed)
    return Delays(room, so_far.calm, so_far.kink, so_far.early_until, so_far.early_cost, so_far.late_cost, so_far.grief)


@kernel
def with_kink(so_far: Delays, delay: float, is_harmful: bool) -> Delays:
    """The cost changes its slope at this delay; where that is for the worse, it must not be stepped over."""
    kink, calm = min(so_far.kink, delay), min(so_far.calm, delay) if is_harmful else so_far.calm
    return Delays(so_far.room, calm, kink, so_far.early_until, so_far.early_cost, so_far.late_cost, so_far.grief)


@kernel
def meet_window(
    terms: Terms, so_far: Delays, opens: float, point: Point, arrive: float, absorbed: float
) -> tuple[Delays, float]:
    """Arrive for an order after `absorbed` minutes of waiting. Returns the notes, and when its service starts."""
    room, calm, kink, early_until, early_cost, late_cost, lost = so_far
    start = arrive
    if arrive < opens:
        on_time = absorbed + opens - arrive
        if terms.early_per_min > 0:
            early_cost += terms.early_per_min * (opens - arrive)
            early_until = max(early_until, on_time)
        if on_time > SLACK:
            kink = min(kink, on_time)
        if terms.waits:
            start, absorbed = opens, on_time
    spare = point.closes - start
    if terms.hard:
        room = min(room, spare if spare < -SLACK else spare + absorbed)
    else:
        late_cost, lost = late_cost + lateness_cost(terms, -spare), lost + grief(-spare)
        turns_late = absorbed + max(spare, 0.0)
        calm = min(calm, turns_late)
        if turns_late > SLACK:
            kink = min(kink, turns_late)
    return Delays(room, calm, kink, early_until, early_cost, late_cost, lost), start


@kernel
def outcome_of(delays: Delays, fault: float, cost: float, co2: float, km: float, finish: float, idle: float) -> Outcome:
    """`cost` is without the charges for being early or late."""
    room, calm, kink, early_until, early_cost, late_cost, lost = delays
    cost += early_cost + late_cost
    return Outcome(fault, cost, co2, km, finish, lost, room, calm, kink, idle, early_until, early_cost)
