"""Solve a scenario exactly."""

from engine.model.plan import Objective, SearchRecord, Tour
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.search.budget import Budget, OnProgress, ShouldStop


def solve_exactly(
    scenario: Scenario,
    mode: str,
    rules: Rules,
    objective: Objective,
    seed: int,
    budget: Budget,
    on_progress: OnProgress,
    should_stop: ShouldStop,
) -> tuple[list[Tour], SearchRecord]:
    raise NotImplementedError
