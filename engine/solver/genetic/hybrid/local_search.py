"""Improve a child by first-improvement descent.

Only active orders are tried: at first those that neither parent serves in the same way, and then those beside a change
(the "don't look bits" of Bentley 1992). An order that a move takes out goes back at its cheapest position, which may be
at its door, by drone or robot, or on foot.
"""

import math

from engine.solver import params
from engine.solver.alns.archive import record_candidate
from engine.solver.alns.steps import accept_or_reject, finish_candidate
from engine.solver.genetic.population import Link, Move, Population
from engine.solver.jit import Table, kernel, randint, uniform
from engine.solver.operators.registry import apply_operator
from engine.solver.routes.costs import is_less
from engine.solver.routes.score import score
from engine.solver.routes.solution import compact_routes, unassign, unassign_tasks, visit_tasks
from engine.solver.routes.state import NONE, State


@kernel
def child_links(population: Population) -> Table[Link]:
    return population.links[population.members[population.params.population_size].row]


@kernel
def is_same_link(one: Link, other: Link) -> bool:
    return one.site == other.site and one.before == other.before and one.after == other.after


@kernel
def start_descent(state: State, population: Population, mother: int, father: int) -> None:
    """The parents are rows of `population.links`, or NONE."""
    links, population.generation.num_active = child_links(population), 0
    for link in links:
        link.site, link.before, link.after, link.is_active = NONE, NONE, NONE, True  # so that none is queued yet
    for slot in range(state.solution.slots_used):
        _update_links(state, population, slot)
    for order in range(len(links)):
        link = links[order]
        is_inherited = father != NONE and (
            is_same_link(link, population.links[father][order]) or is_same_link(link, population.links[mother][order])
        )
        link.is_active = False
        if not is_inherited or link.site == NONE or uniform(state.rng) < params.REACTIVATION_RATE:
            _activate(population, order)


@kernel
def descend(state: State, population: Population) -> None:
    """Try the moves around one active order, until one is an improvement."""
    generation, active = population.generation, population.active
    index, generation.num_active = randint(state.rng, generation.num_active), generation.num_active - 1
    order, active[index] = active[index], active[generation.num_active]
    child_links(population)[order].is_active = False
    for move in population.moves:
        if uniform(state.rng) < move.rate and _improves(state, population, move, order):
            _activate(population, order)
            break


@kernel
def _improves(state: State, population: Population, move: Move, order: int) -> bool:
    run, current = state.run, score(state)
    run.work, run.threshold = (
        1.0,
        current.penalised_cost if current.infeasibility <= run.min_infeasibility else math.inf,
    )
    state.iteration.seed_order = order
    state.iteration.defer_evaluation = state.problem.estimates_only and uniform(state.rng) > params.EVALUATE_EACH_RATE
    _take_out(state, move, order)
    compact_routes(state)
    for index in range(move.first, move.end):
        apply_operator(state, population.operators[index])
        compact_routes(state)
    finish_candidate(state)
    candidate = score(state)
    record_candidate(state, candidate, False)
    is_cheaper = is_less(candidate.penalised_cost, current.penalised_cost)
    improves = candidate.infeasibility < current.infeasibility + is_cheaper
    for index in range(state.solution.num_modified if improves else 0):
        _update_links(state, population, state.modified[index])
    accept_or_reject(state, improves, candidate.penalised_cost)
    return improves


@kernel
def _take_out(state: State, move: Move, order: int) -> None:
    slot, position, visit = (
        state.assignments[order].route,
        state.assignments[order].position,
        state.assignments[order].visit,
    )
    if slot != NONE and move.chain == params.WHOLE_VISIT:
        first, end = visit_tasks(state, slot, visit)
        unassign_tasks(state, slot, first, end)
    elif slot != NONE:
        unassign_tasks(state, slot, position, min(position + move.chain, state.routes[slot].num_tasks))
    near = state.neighbours[order]
    for _ in range(move.neighbours if len(near) else 0):
        unassign(state, near[int(uniform(state.rng) ** 2 * min(len(near), params.EXCHANGE_NEIGHBOURS))])


@kernel
def _update_links(state: State, population: Population, slot: int) -> None:
    """Record how the route serves its orders, and activate those for which that has changed."""
    links, tasks, before = child_links(population), state.tasks[slot], NONE
    for position in range(state.routes[slot].num_tasks + 1):
        order = tasks[position].order if position < state.routes[slot].num_tasks else NONE
        if order == NONE and position < state.routes[slot].num_tasks:
            continue
        if before != NONE and links[before].after != order:
            links[before].after = order
            _activate(population, before)
        if order != NONE and (links[order].before != before or links[order].site != tasks[position].site):
            links[order].before, links[order].site = before, tasks[position].site
            _activate(population, order)
        before = order


@kernel
def _activate(population: Population, order: int) -> None:
    link, generation = child_links(population)[order], population.generation
    if not link.is_active:
        population.active[generation.num_active], link.is_active = order, True
        generation.num_active += 1
