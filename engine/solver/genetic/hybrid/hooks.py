"""What the hybrid search needs to know about a variant's drones, robots and walkers."""

from engine.solver.genetic.population import GeneticParams, Population
from engine.solver.jit import hook
from engine.solver.routes.state import State


@hook
def limit_helpers(state: State, params: GeneticParams, limit: int) -> None:
    """Apply a `Member.helper_limit`."""


@hook
def keep_shared_limits(state: State) -> None:
    """Unassign orders until the limits that hold for all routes together are kept."""


@hook
def price_split_route(state: State, population: Population, vehicle_type: int, count: int, estimate: float) -> float:
    """The weighted cost of a route through the first `count` kept units, or INF."""
    return estimate
