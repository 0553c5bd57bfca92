"""The problems that a sweep solves, and the best plan that each has so far."""

import math
from dataclasses import dataclass, field
from hashlib import sha256

from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.studies.entries import Entry
from engine.studies.study import sharing
from engine.studies.sweeps.grid import Point, Spot
from engine.studies.workers.requests import Outcome

SAME = 1e-9  # relative difference below which a plan is no better


@dataclass(eq=False)
class Cell:
    entry: Entry
    spot: Spot
    scenario: Scenario | None = None  # None if its values do not go together
    plan: Plan | None = None
    error: str | None = None
    fingerprint: bytes = b""  # of the plan's tours; many cells end up with the same ones
    tried: set[bytes] = field(default_factory=set)  # the fingerprints of the plans that it has started from
    _by_seed: dict[int, Plan] = field(default_factory=dict)

    def take(self, outcome: Outcome, seed: int | None = None) -> None:
        """`seed` marks a search from scratch. Those may arrive in any order, which must not decide a tie."""
        self.error = self.error or outcome.error
        if outcome.plan is None or self.scenario is None:
            return
        plan = sharing(outcome.plan, self.scenario)
        if seed is not None:
            self._by_seed[seed] = plan
            ranked = sorted((plan for _, plan in sorted(self._by_seed.items())), key=_merit)
            # A same-day plan is made without knowing the later orders. Choosing the luckiest day would be hindsight.
            self._keep(ranked[(len(ranked) - 1) // 2 if self.entry.mode.rules.waves else 0])
        elif self.plan is None or _is_better(plan, self.plan):
            self._keep(plan)

    def _keep(self, plan: Plan) -> None:
        self.plan, self.fingerprint = plan, sha256(plan.model_dump_json(include={"tours"}).encode()).digest()

    def can_try(self, other: "Cell") -> bool:
        """Beside its own mode's plans, a mode that may send plain trucks to doors tries any plan that does just that.

        Otherwise a mode that leaves its drones or vans unused could beat trucks, or lose to them, by luck alone.
        """
        rules, plan = self.entry.mode.rules, other.plan
        if plan is None or other is self or self.scenario is None or rules.waves:
            return False
        if other.entry.mode == self.entry.mode:
            return True
        plain = not plan.totals.walkers and all(tour.type == "truck" for tour in plan.tours)
        return plain and rules.to_doors and "truck" in rules.fleet

    def as_point(self, spot: Spot, probe: bool) -> Point:
        searches = [plan for _, plan in sorted(self._by_seed.items()) if not (plan.search and plan.search.stopped)]
        error = None if self.plan else self.error
        return Point(self.entry, spot, self.plan, tuple(plan.totals for plan in searches), error, probe)


def _merit(plan: Plan) -> tuple[float, ...]:
    return plan.totals.merit(plan.objective)


def _is_better(plan: Plan, other: Plan) -> bool:
    """The objective may never creep up within the tolerance, or two plans could replace each other for ever."""
    ours, theirs = _merit(plan), _merit(other)
    gains = (a < b and not math.isclose(a, b, rel_tol=SAME) for a, b in zip(ours, theirs, strict=True))
    return ours < theirs and any(gains)
