"""What things are worth to the search, under its present aim."""

from engine.routing.core.state import NEVER, SLACK, Aim, Fleet, Point, Route, State, Terms
from engine.search.compiled import kernel


@kernel
def worth(aim: Aim, cost: float, co2: float, km: float, finish: float) -> float:
    return aim.cost * cost + aim.co2 * co2 + aim.km * km + aim.overrun * max(finish - aim.horizon, 0.0)


@kernel
def route_value(state: State, route: Route) -> float:
    if not route.feasible:
        return NEVER
    return worth(state.aim, route.cost, route.co2, route.km, route.finish) if route.orders else 0.0


@kernel
def driving_cost(fleet: Fleet, km: float, minutes: float, energy: float) -> float:
    return fleet.fixed_cost + fleet.cost_per_km * km + fleet.cost_per_min * minutes + fleet.energy_cost * energy


@kernel
def lateness_cost(terms: Terms, minutes: float) -> float:
    return terms.late_per_order + terms.late_per_min * minutes if minutes > SLACK else 0.0


@kernel
def door_minutes(fleet: Fleet, point: Point) -> float:
    return fleet.service_min if point.service_min < 0 else point.service_min
