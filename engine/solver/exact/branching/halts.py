"""A halt is a visit with all that is handed over during it. This module times one, and prices its windows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.spans import Span, State, split, until
from engine.solver.exact.instance import SLACK, Instance

ANY_TIME = (0.0, math.inf)


class Handover(NamedTuple):
    order: int
    service: float  # minutes, as are a drone's `out` and `back`
    out: float = 0
    back: float = 0
    km: float = 0  # that the drone flies


class Halt(NamedTuple):
    """A vehicle that arrives by `latest` leaves `minutes` later, but not before `done`."""

    node: int
    orders: int
    handovers: tuple[Handover, ...]
    opens: float
    minutes: float
    done: float
    latest: float
    score: float


class Windows:
    """The orders' time windows, with the score of missing them."""

    def __init__(self, instance: Instance, goal: Goal) -> None:
        rules = instance.settings.windows
        hours = [instance.hours(order) for order in instance.orders]
        self.opens, self.closes = [opens for opens, _ in hours], [closes for _, closes in hours]
        self.hard, self.waits = rules.hard, rules.waits
        self.early_per_min = goal.cost * rules.early_per_h / 60
        self.late_per_min = 0 if rules.hard else goal.cost * rules.late_per_h / 60
        self.late_per_order = 0 if rules.hard else goal.cost * rules.late_per_order
        self.prices_lateness = bool(self.late_per_min or self.late_per_order)

    def start(self, order: int, present: float) -> float:
        return max(present, self.opens[order]) if self.waits else present

    def lateness(self, minutes: float) -> float:
        return self.late_per_order + minutes * self.late_per_min if minutes > SLACK else 0

    def earliness_per_min(self, orders: Sequence[int], clock: float) -> float:
        """The most that a minute gained from `clock` on can add to the earliness of these orders."""
        return self.early_per_min and self.early_per_min * sum(self.opens[order] > clock for order in orders)

    def halt(
        self, node: int, handovers: Sequence[Handover], hours: tuple[float, float] = ANY_TIME, score: float = 0
    ) -> Halt:
        """The hand-overs run side by side. If the halt can never be in time, its `latest` is minus infinity."""
        opens, closes = hours
        minutes, done, latest = 0.0, opens, closes
        for order, service, out, back, _ in handovers:
            minutes = max(minutes, out + service + back)
            done = max(done, self.start(order, opens + out) + service + back)
            latest = min(latest, closes - minutes, self.closes[order] - out if self.hard else math.inf)
        if opens > latest + SLACK or done > closes + SLACK:
            latest = -math.inf
        orders = sum(1 << handover.order for handover in handovers)
        return Halt(node, orders, tuple(handovers), opens, minutes, done, latest, score)

    def visit(self, arriving: Span, halt: Halt) -> list[Span]:
        """The spans on leaving the halt."""
        if (in_time := until(arriving, halt.latest)) is None:
            return []
        pieces = split(in_time, halt.done - halt.minutes, is_jump=False)
        priced = halt.handovers if self.early_per_min or self.prices_lateness else ()
        if priced:
            breakpoints = [(halt.opens, False)]
            breakpoints += [(self.opens[one.order] - one.out, False) for one in priced if self.early_per_min]
            breakpoints += [(self.closes[one.order] - one.out, True) for one in priced if self.prices_lateness]
            for clock, is_jump in breakpoints:
                pieces = [part for piece in pieces for part in split(piece, clock, is_jump)]
        return [self._leave(piece, halt, priced) for piece in pieces]

    def _leave(self, piece: Span, halt: Halt, priced: Sequence[Handover]) -> Span:
        latest = max(piece[0].clock, piece[1].clock, halt.opens)
        late = [one for one in priced if latest + one.out > self.closes[one.order] + SLACK]

        def leave(state: State) -> State:
            ready, score = max(state.clock, halt.opens), state.score + halt.score
            for one in priced:
                score += self.early_per_min * max(self.opens[one.order] - ready - one.out, 0)
            for one in late:
                score += self.late_per_order + self.late_per_min * (ready + one.out - self.closes[one.order])
            return State(state.begin, max(ready + halt.minutes, halt.done), score, state.kwh)

        return leave(piece[0]), leave(piece[1])
