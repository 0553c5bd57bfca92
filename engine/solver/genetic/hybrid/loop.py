"""The hybrid search's loop. An iteration is a generation, of as many children as there are members."""

from engine.solver import params
from engine.solver.alns.archive import archive_routes, record_candidate
from engine.solver.alns.steps import accept_or_reject, finish_candidate, resume
from engine.solver.genetic.hybrid import crossover
from engine.solver.genetic.hybrid.hooks import keep_shared_limits, limit_helpers
from engine.solver.genetic.hybrid.local_search import child_links, descend, start_descent
from engine.solver.genetic.hybrid.split import split
from engine.solver.genetic.hybrid.survival import admit_child, tournament
from engine.solver.genetic.population import PARETO, Member, Population
from engine.solver.genetic.selection import objective_ranges, set_score
from engine.solver.jit import kernel, randint, uniform
from engine.solver.operators.registry import apply_operator
from engine.solver.routes.objective import update_weighted_rates
from engine.solver.routes.score import score
from engine.solver.routes.solution import clear_routes, commit, compact_routes, list_unassigned
from engine.solver.routes.state import CO2, INF, NO_COMMAND, NONE, TIME, State


@kernel
def run_hybrid(state: State, population: Population) -> None:
    run, generation = state.run, population.generation
    if state.iteration.command != NO_COMMAND:
        resume(state)
        record_candidate(state, score(state), True)
    child = population.members[population.params.population_size]
    for _ in range(generation.batch_size if run.iteration < run.pause_at else 0):
        if not generation.in_local_search:
            _make_child(state, population)
        limit_helpers(state, population.params, child.helper_limit)
        if generation.num_active:
            descend(state, population)
        else:
            _finish_child(state, population)
        if run.iteration == run.pause_at:
            break
    limit_helpers(state, population.params, NONE)  # Python reads the best plan under the scenario's own limits


@kernel
def _make_child(state: State, population: Population) -> None:
    settings, generation, members = population.params, population.generation, population.members
    child, mother_row, father_row = members[settings.population_size], NONE, NONE
    generation.in_local_search, cost = True, score(state).penalised_cost
    if cost < INF:
        generation.omission_cost = params.OMISSION_FACTOR * max(cost, 0.0) / state.problem.num_orders
    crossover.start_tour(population)
    if generation.initialised < settings.population_size:
        child.helper_limit = members[generation.initialised].helper_limit
        if generation.initialised < settings.seeded:
            crossover.write_door_tour(state, population, population.chromosomes[generation.initialised])
    else:
        mother, father = members[tournament(state, population)], members[tournament(state, population)]
        mother_row, father_row = mother.row, father.row
        _inherit(state, population, mother, father)
        if settings.replacement == PARETO:
            _weigh_objectives(state, population, father)
    limit_helpers(state, settings, child.helper_limit)
    _decode(state, population)
    start_descent(state, population, mother_row, father_row)


@kernel
def _inherit(state: State, population: Population, mother: Member, father: Member) -> None:
    settings, rng = population.params, state.rng
    child, seed = population.members[settings.population_size], _differing_order(state, population, mother, father)
    crosses = seed != NONE and uniform(rng) < settings.crossover_rate
    child.helper_limit = father.helper_limit
    if not crosses or uniform(rng) < settings.mutation_rate:  # a copy would add nothing
        if settings.varies_helpers and randint(rng, 2):
            child.helper_limit = _other_helper_limit(state, population, father)
        else:
            crossover.mutate(state, population, father)
    if not crosses:
        crossover.copy_tour(state, population, father)
    elif (
        state.archive.entries[settings.first_row + mother.row].num_routes > 1
        and uniform(rng) < params.ROUTE_CROSSOVER_RATE
    ):
        crossover.route_crossover(state, population, mother, father, seed)
    else:
        crossover.order_crossover(state, population, mother, father, seed)


@kernel
def _differing_order(state: State, population: Population, mother: Member, father: Member) -> int:
    """A random order that both parents serve, but from other sites or before other orders. NONE if there is none."""
    chosen, count = NONE, 0
    for order in range(state.problem.num_orders):
        one, other = population.links[mother.row][order], population.links[father.row][order]
        if min(one.site, other.site) != NONE and (one.site != other.site or one.after != other.after):
            count += 1
            chosen = order if randint(state.rng, count) == 0 else chosen
    return chosen


@kernel
def _other_helper_limit(state: State, population: Population, parent: Member) -> int:
    """One more or one fewer than the parent's busiest vehicle uses, or no limit."""
    row, used, step = population.params.first_row + parent.row, 0, randint(state.rng, 3) - 1
    for index in range(state.archive.entries[row].num_routes):
        used = max(used, state.archive.routes[row][index].helpers)
    return min(max(used + step, 0), population.params.max_helpers) if step else NONE


@kernel
def _weigh_objectives(state: State, population: Population, parent: Member) -> None:
    """The farther along the front the parent lies, the more the second objective weighs in its child's search."""
    evaluator, size, rank = state.evaluator, population.params.population_size, 0.5
    first_range, second_range = objective_ranges(population, size)
    for index in range(size):
        rank += population.members[index].first < parent.first
    weight = population.params.usual_rate if second_range < 1e-6 else first_range / second_range
    weight *= population.params.objective_weight * params.FRONT_END_SLOPE ** (
        2 * (rank / size + uniform(state.rng)) - 2
    )
    if evaluator.second_objective == CO2:
        evaluator.co2_weight = weight
    elif evaluator.second_objective == TIME:
        evaluator.overrun_weight = weight
        evaluator.horizon = parent.second - uniform(state.rng) * max(second_range, params.FRONT_MIN_LEAD_MIN)
    else:
        evaluator.dissatisfaction_weight = weight
    update_weighted_rates(state)


@kernel
def _decode(state: State, population: Population) -> None:
    """Make the child the current solution: split its giant tour, and insert the orders that it lacks."""
    state.iteration.defer_evaluation, state.run.work, state.run.threshold = False, 1.0, INF
    clear_routes(state)
    commit(state)  # or a route that the last child had too would keep its price, which was for another helper limit
    split(state, population)
    list_unassigned(state)
    state.solution.num_unassigned_before = 0  # repair retries only a few of those
    keep_shared_limits(state)
    compact_routes(state)
    apply_operator(state, population.operators[0])
    compact_routes(state)
    finish_candidate(state)
    record_candidate(state, score(state), False)
    accept_or_reject(state, True, INF)


@kernel
def _finish_child(state: State, population: Population) -> None:
    settings, generation, run = population.params, population.generation, state.run
    child, links = population.members[settings.population_size], child_links(population)
    for order in range(len(links)):
        links[order].site = NONE if state.assignments[order].route == NONE else links[order].site
    set_score(child, score(state))
    archive_routes(state, settings.first_row + child.row)
    admit_child(state, population)
    generation.in_local_search, generation.child = False, (generation.child + 1) % settings.population_size
    run.iteration += generation.child == 0
