"""Set the weights of the `CostEvaluator` for an objective, and measure the unit of temperature."""

from typing import Any, NamedTuple

import numpy as np

from engine.model.plan import Objective
from engine.solver import params
from engine.solver.jit import kernel
from engine.solver.routes.state import CO2, COST, DISSATISFACTION, DISTANCE, INF, TIME, State

OBJECTIVE_CODES = {"cost": COST, "co2": CO2, "distance": DISTANCE, "time": TIME, "satisfaction": DISSATISFACTION}


class TypicalLeg(NamedTuple):
    """A typical short drive, measured in each objective."""

    cost: float
    co2: float
    distance: float
    time: float


def typical_leg(state: Any, km: float) -> TypicalLeg:
    """A drive of this length at half load, averaged over the mode's own vehicle types."""
    problem, types = state.problem, state.vehicle_types
    types = types[types.is_own] if types.is_own.any() else types
    kg = np.minimum(state.locations.kg.sum(), types.capacity_kg) / 2
    energy, minutes = km * (types.use_per_km + types.use_per_km_kg * kg), km * types.minutes_per_km
    cost = km * types.cost_per_km + minutes * (types.cost_per_min + problem.closed_kwh_per_min * problem.cooling_cost)
    cost = (cost + energy * types.energy_cost + minutes * kg * problem.decay_per_min * problem.value_per_kg).mean()
    penalties = minutes.mean() * (problem.early_per_min + problem.late_per_min * (not problem.hard_windows))
    co2 = (energy * types.energy_co2).mean()
    return TypicalLeg(cost or penalties or types.fixed_cost.mean() / 100 or 1, co2 or 1, km, minutes.mean())


def objective_weight(objective: Objective, leg: TypicalLeg) -> float:
    return 1.0 if objective == "cost" else params.OBJECTIVE_PRIORITY * leg.cost / getattr(leg, objective)


def set_objective(state: State, objective: Objective, leg: TypicalLeg) -> float:
    """Minimise this objective from now on. Returns a temperature that suits its scale."""
    evaluator, weight = state.evaluator, objective_weight(objective, leg)
    evaluator.objective, evaluator.horizon = OBJECTIVE_CODES[objective], INF
    evaluator.overrun_weight = evaluator.dissatisfaction_weight = evaluator.first_penalty = evaluator.second_penalty = 0
    evaluator.may_choose_courier = objective == "cost" and not len(state.front_points)
    evaluator.co2_weight = weight if objective == "co2" else 0
    evaluator.km_weight = weight if objective == "distance" else 0
    if objective == "time":
        # The makespan alone is flat for most moves. So every route pays for finishing after a horizon that lies just
        # before the best makespan, and a little for its length.
        evaluator.overrun_weight, evaluator.horizon_lead = weight, params.HORIZON_LEAD / weight
        state.problem.time_matters = True
        evaluator.horizon = min(state.locations[vehicle.depot].opens for vehicle in state.vehicle_types)
        evaluator.km_weight = params.MAKESPAN_KM_WEIGHT * weight * leg.time / leg.distance
    update_weighted_rates(state)
    state.iteration.thorough_rate = (
        min(params.THOROUGH_ORDERS / state.problem.num_orders, params.MAX_THOROUGH_RATIO) ** 2
    )
    state.repair.min_insertion_cost = params.MIN_INSERTION_LEGS * weight * getattr(leg, objective)
    return params.AUXILIARY_START_LEGS * weight * getattr(leg, objective)


@kernel
def update_weighted_rates(state: State) -> None:
    evaluator, problem = state.evaluator, state.problem
    cooling = problem.closed_kwh_per_min * (problem.cooling_cost + evaluator.co2_weight * problem.cooling_co2)
    for vehicle in state.vehicle_types:
        energy = vehicle.energy_cost + evaluator.co2_weight * vehicle.energy_co2
        vehicle.weighted_per_km = evaluator.km_weight + vehicle.cost_per_km + energy * vehicle.use_per_km
        vehicle.weighted_per_kg_km = energy * vehicle.use_per_km_kg
        vehicle.weighted_per_min = vehicle.cost_per_min + cooling
