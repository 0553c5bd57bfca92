"""The papers' loop. An iteration is a generation, and the temperature is relative to the objective value."""

from engine.solver.alns.archive import record_candidate
from engine.solver.alns.steps import accept_or_reject, finish_candidate, resume
from engine.solver.genetic.population import ELITIST, PAIRWISE, PARETO, Member, Population
from engine.solver.genetic.published.chromosomes import REVERSE, SWAP, crossover, random_move
from engine.solver.genetic.published.decoding import decode
from engine.solver.genetic.selection import (
    extreme_member,
    objective_ranges,
    passes_metropolis,
    select_parent,
    set_score,
    swap_members,
    update_fitness,
)
from engine.solver.jit import copy_rows, kernel, randint, uniform
from engine.solver.routes.costs import is_less
from engine.solver.routes.score import score
from engine.solver.routes.state import State


@kernel
def run_published(state: State, population: Population) -> None:
    run, generation, size = state.run, population.generation, population.params.population_size
    if generation.initialised and run.iteration == run.pause_at:
        resume(state)
        record_candidate(state, score(state), True)  # at the same cost, a polished solution may wait less
    for _ in range(generation.batch_size):
        if run.done or (generation.initialised and run.iteration == run.pause_at):
            break
        if generation.initialised < size:
            _evaluate(state, population, population.members[generation.initialised])
            generation.initialised += 1
            if generation.initialised == size:
                update_fitness(population, size)
            continue
        if generation.in_local_search:
            _vns_step(state, population)
        else:
            _make_child(state, population)
        if not generation.in_local_search:
            generation.child += 1
            if generation.child == size:
                _select_survivors(state, population)


@kernel
def _evaluate(state: State, population: Population, member: Member) -> None:
    state.run.work = 1.0
    decode(state, population, population.chromosomes[member.row])
    finish_candidate(state)
    result = score(state)
    if record_candidate(state, result, False):
        population.generation.has_new_best = True
    accept_or_reject(state, True, result.penalised_cost)
    set_score(member, result)


@kernel
def _copy_member(population: Population, target: int, source: int) -> None:
    members, chromosomes, row = population.members, population.chromosomes, population.members[target].row
    for position in range(len(chromosomes[row])):
        chromosomes[row][position] = chromosomes[members[source].row][position]
    copy_rows(members, target, members, source, 1)
    members[target].row = row


@kernel
def _make_child(state: State, population: Population) -> None:
    """In a generation that runs VNS on the front, the child of a non-dominated member starts as its copy."""
    params, generation, members, rng = population.params, population.generation, population.members, state.rng
    interval, index = params.vns_interval, params.population_size + generation.child
    chromosomes = population.chromosomes
    is_copy = interval > 0 and state.run.iteration % interval == 0 and members[generation.child].pareto_rank == 0
    mother = generation.child if is_copy else select_parent(population, rng)
    _copy_member(population, index, mother)
    child = chromosomes[members[index].row]
    crosses = not is_copy and uniform(rng) < params.crossover_rate
    mutates = not is_copy and uniform(rng) < params.mutation_rate
    if crosses:
        father = select_parent(population, rng)
        crossover(population, rng, child, chromosomes[members[mother].row], chromosomes[members[father].row])
    if mutates:
        random_move(population, rng, child, SWAP if params.swap_mutation_only else randint(rng, REVERSE + 1))
    if crosses or mutates:
        _evaluate(state, population, members[index])
    generation.in_local_search = params.neighbourhoods > 0 and (is_copy or interval == 0)
    generation.neighbourhood, generation.failures = 0, 0
    if generation.in_local_search and params.replacement == PARETO:
        (first_range, second_range), weight = objective_ranges(population, params.population_size), uniform(rng)
        generation.first_weight, generation.second_weight = weight / first_range, (1 - weight) / second_range


@kernel
def _vns_step(state: State, population: Population) -> None:
    """Try one neighbour of the child. After enough failures, go on to the next neighbourhood."""
    params, generation, members = population.params, population.generation, population.members
    child, trial = params.population_size + generation.child, 2 * params.population_size
    _copy_member(population, trial, child)
    random_move(population, state.rng, population.chromosomes[members[trial].row], generation.neighbourhood)
    _evaluate(state, population, members[trial])
    old, new = members[child], members[trial]
    is_lower = new.infeasibility == old.infeasibility and is_less(_value(population, new), _value(population, old))
    if new.infeasibility < old.infeasibility or is_lower:
        swap_members(population, child, trial)
        generation.failures *= not params.repeats_moves
    else:
        generation.failures += 1
    if generation.failures >= min(params.min_tries + generation.stagnant, params.max_tries):
        generation.neighbourhood, generation.failures = generation.neighbourhood + 1, 0
        generation.in_local_search = generation.neighbourhood < params.neighbourhoods
    # A child that gained on the second objective may have lost on the first (Gong et al. 2026, eq. 44).
    is_finished = params.repeats_moves and not generation.in_local_search
    if is_finished and not passes_metropolis(
        state.rng, members[generation.child], members[child], state.run.temperature
    ):
        _copy_member(population, child, generation.child)


@kernel
def _value(population: Population, member: Member) -> float:
    if population.params.replacement == PARETO:
        return population.generation.first_weight * member.first + population.generation.second_weight * member.second
    return member.objective


@kernel
def _select_survivors(state: State, population: Population) -> None:
    params, generation, members, run = population.params, population.generation, population.members, state.run
    size = params.population_size
    if params.replacement == PAIRWISE:
        for index in range(size):
            if passes_metropolis(state.rng, members[index], members[size + index], run.temperature):
                swap_members(population, index, size + index)
    elif params.replacement == ELITIST:
        _copy_member(population, extreme_member(population, size, True), extreme_member(population, 0, False))
        for index in range(size):
            swap_members(population, index, size + index)
    update_fitness(population, 2 * size)
    generation.stagnant = 0 if generation.has_new_best else generation.stagnant + 1
    generation.child, generation.has_new_best = 0, False
    run.iteration, run.temperature = run.iteration + 1, run.temperature * run.cooling
    run.done = 0 < params.patience <= generation.stagnant
