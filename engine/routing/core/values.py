"""What things are worth to the search, under its present aim."""

from typing import Any

from engine.physics.satisfaction import SATISFACTION_SENSITIVITY
from engine.routing.core.state import NEVER, SLACK, Aim, Fleet, Point, Route, State, Terms
from engine.search.compiled import kernel

ON_TIME_MIN = 1e-6  # the rules' own tolerance


@kernel
def worth(aim: Aim, figures: Any) -> float:
    """Of a route, an outcome or a whole plan."""
    late_home = max(figures.finish - aim.horizon, 0.0)
    return (
        figures.cost + aim.co2 * figures.co2 + aim.km * figures.km + aim.overrun * late_home + aim.grief * figures.grief
    )


@kernel
def route_value(state: State, route: Route) -> float:
    if not route.feasible:
        return NEVER
    return worth(state.aim, route) if route.orders else 0.0


@kernel
def driving_cost(fleet: Fleet, km: float, minutes: float, energy: float) -> float:
    return fleet.fixed_cost + fleet.cost_per_km * km + fleet.cost_per_min * minutes + fleet.energy_cost * energy


@kernel
def lateness_cost(terms: Terms, minutes: float) -> float:
    if minutes <= SLACK:
        return 0.0
    return terms.late_per_order + (terms.late_per_min * minutes if minutes > ON_TIME_MIN else 0.0)


@kernel
def grief(minutes_late: float) -> float:
    """What one customer's satisfaction falls short of 1."""
    return 1 - 1 / (1 + SATISFACTION_SENSITIVITY * minutes_late**2) if minutes_late > SLACK else 0.0


@kernel
def lateness_value(state: State, minutes: float) -> float:
    return lateness_cost(state.terms, minutes) + (state.aim.grief * grief(minutes) if state.aim.grief else 0.0)


@kernel
def door_minutes(fleet: Fleet, point: Point) -> float:
    return fleet.service_min if point.service_min < 0 else point.service_min
