"""What a search keeps, whichever loop drives it, and the hooks through which it reaches a family's solutions.

A family's state is a NamedTuple with the fields `search` and `family`.
"""

from typing import Any, NamedTuple

from engine.search.chance import Chance
from engine.search.compiled import Hook, kernel
from engine.search.population import Genetics
from engine.search.records import Table
from engine.search.wheel import Slice, Stage

SAME = 1e-10  # relative difference below which two values count as equal
NOTHING_YET = 2**62  # unplaced orders, before there is any solution


class Score(NamedTuple):
    # The best solution is the least by these four, in this order.
    unplaced: int
    backup: int
    objective: float
    cost: float
    # Annealing never accepts a higher rank, and sometimes a higher guide.
    rank: int
    guide: float
    # The two criteria of a Pareto front.
    first: float
    second: float


class Best:
    unplaced: int
    backup: int
    objective: float
    cost: float
    iteration: int


class Run:
    iteration: int
    until: int  # the iteration at which control returns to Python
    done: bool  # the loop's own rule has ended the search
    temperature: float
    cooling: float  # the factor for each iteration
    ceiling: float  # a candidate with a higher guide is sure to be rejected
    least_rank: int  # that any solution can have
    effort: float  # spent on this iteration, in the family's own unit; a count, so that runs repeat


class Front:
    """Its points are the solutions that no other beats in both criteria, among those that serve most."""

    points: int
    unplaced: int
    backup: int


class FrontPoint:
    first: float
    second: float
    row: int  # where the family keeps the solution


class Search(NamedTuple):
    run: Run
    best: Best
    chance: Chance
    stages: Table[Stage]
    slices: Table[Slice]
    front: Front
    front_points: Table[FrontPoint]  # by rising `first`, then the spare ones; none at all where no front is wanted
    genetics: Genetics


def resume(state: Any) -> None:
    """Bring the current solution up to date with whatever Python changed."""


def apply(state: Any, operator: int) -> None:
    """Change the current solution by one operator."""


def decode(state: Any, genes: Table[int]) -> None:
    """Replace the current solution by the one that a chromosome stands for."""


def conclude(state: Any) -> None:
    """Finish the candidate after its last operator."""


def score(state: Any) -> Score:
    raise NotImplementedError


def remember(state: Any) -> None:
    """Save the candidate as the best solution."""


def shelve(state: Any, row: int) -> None:
    """Save the candidate as a point of the front."""


def decide(state: Any, accepted: bool) -> None:
    """Keep the candidate, or go back to the solution before it."""


RESUME, APPLY, DECODE, CONCLUDE, SCORE = Hook(resume), Hook(apply), Hook(decode), Hook(conclude), Hook(score)
REMEMBER, SHELVE, DECIDE = Hook(remember), Hook(shelve), Hook(decide)


@kernel
def less(a: float, b: float) -> bool:
    return a < b - SAME * abs(a)
