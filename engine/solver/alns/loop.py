"""The ALNS loop, and its roulette-wheel selection of operators.

An operator's weight follows its reward for each unit of work, so a slow operator has to achieve more.
"""

import math

from engine.solver import params
from engine.solver.alns.archive import record_candidate
from engine.solver.alns.steps import accept_or_reject, finish_candidate, resume
from engine.solver.jit import kernel, uniform
from engine.solver.operators.registry import apply_operator
from engine.solver.routes.costs import is_less
from engine.solver.routes.evaluation import evaluate_route
from engine.solver.routes.score import Score, score
from engine.solver.routes.solution import compact_routes
from engine.solver.routes.state import NONE, OperatorStats, Stage, State
from engine.solver.routes.windows import restore_windows


@kernel
def run_or_evaluate(state: State, slot: int) -> None:
    """Run the search if `slot` is NONE, or else evaluate that route. One entry point for both saves compile time."""
    if slot == NONE:
        run_alns(state)
    else:
        restore_windows(state, slot)
        evaluate_route(state, slot, state.routes[slot].depart)


@kernel
def run_alns(state: State) -> None:
    """Run until iteration `run.pause_at`."""
    run = state.run
    resume(state)
    if run.iteration == run.pause_at:  # Python only changes the solution in a call with no iterations
        record_candidate(state, score(state), True)  # at the same cost, a polished solution may wait less
    while run.iteration < run.pause_at:
        run.iteration += 1
        current = score(state)
        if run.cycle_length:
            run.temperature = run.cycle_start * run.cycle_cooling ** float((run.iteration - 1) % run.cycle_length)
        # The acceptance threshold is drawn first, so that repair can give up on a candidate that will miss it.
        threshold = current.penalised_cost - run.temperature * math.log(1 - uniform(state.rng))
        run.work, run.threshold = 1.0, threshold if current.infeasibility <= run.min_infeasibility else math.inf
        for stage in state.stages:
            if stage.period > 1 and run.iteration % stage.period:
                stage.selected = NONE
                continue
            apply_operator(state, _select(state, stage))
            compact_routes(state)
        finish_candidate(state)
        candidate = score(state)
        is_best = record_candidate(state, candidate, False)
        accepted = (candidate.infeasibility, candidate.penalised_cost) <= (current.infeasibility, threshold)
        accept_or_reject(state, accepted, candidate.penalised_cost)
        reward = params.NEW_BEST_REWARD if is_best else _reward(current, candidate) if accepted else 0.0
        for stage in state.stages:
            if stage.selected == NONE:
                continue
            _add_reward(state.operators[stage.selected], reward, run.work)
            if run.averages_scores:
                _add_score(state, stage, _published_score(reward, accepted))
            elif run.iteration % params.WEIGHT_UPDATE_INTERVAL == 0:
                _update_weights(state, stage)
        run.temperature *= run.cooling


@kernel
def _select(state: State, stage: Stage) -> int:
    draw, row = uniform(state.rng), stage.first
    while row < stage.end - 1 and draw >= state.operators[row].weight:
        draw -= state.operators[row].weight
        row += 1
    stage.selected = row
    return state.operators[row].index


@kernel
def _reward(current: Score, candidate: Score) -> float:
    if candidate.infeasibility < current.infeasibility or is_less(candidate.penalised_cost, current.penalised_cost):
        return params.IMPROVED_REWARD
    return params.ACCEPTED_REWARD if is_less(current.penalised_cost, candidate.penalised_cost) else 0.0


@kernel
def _add_reward(operator: OperatorStats, reward: float, work: float) -> None:
    operator.uses += 1
    operator.reward += reward
    operator.work += work
    operator.improvements += reward >= params.IMPROVED_REWARD
    operator.new_bests += reward >= params.NEW_BEST_REWARD


@kernel
def _published_score(reward: float, accepted: bool) -> float:
    if reward >= params.IMPROVED_REWARD:
        return params.MA_NEW_BEST_SCORE if reward >= params.NEW_BEST_REWARD else params.MA_IMPROVED_SCORE
    return params.MA_ACCEPTED_SCORE if accepted else params.MA_REJECTED_SCORE


@kernel
def _add_score(state: State, stage: Stage, points: float) -> None:
    """Move the selected operator's weight towards its mean score (Ma et al. 2025, section 2.4.3)."""
    operators, selected, total = state.operators, state.operators[stage.selected], 0.0
    selected.score += points
    selected.prior += (1 - params.MA_WEIGHT_DECAY) * (selected.score / selected.uses - selected.prior)
    for row in range(stage.first, stage.end):
        total += operators[row].prior
    for row in range(stage.first, stage.end):
        operators[row].weight = operators[row].prior / total


@kernel
def _update_weights(state: State, stage: Stage) -> None:
    operators, reward, work, highest, total = state.operators, 1e-9, 1e-9, 0.0, 0.0
    for row in range(stage.first, stage.end):
        reward, work = reward + operators[row].reward, work + operators[row].work
    for row in range(stage.first, stage.end):
        # Additive smoothing keeps an operator with few uses near the mean of its stage.
        operators[row].weight = (operators[row].reward + 1) / (operators[row].work * reward / work + 1)
        highest = max(highest, operators[row].weight)
    for row in range(stage.first, stage.end):
        operator = operators[row]
        operator.weight = operator.prior * max((operator.weight / highest) ** 2, params.MIN_WEIGHT_FACTOR)
        operator.reward, operator.work = operator.reward * params.WEIGHT_DECAY, operator.work * params.WEIGHT_DECAY
        total += operator.weight
    for row in range(stage.first, stage.end):
        operators[row].weight /= total
