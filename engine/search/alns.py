"""The one adaptive large neighbourhood search that every family runs."""

import math
from typing import Any

from engine.search.archive import note
from engine.search.chance import uniform
from engine.search.compiled import kernel
from engine.search.state import Score, apply, conclude, decide, less, resume, score
from engine.search.wheel import ACCEPTED_REWARD, IMPROVED_REWARD, NEW_BEST_REWARD, credit, review, spin

REVIEW_EVERY = 200


@kernel
def iterate(state: Any) -> None:
    """Run until iteration `run.until`."""
    search, run = state.search, state.search.run
    resume(state)
    if run.iteration == run.until:  # only then has Python changed anything; where a burst ends must not matter
        note(state, score(state))
    while run.iteration < run.until:
        run.iteration += 1
        current = score(state)
        threshold = current.guide - run.temperature * math.log(1 - uniform(search.chance))
        run.effort, run.ceiling = 1.0, threshold if current.rank <= run.least_rank else math.inf
        for stage in search.stages:
            apply(state, spin(stage, search.slices, search.chance))
        conclude(state)
        candidate = score(state)
        is_best = note(state, candidate)
        accepted = (candidate.rank, candidate.guide) <= (current.rank, threshold)
        decide(state, accepted)
        reward = NEW_BEST_REWARD if is_best else _reward(current, candidate) if accepted else 0.0
        for stage in search.stages:
            credit(search.slices[stage.chosen], reward, run.effort)
            if run.iteration % REVIEW_EVERY == 0:
                review(stage, search.slices)
        run.temperature *= run.cooling


@kernel
def _reward(current: Score, candidate: Score) -> float:
    if candidate.rank < current.rank or less(candidate.guide, current.guide):
        return IMPROVED_REWARD
    return ACCEPTED_REWARD if less(current.guide, candidate.guide) else 0.0
