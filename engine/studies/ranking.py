"""The order of merit between plans of different modes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from engine.model.own_vehicle import KEY_PREFIX
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.registry import MODES, OWN_FLEET

BASELINE = "truck"  # of a scenario without a fleet of its own
MODE_ORDER = tuple(dict.fromkeys((OWN_FLEET.name, *MODES)))  # in which modes are listed, and win ties
TIE_DIGITS = 6  # plans that agree to this many significant digits are tied


class RankKey(NamedTuple):
    """The sort key for plans of different modes. Lower is better."""

    unserved: int
    last_resort: int  # see `Totals.last_resort`
    only_backup: bool  # back-up trucks serve every order, so the mode itself contributes nothing
    objective: float
    cost: float
    backup_orders: int

    @property
    def left_over(self) -> tuple[int, int]:
        """The orders that are unserved, and those that a courier must take."""
        return self.unserved, self.last_resort

    @property
    def service(self) -> tuple[int, int, bool]:
        """What comes before the objective."""
        return *self.left_over, self.only_backup

    @property
    def merit(self) -> tuple[int, int, bool, float]:
        """All but what only breaks ties."""
        return *self.service, self.objective


def rank_key(plan: Plan) -> RankKey:
    totals = plan.totals
    only_backup = 0 < totals.backup_orders == totals.orders - totals.unserved
    objective, cost = round_for_ties(totals.objective(plan.objective)), round_for_ties(totals.cost)
    last_resort = totals.last_resort(plan.objective)
    return RankKey(totals.unserved, last_resort, only_backup, objective, cost, totals.backup_orders)


def round_for_ties(value: float) -> float:
    return float(f"{value:.{TIE_DIGITS}g}")


def best_first(plans: Sequence[Plan]) -> list[int]:
    """The plans' indices by rank. A tie goes to the earlier mode, and to a mode before its variants."""
    keys = [(rank_key(plan), listed_first(plan)) for plan in plans]
    return sorted(range(len(plans)), key=keys.__getitem__)


def listed_first(plan: Plan) -> tuple[int, bool]:
    return MODE_ORDER.index(plan.mode), plan.variant is not None


def distinct_plans(ranked: Sequence[Plan]) -> list[Plan]:
    """A plan that several modes share counts once, under its best rank. The baseline always counts."""
    kept: list[Plan] = []
    for plan in ranked:
        if is_baseline(plan) or not any(is_same_plan(plan, other) for other in kept):
            kept.append(plan)
    return kept


def baseline_mode(scenario: Scenario) -> str:
    return OWN_FLEET.name if scenario.vehicles else BASELINE


def is_baseline(plan: Plan) -> bool:
    return plan.mode == baseline_mode(plan.scenario) and not plan.variant


def baseline_of(plans: Sequence[Plan]) -> Plan | None:
    return next(filter(is_baseline, plans), None)


def is_same_plan(plan: Plan, other: Plan) -> bool:
    """Whether two plans use the same equipment with the same result, such as two that use trucks alone."""
    figures = zip(_figures(plan), _figures(other), strict=True)
    return all(math.isclose(a, b, rel_tol=10**-TIE_DIGITS) for a, b in figures) and equipment(plan) == equipment(other)


def equipment(plan: Plan) -> set[str]:
    """The groups of the vehicles used, or the keys of their own types."""
    return {KEY_PREFIX + tour.vehicle_type if tour.vehicle_type else tour.type for tour in plan.tours}


def is_trucks_alone(plan: Plan) -> bool:
    """Whether nobody walks, and the plan needs no vehicle but the standard truck."""
    return equipment(plan) <= {"truck"} and not plan.totals.walkers


def _figures(plan: Plan) -> tuple[float, ...]:
    totals = plan.totals
    distances = totals.road_km, totals.air_km, totals.robot_km, totals.walk_km
    orders = totals.unserved, totals.walkers, totals.courier_orders
    return totals.objective(plan.objective), totals.cost, totals.co2_kg, *orders, *distances
