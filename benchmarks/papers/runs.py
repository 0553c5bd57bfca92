"""Solve one variant on each of a paper's instances, and measure it against another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import engine
from engine import Plan, Scenario

Run = list[Plan]  # a plan for each instance
CHANGE = "+z.1%"
Measure = Callable[[Plan], float]


class Finding(NamedTuple):
    subject: str
    paper: str  # what the paper reports, quoted for the reader and used in no calculation
    ours: Sequence[float]  # a figure for each instance
    form: str = CHANGE


def check(subject: str, ours: Sequence[float], form: str = CHANGE) -> Finding:
    """A figure that the paper does not have, which tests an explanation of a difference."""
    return Finding(f"*Check:* {subject}", "", ours, form)


@dataclass
class Bench:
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

    def noise(self, base: Run) -> Finding:
        """What a run gives with nothing changed but the seed. A smaller effect cannot be told from chance."""
        again = self.run("another seed", [plan.scenario for plan in base], base[0].mode, seed=2)
        return check("cost with another seed", change(cost, again, base))


def cost(plan: Plan) -> float:
    return plan.totals.cost


def co2(plan: Plan) -> float:
    return plan.totals.co2_kg


def road_km(plan: Plan) -> float:
    return plan.totals.road_km


def change(measure: Measure, run: Run, base: Run) -> list[float]:
    """As a share of `base`, instance by instance."""
    return [measure(plan) / measure(other) - 1 for plan, other in zip(run, base, strict=True)]
