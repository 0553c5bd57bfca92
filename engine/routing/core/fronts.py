"""Steer one search along a whole Pareto front.

It anneals for each criterion alone, and then works on the gaps between neighbouring points in short episodes. Each
starts from one side of a gap, with weights across it, and is charged for straying beyond the gap's middle.
"""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np

from engine.model.criteria import CRITERIA, Criterion
from engine.model.plan import Objective, Tour
from engine.routing.core.aims import FIGURES, take_aim, weigh, weight_of
from engine.routing.core.annealing import annealing, opening
from engine.routing.core.loop import BLEND, TAKE_DOWN
from engine.routing.core.problem import Problem
from engine.routing.core.state import NEVER
from engine.search.driver import Phase, within
from engine.search.records import table
from engine.search.state import NOTHING_YET, FrontPoint

MOST_POINTS = 50
FIRST_END_SHARE, SECOND_END_SHARE = 0.25, 0.25  # each of what is left
EPISODES = 36
END_CHANCE = 0.15  # that an episode tries to push an end further
END_TILT = 30.0  # how many times steeper or flatter than the whole front its weights then are
EPISODE_HEAT, EPISODE_COOLING = 0.5, 20.0
CAP_CHARGE = 2.0
GRIEF_LEGS = (10, 300, 1e4, 1e6)  # what losing one customer's whole satisfaction is worth, on the way to its end


def keep_front(problem: Problem, criteria: Sequence[str]) -> None:
    """From here on the search notes every solution that is on the front of these two."""
    points = table(FrontPoint, MOST_POINTS + 1, row=np.arange(MOST_POINTS + 1))
    problem.make_shelves(len(points) + 1)
    problem.state = problem.state._replace(search=problem.state.search._replace(front_points=points))
    weigh_up(problem, criteria)


def weigh_up(problem: Problem, criteria: Sequence[str]) -> None:
    problem.state.aim.first, problem.state.aim.second = (FIGURES[name] for name in criteria)
    problem.state.terms.timed |= "time" in criteria


def in_order(criteria: Sequence[Criterion]) -> tuple[Objective, Criterion]:
    """The first gives the search its slope and its heat, which satisfaction cannot, and time only poorly."""
    first, second = sorted(criteria, key=lambda name: (name == "satisfaction", CRITERIA.index(name)))
    return cast(Objective, first), second


def front_tours(problem: Problem) -> Iterator[list[Tour]]:
    """The tours of each point. This ends the search."""
    search, aim, labels = problem.state.search, problem.state.aim, problem.state.shelves.labels
    rows = [int(search.front_points[index].row) for index in range(search.front.points)]
    problem.state = problem.state._replace(search=search._replace(front_points=table(FrontPoint, 0)))
    search.run.until = search.run.iteration
    for row in rows:
        label, aim.objective = labels[row], BLEND
        aim.co2, aim.km, aim.overrun, aim.horizon = label.co2, label.km, label.overrun, label.horizon
        _go_on_from(problem, row)
        problem.advance()
        yield problem.best_tours()


def _go_on_from(problem: Problem, row: int) -> None:
    state = problem.state
    state.desk.pending, state.desk.shelf, state.search.best.unplaced = TAKE_DOWN, row, NOTHING_YET


class FrontSearch:
    def __init__(self, problem: Problem, criteria: Sequence[Criterion], dice: np.random.Generator) -> None:
        self.problem, self.leg, self.dice = problem, problem.leg, dice
        self.first, self.second = in_order(criteria)
        self.weight = weight_of(self.first, self.leg)
        keep_front(problem, (self.first, self.second))

    def phases(self, starts: Sequence[Sequence[Tour]]) -> Iterator[Phase]:
        state, schedule = self.problem.state, self.problem.schedule
        is_warm = yield from opening(state, take_aim(state, self.first, self.leg), self.problem.shelving(starts))
        yield from within(FIRST_END_SHARE, annealing(state, self.first, self.leg, schedule, is_warm))
        yield from within(SECOND_END_SHARE, self._second_end(is_warm))
        for left in range(EPISODES, 0, -1):
            hot = EPISODE_HEAT * self._choose_episode()
            yield Phase(1 / left, hot, hot / EPISODE_COOLING)

    @property
    def _points(self) -> Any:
        search: Any = self.problem.state.search
        return search.front_points[: search.front.points]

    def _second_end(self, is_warm: bool) -> Iterator[Phase]:
        state = self.problem.state
        if self.second != "satisfaction":
            _go_on_from(self.problem, self._points[-1].row)
            hot = take_aim(state, self.second, self.leg)
            yield Phase(0, hot, hot)
            yield from annealing(state, self.second, self.leg, self.problem.schedule, is_warm)
            return
        for done, legs in enumerate(GRIEF_LEGS):
            _go_on_from(self.problem, self._points[-1].row)
            hot = self._blend(legs * getattr(self.leg, self.first), self._points[-1].first)
            yield Phase(1 / (len(GRIEF_LEGS) - done), hot, hot / EPISODE_COOLING)

    def _choose_episode(self) -> float:
        """Returns a working temperature."""
        points, dice, aim = self._points, self.dice, self.problem.state.aim
        across, down = np.diff(points.first), -np.diff(points.second)
        if len(points) == 1 or dice.random() < END_CHANCE:
            usual = getattr(self.leg, self.first) / getattr(self.leg, self.second, 1 / GRIEF_LEGS[1])
            rate, end = across.sum() / down.sum() if len(across) else usual, -int(dice.integers(2))
            _go_on_from(self.problem, points[end].row)
            finish = points[end].first if self.first == "time" else points[end].second
            return self._blend(rate * END_TILT ** (dice.random() * (1 if end else -1)), finish - self.leg.time)
        sizes = np.sqrt(across * down)
        gap = dice.choice(len(sizes), p=sizes / sizes.sum())
        _go_on_from(self.problem, points[gap + dice.integers(2)].row)
        first_cap, second_cap = points[gap].first + dice.random() * across[gap], points[gap].second
        second_cap -= dice.random() * down[gap]
        rate = across[gap] / down[gap]
        hot = self._blend(rate, points[gap].first if self.first == "time" else points[gap + 1].second)
        aim.first_cap, aim.first_charge = first_cap, CAP_CHARGE * self.weight
        aim.second_cap, aim.second_charge = second_cap, CAP_CHARGE * self.weight * rate
        return hot

    def _blend(self, rate: float, finish: float) -> float:
        """Value a unit of the second criterion at `rate` of the first. Time is charged for from `finish` on."""
        state, aim, weight = self.problem.state, self.problem.state.aim, rate * self.weight
        hot = take_aim(state, self.first, self.leg)
        aim.objective, aim.horizon = BLEND, finish if "time" in (self.first, self.second) else NEVER
        if self.second == "co2":
            aim.co2, hot = weight, hot * (1 + weight * self.leg.co2 / self.leg.cost)
        elif self.second == "time":
            aim.overrun = weight
        else:
            aim.grief = weight
        weigh(state, aim.km)
        return hot
