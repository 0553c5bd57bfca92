"""Cost terms. A weighted cost is money plus the other objectives at the weights of the `CostEvaluator`."""

from typing import Any

from engine.physics.satisfaction import SATISFACTION_SENSITIVITY
from engine.solver.jit import kernel
from engine.solver.routes.state import EPS, INF, CostEvaluator, Location, Problem, Route, State, VehicleType

ON_TIME_MIN = 1e-6  # the ledger's tolerance
RELATIVE_TOLERANCE = 1e-10


@kernel
def is_less(a: float, b: float) -> bool:
    """Whether a < b by more than a rounding error."""
    return a < b - RELATIVE_TOLERANCE * abs(a)


@kernel
def weighted_cost(evaluator: CostEvaluator, totals: Any) -> float:
    """`totals` is any record with these five fields: a route, an evaluation's result or a whole solution."""
    cost = totals.cost + evaluator.co2_weight * totals.co2 + evaluator.km_weight * totals.km
    cost += evaluator.overrun_weight * max(totals.finish - evaluator.horizon, 0.0)
    return cost + evaluator.dissatisfaction_weight * totals.dissatisfaction


@kernel
def route_cost(state: State, route: Route) -> float:
    """The weighted cost of a route, or INF if it is infeasible."""
    if not route.feasible:
        return INF
    return weighted_cost(state.evaluator, route) if route.num_orders else 0.0


@kernel
def vehicle_cost(vehicle: VehicleType, km: float, minutes: float, energy: float) -> float:
    return vehicle.fixed_cost + vehicle.cost_per_km * km + vehicle.cost_per_min * minutes + vehicle.energy_cost * energy


@kernel
def longer_flying_cost(problem: Problem, flown_km: float, driven_km: float) -> float:
    """What the busiest drone's time costs beyond its truck's (Chen et al. 2026, eq. 4)."""
    return max(problem.flying_cost_per_km * flown_km - problem.driving_cost_per_km * driven_km, 0.0)


@kernel
def lateness_cost(problem: Problem, minutes: float) -> float:
    if minutes <= EPS:
        return 0.0
    return problem.late_per_order + (problem.late_per_min * minutes if minutes > ON_TIME_MIN else 0.0)


@kernel
def dissatisfaction(minutes_late: float) -> float:
    """1 minus a customer's satisfaction (Gong et al. 2026, eq. 1)."""
    return 1 - 1 / (1 + SATISFACTION_SENSITIVITY * minutes_late**2) if minutes_late > EPS else 0.0


@kernel
def weighted_lateness(state: State, minutes: float) -> float:
    weight = state.evaluator.dissatisfaction_weight
    return lateness_cost(state.problem, minutes) + (weight * dissatisfaction(minutes) if weight else 0.0)


@kernel
def service_minutes(default: float, location: Location) -> float:
    """A customer's own service time, or else the vehicle's `default`."""
    return default if location.service_min < 0 else location.service_min
