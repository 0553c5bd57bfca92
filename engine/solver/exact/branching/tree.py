"""Depth-first branch and bound."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from engine.model.plan import Tour
from engine.solver.exact.tracker import OutOfTimeError

Step = Callable[[], None]  # counts a unit of work, and raises `OutOfTimeError` once the budget is spent


class Key(NamedTuple):
    """A plan's rank. As a bound: no plan misses fewer orders, and none that misses as many has a lower score."""

    missed: float
    score: float


class Branch(NamedTuple):
    bound: Key
    expand: Callable[[], Iterable["Branch"]]


def just_below(score: float) -> float:
    """The score that counts as an improvement, and not as rounding."""
    return score * (1 - 4e-15) - 1e-7


class Incumbent:
    """The best plan so far."""

    def __init__(self, on_better: Callable[[list[Tour]], None] = lambda _: None) -> None:
        self.key, self.tours, self._on_better = Key(math.inf, math.inf), list[Tour](), on_better

    def cutoff(self, missed: float) -> float:
        """The score that a plan with so many missed orders must stay below."""
        if missed == self.key.missed:
            return just_below(self.key.score)
        return math.inf if missed < self.key.missed else -math.inf

    def admits(self, bound: Key) -> bool:
        return bound.score < self.cutoff(bound.missed)

    def offer(self, key: Key, tours: Callable[[], list[Tour]]) -> None:
        if self.admits(key):
            self.key, self.tours = key, tours()
            self._on_better(self.tours)


def depth_first(roots: Iterable[Branch], best: Incumbent, step: Step) -> list[Key]:
    """Explore the lowest bound first. Return the bounds of the branches that were left when the budget ran out."""

    def stacked(branches: Iterable[Branch], floor: Key) -> list[Branch]:
        admitted = sorted((one for one in branches if best.admits(one.bound)), key=lambda one: one.bound)
        return [Branch(max(one.bound, floor), one.expand) for one in reversed(admitted)]

    stack = stacked(roots, Key(0, 0))
    while stack:
        branch = stack.pop()
        if best.admits(branch.bound):
            try:
                step()
                stack += stacked(branch.expand(), branch.bound)
            except OutOfTimeError:
                return [one.bound for one in (*stack, branch) if best.admits(one.bound)]
    return []
