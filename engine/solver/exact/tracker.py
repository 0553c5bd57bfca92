"""The budget of a solve, in time or in branch-and-bound nodes."""

import math
import time
from collections.abc import Callable
from itertools import count
from threading import Event

from engine.solver.budget import Budget

DEFAULT_SECONDS = 60
FIRST_PLAN_SECONDS = 2  # granted however short the budget
STEPS_PER_NODE = 100  # labels or partial plans; together they take about as long as a node of HiGHS


class OutOfTimeError(Exception):
    """The budget ran out in the middle of a piece of work."""


class BudgetTracker:
    """Tracks how much of the time, or of the branch-and-bound nodes, is left."""

    def __init__(self, budget: Budget) -> None:
        self._began = time.monotonic()
        self.seconds = (budget.seconds or DEFAULT_SECONDS) if budget.iterations is None else math.inf
        self.max_nodes = math.inf if budget.iterations is None else budget.iterations
        self.nodes = self._steps = 0
        self.stop = Event()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def fraction(self) -> float:
        return min(max(self.elapsed / self.seconds, self.nodes / max(self.max_nodes, 1)), 1)

    def after(self, share: float, until: float = math.inf) -> float:
        """The elapsed time at which this share of the remaining time will be used, counting up to `until` at most."""
        now = self.elapsed
        return now + share * (min(until, self.seconds) - now)

    def left(self, until: float) -> float:
        return 0 if self.stop.is_set() else until - self.elapsed

    def check(self, until: float) -> None:
        if self.left(until) <= 0:
            raise OutOfTimeError

    def check_first_plan(self) -> None:
        if self.elapsed >= FIRST_PLAN_SECONDS:
            self.check(self.seconds)

    def counting(self, until: float, share_of_nodes: float = 1) -> Callable[[], None]:
        """A function to call for each step of work. It raises once the time, or this share of the nodes, is used."""
        max_steps = STEPS_PER_NODE * self.max_nodes * share_of_nodes

        def step() -> None:
            if self._steps >= max_steps:
                raise OutOfTimeError
            self.check(until)
            self._steps += 1
            self.nodes = -(-self._steps // STEPS_PER_NODE)

        return step


def limited(steps: int, step: Callable[[], None] = lambda: None) -> Callable[[], None]:
    """A `step` that also raises after so many calls."""
    calls = count()

    def limited_step() -> None:
        if next(calls) >= steps:
            raise OutOfTimeError
        step()

    return limited_step
