"""Steer a search towards an objective: the weight of each figure, and the unit of temperature."""

from typing import Any, NamedTuple

import numpy as np

from engine.model.plan import Objective
from engine.routing.core.loop import CO2, COST, DISTANCE, GRIEF, TIME
from engine.routing.core.state import NEVER, State

CARE_ORDERS = 3  # the larger the scenario, the less often one route is worth a search of the whole day
HOT_LEGS = 3.0  # a working temperature, in typical legs
LEAST_RISE_LEGS = 0.3
PRIORITY = 1e6  # how far a leg of the objective outweighs a leg of cost, which only breaks ties
FIGURES = {"cost": COST, "co2": CO2, "distance": DISTANCE, "time": TIME, "satisfaction": GRIEF}


class Leg(NamedTuple):
    """A typical short step of a plan in each objective's unit. Temperatures are measured in these."""

    cost: float
    co2: float
    distance: float
    time: float


def typical_leg(state: State, km: float) -> Leg:
    fleets: Any = state.fleets
    points: Any = state.points
    terms = state.terms
    fleets = fleets[fleets.is_own] if fleets.is_own.any() else fleets
    kg = np.minimum(points.kg.sum(), fleets.capacity_kg) / 2
    energy = km * (fleets.use_per_km + fleets.use_per_km_kg * kg)
    minutes = km * fleets.pace
    cost = km * fleets.cost_per_km + minutes * (fleets.cost_per_min + terms.closed_kwh_per_min * terms.cooling_cost)
    cost = (cost + energy * fleets.energy_cost + minutes * kg * terms.decay_per_min * terms.value_per_kg).mean()
    penalties = minutes.mean() * (terms.early_per_min + terms.late_per_min * (not terms.hard))
    return Leg(
        cost or penalties or fleets.fixed_cost.mean() / 100 or 1,
        (energy * fleets.energy_co2).mean() or 1,
        km,
        minutes.mean(),
    )


def weight_of(objective: Objective, leg: Leg) -> float:
    return 1.0 if objective == "cost" else PRIORITY * leg.cost / getattr(leg, objective)


def take_aim(state: State, objective: Objective, leg: Leg) -> float:
    """Returns a working temperature."""
    aim, weight = state.aim, weight_of(objective, leg)
    aim.objective, aim.horizon = FIGURES[objective], NEVER
    aim.overrun = aim.grief = aim.first_charge = aim.second_charge = 0
    aim.care = min(CARE_ORDERS / state.terms.orders, 0.7) ** 2
    aim.co2 = weight if objective == "co2" else 0
    km = weight if objective == "distance" else 0
    if objective == "time":
        # The latest finish alone gives no slope to follow. Every route is charged for running past a horizon
        # just before the best finish, and a little for its length.
        aim.overrun, aim.push, state.terms.timed = weight, 2 / weight, True
        aim.horizon = min(state.points[fleet.depot].opens for fleet in state.fleets)
        km = 0.1 * weight * leg.time / leg.distance
    weigh(state, km)
    aim.least_rise = LEAST_RISE_LEGS * weight * getattr(leg, objective)
    return HOT_LEGS * weight * getattr(leg, objective)


def weigh(state: State, km: float) -> None:
    aim, terms = state.aim, state.terms
    fleets: Any = state.fleets
    aim.km = km
    energy_value = fleets.energy_cost + aim.co2 * fleets.energy_co2
    cooling_value = terms.closed_kwh_per_min * (terms.cooling_cost + aim.co2 * terms.cooling_co2)
    fleets.value_fixed = fleets.fixed_cost
    fleets.value_per_km = aim.km + fleets.cost_per_km + energy_value * fleets.use_per_km
    fleets.value_per_kg_km = energy_value * fleets.use_per_km_kg
    fleets.value_per_min = fleets.cost_per_min + cooling_value
