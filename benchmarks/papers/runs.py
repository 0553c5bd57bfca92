"""Solve a configuration on each of a paper's instances, and compare the results with another configuration's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import engine
from engine import Plan, Scenario

Run = list[Plan]  # a plan for each instance
CHANGE_FORMAT = "+z.1%"
OUR_ALNS = {"alns.as_published": False}
Measure = Callable[[Plan], float]


class Finding(NamedTuple):
    subject: str
    paper: str  # what the paper reports, quoted for the reader and used in no calculation
    ours: Sequence[float]  # a figure for each instance
    format_spec: str = CHANGE_FORMAT


def cross_check(subject: str, ours: Sequence[float], format_spec: str = CHANGE_FORMAT) -> Finding:
    """Report a figure that is not in the paper, to test an explanation for a difference from the paper."""
    return Finding(f"*Check:* {subject}", "", ours, format_spec)


@dataclass
class Runner:
    iterations: int
    runs: dict[str, Run] = field(default_factory=dict)

    def run(
        self,
        name: str,
        instances: Sequence[Scenario],
        mode: str,
        changes: Mapping[str, Any] | None = None,
        objective: str = "cost",
        **options: Any,
    ) -> Run:
        options = {"objective": objective, "iterations": self.iterations, **options}
        plans = [engine.solve(instance.with_settings(changes or {}), mode, **options) for instance in instances]
        if any(plan.totals.unserved or plan.totals.backup_orders for plan in plans):
            raise SystemExit(f"'{name}' left orders unserved or to back-up, so its figures do not compare.")
        self.runs[name] = plans
        return plans

    def seed_noise(self, base: Run) -> Finding:
        """Repeat a run with another seed. An effect smaller than this difference cannot be told from noise."""
        again = self.run("another seed", [plan.scenario for plan in base], base[0].mode, seed=2)
        return cross_check("cost with another seed", change(cost, again, base))


def cost(plan: Plan) -> float:
    return plan.totals.cost


def co2(plan: Plan) -> float:
    return plan.totals.co2_kg


def road_km(plan: Plan) -> float:
    return plan.totals.road_km


def change(measure: Measure, run: Run, base: Run) -> list[float]:
    """Return the relative change from `base` for each instance."""
    return [measure(plan) / measure(other) - 1 for plan, other in zip(run, base, strict=True)]
