"""Find a Pareto front with one ALNS run.

The search first minimises each objective alone. Then it makes short runs in the gaps between neighbouring points. Each
starts from one side of a gap, weights the objectives by the slope across it, and has ε-constraints inside it.
"""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np

from engine.model.criteria import CRITERIA, Criterion
from engine.model.plan import Objective, Tour
from engine.solver import params
from engine.solver.alns.phases import construction, improvement
from engine.solver.jit import table
from engine.solver.phase_runner import RUN_COMMAND, Phase, within_share
from engine.solver.routes.objective import (
    OBJECTIVE_CODES,
    TypicalLeg,
    objective_weight,
    set_objective,
    update_weighted_rates,
)
from engine.solver.routes.state import INF, LOAD_ARCHIVED, NO_SOLUTION, WEIGHTED_SUM, FrontPoint, State
from engine.solver.solver import Solver


def order_criteria(criteria: Sequence[str]) -> tuple[Objective, Criterion]:
    """The first sets the temperature and guides the search. Satisfaction is too flat for that, and time nearly so."""
    first, second = sorted(criteria, key=lambda name: (name == "satisfaction", CRITERIA.index(name)))
    return cast(Objective, first), cast(Criterion, second)


def set_criteria(state: State, criteria: Sequence[str]) -> None:
    state.evaluator.first_objective, state.evaluator.second_objective = (OBJECTIVE_CODES[name] for name in criteria)
    state.problem.time_matters |= "time" in criteria


def usual_rate(leg: TypicalLeg, first: str, second: str) -> float:
    """How much of the first objective a unit of the second is worth, while there is no front to tell."""
    return getattr(leg, first) / getattr(leg, second, 1 / params.DISSATISFACTION_LEGS[1])


def record_front(solver: Solver) -> None:
    """Archive the non-dominated solutions from now on."""
    points = table(FrontPoint, params.MAX_FRONT_POINTS + 1, archive_row=np.arange(params.MAX_FRONT_POINTS + 1))
    solver.allocate_archive(len(points) + 1)
    solver.state = solver.state._replace(front_points=points)


def front_tours(solver: Solver) -> Iterator[list[Tour]]:
    """The tours of each point of the front. The search cannot continue afterwards."""
    state, evaluator = solver.state, solver.state.evaluator
    rows = [int(state.front_points[index].archive_row) for index in range(state.front.num_points)]
    solver.state, state.run.pause_at = state._replace(front_points=table(FrontPoint, 0)), state.run.iteration
    for row in rows:
        evaluator.objective = WEIGHTED_SUM
        for name in ("co2_weight", "km_weight", "overrun_weight", "horizon"):
            setattr(evaluator, name, getattr(state.archive.entries[row], name))
        _start_from(state, row)
        solver.advance()
        yield solver.best_tours()


def _start_from(state: State, row: int) -> None:
    state.iteration.command, state.iteration.archive_row, state.best.unassigned = LOAD_ARCHIVED, row, NO_SOLUTION


class FrontSearch:
    def __init__(self, solver: Solver, criteria: Sequence[Criterion], rng: np.random.Generator) -> None:
        self.first, self.second = order_criteria(criteria)
        record_front(solver)
        set_criteria(solver.state, (self.first, self.second))
        self.solver, self.state, self.leg, self.rng = solver, solver.state, solver.leg, rng
        self.weight = objective_weight(self.first, self.leg)

    def phases(self, warm_starts: Sequence[Sequence[Tour]]) -> Iterator[Phase]:
        state, solver = self.state, self.solver
        set_objective(state, self.first, self.leg)
        is_warm = yield from construction(state, warm_starts, solver.archive_warm_start)
        first_end = improvement(state, self.first, self.leg, solver.schedule, is_warm)
        yield from within_share(params.FIRST_END_SHARE, first_end)
        yield from within_share(params.SECOND_END_SHARE, self._minimise_second(is_warm))
        for remaining in range(params.FRONT_RUNS, 0, -1):
            temperature = params.FRONT_TEMPERATURE_FACTOR * self._prepare_run()
            yield Phase(1 / remaining, temperature, temperature / params.FRONT_COOLING_RATIO)

    @property
    def _points(self) -> Any:
        return cast(Any, self.state.front_points)[: self.state.front.num_points]

    def _minimise_second(self, is_warm_start: bool) -> Iterator[Phase]:
        if self.second != "satisfaction":
            _start_from(self.state, self._points[-1].archive_row)
            set_objective(self.state, self.second, self.leg)
            yield RUN_COMMAND
            yield from improvement(self.state, self.second, self.leg, self.solver.schedule, is_warm_start)
            return
        for done, legs in enumerate(weights := params.DISSATISFACTION_LEGS):
            _start_from(self.state, self._points[-1].archive_row)
            temperature = self._set_weights(legs * getattr(self.leg, self.first), self._points[-1].first)
            yield Phase(1 / (len(weights) - done), temperature, temperature / params.FRONT_COOLING_RATIO)

    def _prepare_run(self) -> float:
        """Choose a gap or an end of the front, and set the weights for it. Returns a temperature."""
        points, rng, evaluator = self._points, self.rng, self.state.evaluator
        widths, heights = np.diff(points.first), -np.diff(points.second)
        if len(points) == 1 or rng.random() < params.FRONT_END_RATE:
            default = usual_rate(self.leg, self.first, self.second)
            rate, end = widths.sum() / heights.sum() if len(widths) else default, -int(rng.integers(2))
            _start_from(self.state, points[end].archive_row)
            finish = points[end].first if self.first == "time" else points[end].second
            rate *= params.FRONT_END_SLOPE ** (rng.random() * (1 if end else -1))
            return self._set_weights(rate, finish - self.leg.time)
        sizes = np.sqrt(widths * heights)
        gap = rng.choice(len(sizes), p=sizes / sizes.sum())
        _start_from(self.state, points[gap + rng.integers(2)].archive_row)
        rate = widths[gap] / heights[gap]
        temperature = self._set_weights(rate, points[gap].first if self.first == "time" else points[gap + 1].second)
        evaluator.first_limit = points[gap].first + rng.random() * widths[gap]
        evaluator.second_limit = points[gap].second - rng.random() * heights[gap]
        evaluator.first_penalty = params.FRONT_LIMIT_PENALTY * self.weight
        evaluator.second_penalty = evaluator.first_penalty * rate
        return temperature

    def _set_weights(self, rate: float, horizon: float) -> float:
        """Weight one unit of the second objective as `rate` units of the first. Returns a temperature."""
        evaluator, weight = self.state.evaluator, rate * self.weight
        temperature = set_objective(self.state, self.first, self.leg)
        evaluator.objective, evaluator.horizon = WEIGHTED_SUM, horizon if "time" in (self.first, self.second) else INF
        if self.second == "co2":
            evaluator.co2_weight, temperature = weight, temperature * (1 + weight * self.leg.co2 / self.leg.cost)
        elif self.second == "time":
            evaluator.overrun_weight = weight
        else:
            evaluator.dissatisfaction_weight = weight
        update_weighted_rates(self.state)
        return temperature
