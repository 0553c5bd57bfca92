"""Choose operators by roulette, with weights that follow their success (Ropke and Pisinger 2006).

Success is counted for the effort spent, so that a slow operator has to earn its time.
"""

from engine.search.chance import Chance, uniform
from engine.search.compiled import kernel
from engine.search.records import Table

NEW_BEST_REWARD = 6.0
IMPROVED_REWARD = 3.0
ACCEPTED_REWARD = 1.0
MEMORY = 0.9  # the share of past rewards and effort that each review keeps
LEAST_MERIT = 0.03  # of the stage's best, so that no operator dies out


class Slice:
    """One operator's place on the wheel of its stage."""

    code: int
    prior: float  # its weight before anything is known
    weight: float
    reward: float
    effort: float
    uses: int
    improvements: int
    new_bests: int


class Stage:
    first: int  # its slices are first ≤ i < end
    end: int
    chosen: int


@kernel
def spin(stage: Stage, slices: Table[Slice], chance: Chance) -> int:
    """Choose a slice, note it in the stage, and return its operator's code."""
    left, chosen = uniform(chance), stage.first
    while chosen < stage.end - 1 and left >= slices[chosen].weight:
        left -= slices[chosen].weight
        chosen += 1
    stage.chosen = chosen
    return slices[chosen].code


@kernel
def credit(chosen: Slice, reward: float, effort: float) -> None:
    chosen.uses += 1
    chosen.reward += reward
    chosen.effort += effort
    chosen.improvements += reward >= IMPROVED_REWARD
    chosen.new_bests += reward >= NEW_BEST_REWARD


@kernel
def review(stage: Stage, slices: Table[Slice]) -> None:
    """Set the stage's weights from the rewards so far. They sum to 1."""
    reward, effort = 1e-9, 1e-9
    for i in range(stage.first, stage.end):
        reward += slices[i].reward
        effort += slices[i].effort
    top = 0.0
    for i in range(stage.first, stage.end):
        # One imagined reward at the stage's mean rate keeps an operator with few uses from extreme weights.
        slices[i].weight = (slices[i].reward + 1) / (slices[i].effort * reward / effort + 1)
        top = max(top, slices[i].weight)
    total = 0.0
    for i in range(stage.first, stage.end):
        piece = slices[i]
        piece.weight = piece.prior * max((piece.weight / top) ** 2, LEAST_MERIT)
        total += piece.weight
        piece.reward *= MEMORY
        piece.effort *= MEMORY
    for i in range(stage.first, stage.end):
        slices[i].weight /= total
