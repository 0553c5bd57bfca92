"""What the hybrid genetic search needs to know about hubs."""

from engine.solver.genetic.hybrid.hooks import keep_shared_limits, limit_helpers
from engine.solver.genetic.population import GeneticParams
from engine.solver.jit import randint
from engine.solver.routes.solution import unassign
from engine.solver.routes.state import NONE, State
from engine.solver.variants.hubs.state import Hubs


@limit_helpers.override(Hubs)
def _limit_helpers(state: State, params: GeneticParams, limit: int) -> None:
    rules = state.variant.rules
    if limit == NONE:
        rules.max_helpers, rules.helper_cost, rules.sunk_helper_cost = params.max_helpers, params.helper_cost, 0.0
    else:
        rules.max_helpers, rules.helper_cost, rules.sunk_helper_cost = limit, 0.0, params.helper_cost


@keep_shared_limits.override(Hubs)
def _limit_walkers(state: State) -> None:
    """Each parent keeps the limit, but their child may have the walkers of both."""
    num_orders, walkers = state.problem.num_orders, 0
    start = randint(state.rng, num_orders)
    for step in range(num_orders):
        order = (start + step) % num_orders
        assignment = state.assignments[order]
        option = NONE if assignment.route == NONE else state.tasks[assignment.route][assignment.position].option
        if option != NONE and state.variant.options[option].is_optional_walk:
            walkers += 1
            if walkers > state.variant.rules.max_optional_walkers:
                unassign(state, order)
