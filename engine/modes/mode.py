"""What a delivery mode consists of."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from engine.model.rules import Rules

if TYPE_CHECKING:
    from engine.routing.core.problem import Problem

DOORSTEP = "engine.routing.doorstep.problem.DoorstepProblem"
HUBS = "engine.routing.hubs.problem.HubsProblem"
ROUNDS = "engine.routing.hubs.rounds.problem.RoundsProblem"
SIDEKICKS = "engine.routing.sidekicks.problem.SidekicksProblem"


@dataclass(frozen=True)
class Mode:
    name: str
    title: str
    summary: str
    rules: Rules
    family: str  # named, not imported, because loading the compiler takes time that only a solve should spend
    difficulty: float = 1  # how many times as long as trucks it takes to come as near its best plan
    forerunner: "Mode | None" = None  # a simpler mode, whose plans are a good start where this one is slow

    def problem_class(self) -> "type[Problem]":
        module, _, name = self.family.rpartition(".")
        return getattr(import_module(module), name)
