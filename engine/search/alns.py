"""The one adaptive large neighbourhood search that every family runs.

A family's state is a NamedTuple with the fields `search` and `family`, and it fills in the hooks below.
"""

import math
from typing import Any, NamedTuple

from engine.search.chance import Chance, uniform
from engine.search.compiled import Hook, kernel
from engine.search.records import Table
from engine.search.wheel import ACCEPTED_REWARD, IMPROVED_REWARD, NEW_BEST_REWARD, Slice, Stage, credit, review, spin

REVIEW_EVERY = 200
SAME = 1e-10  # relative difference below which two values count as equal


class Score(NamedTuple):
    # The best solution is the least by these four, in this order.
    unplaced: int
    backup: int
    objective: float
    cost: float
    # Annealing never accepts a higher rank, and sometimes a higher guide.
    rank: int
    guide: float


class Best:
    unplaced: int
    backup: int
    objective: float
    cost: float
    iteration: int


class Run:
    iteration: int
    until: int  # the iteration at which control returns to Python
    temperature: float
    cooling: float  # the factor for each iteration
    effort: float  # spent on this iteration, in the family's own unit; a count, so that runs repeat


class Search(NamedTuple):
    run: Run
    best: Best
    chance: Chance
    stages: Table[Stage]
    slices: Table[Slice]


def resume(state: Any) -> None:
    """Bring the current solution up to date with whatever Python changed."""


def apply(state: Any, operator: int) -> None:
    """Change the current solution by one operator."""


def conclude(state: Any) -> None:
    """Finish the candidate after its last operator."""


def score(state: Any) -> Score:
    raise NotImplementedError


def remember(state: Any) -> None:
    """Save the candidate as the best solution."""


def decide(state: Any, accepted: bool) -> None:
    """Keep the candidate, or go back to the solution before it."""


RESUME, APPLY, CONCLUDE, SCORE = Hook(resume), Hook(apply), Hook(conclude), Hook(score)
REMEMBER, DECIDE = Hook(remember), Hook(decide)


@kernel
def iterate(state: Any) -> None:
    """Run until iteration `run.until`."""
    search, run = state.search, state.search.run
    resume(state)
    _note_if_best(state, score(state))
    while run.iteration < run.until:
        run.iteration += 1
        current = score(state)
        run.effort = 1.0
        for stage in search.stages:
            apply(state, spin(stage, search.slices, search.chance))
        conclude(state)
        candidate = score(state)
        is_best = _note_if_best(state, candidate)
        accepted = _accepts(current, candidate, run.temperature, search.chance)
        decide(state, accepted)
        reward = NEW_BEST_REWARD if is_best else _reward(current, candidate) if accepted else 0.0
        for stage in search.stages:
            credit(search.slices[stage.chosen], reward, run.effort)
            if run.iteration % REVIEW_EVERY == 0:
                review(stage, search.slices)
        run.temperature *= run.cooling


@kernel
def _accepts(current: Score, candidate: Score, temperature: float, chance: Chance) -> bool:
    if candidate.rank != current.rank:
        return candidate.rank < current.rank
    return candidate.guide <= current.guide - temperature * math.log(1 - uniform(chance))


@kernel
def _reward(current: Score, candidate: Score) -> float:
    if candidate.rank < current.rank or _less(candidate.guide, current.guide):
        return IMPROVED_REWARD
    return ACCEPTED_REWARD if _less(current.guide, candidate.guide) else 0.0


@kernel
def _less(a: float, b: float) -> bool:
    return a < b - SAME * abs(a)


@kernel
def _note_if_best(state: Any, found: Score) -> bool:
    best = state.search.best
    if found.unplaced != best.unplaced:
        better = found.unplaced < best.unplaced
    elif found.backup != best.backup:
        better = found.backup < best.backup
    else:
        better = _less(found.objective, best.objective) or (
            not _less(best.objective, found.objective) and _less(found.cost, best.cost)
        )
    if better:
        best.unplaced, best.backup, best.objective, best.cost = (
            found.unplaced,
            found.backup,
            found.objective,
            found.cost,
        )
        best.iteration = state.search.run.iteration
        remember(state)
    return better
