"""What the genetic searches need to know about vans with robots."""

from engine.solver.genetic.hybrid.hooks import price_split_route
from engine.solver.genetic.hybrid.split import write_kept_units
from engine.solver.genetic.population import Population
from engine.solver.routes.costs import route_cost
from engine.solver.routes.departure import RETIME
from engine.solver.routes.solution import copy_route, update_and_optimise
from engine.solver.routes.state import State
from engine.solver.variants.van_robots.state import VanRobots


@price_split_route.override(VanRobots)
def _price_with_collection(
    state: State, population: Population, vehicle_type: int, count: int, estimate: float
) -> float:
    """The estimate lacks the robots and their collection. A van makes few stops, so its route is evaluated in full."""
    vehicle, scratch = state.vehicle_types[vehicle_type], state.problem.scratch
    if not vehicle.is_own:
        return estimate
    copy_route(state, scratch, vehicle.empty_slot)
    write_kept_units(state, population, scratch, count)
    update_and_optimise(state, scratch, RETIME)
    return route_cost(state, state.routes[scratch])
