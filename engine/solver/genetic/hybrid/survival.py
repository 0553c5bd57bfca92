"""Choose the parents, and the member that a child replaces.

A child that resembles some members competes with the best of those, and not with the worst, so that no one plan
takes over. The distance that counts as a resemblance falls to 0 over the budget (after Segura et al. 2016).
"""

from engine.solver.genetic.population import PARETO, Member, Population
from engine.solver.genetic.selection import extreme_member, is_better, passes_metropolis, swap_members, update_fitness
from engine.solver.jit import kernel, randint
from engine.solver.routes.state import NONE, State


@kernel
def tournament(state: State, population: Population) -> int:
    """The better of two members. On a front, they are sorted by rank and crowding."""
    members, size = population.members, population.params.population_size
    one, other = randint(state.rng, size), randint(state.rng, size)
    if population.params.replacement == PARETO:
        return min(one, other)
    return one if is_better(members[one], members[other]) else other


@kernel
def distance(population: Population, one: Member, other: Member) -> float:
    """The share of orders that have another site or next order (the broken-pairs distance of Prins 2009)."""
    links, others, broken = population.links[one.row], population.links[other.row], 0
    for order in range(len(links)):
        a, b = links[order], others[order]
        broken += a.site != b.site or (a.site != NONE and a.after != b.after and a.after != b.before)
    return broken / len(links)


@kernel
def admit_child(state: State, population: Population) -> None:
    params, generation, members = population.params, population.generation, population.members
    size = params.population_size
    if generation.initialised < size:
        swap_members(population, generation.initialised, size)
        generation.initialised += 1
        return
    if params.replacement == PARETO:
        update_fitness(population, size + 1)
        return
    rival = NONE
    for index in range(size):
        is_similar = distance(population, members[index], members[size]) <= params.min_distance
        if is_similar and (rival == NONE or is_better(members[index], members[rival])):
            rival = index
    rival = extreme_member(population, 0, True) if rival == NONE else rival
    is_elite = size > 1 and rival == extreme_member(population, 0, False)
    if passes_metropolis(state.rng, members[rival], members[size], 0.0 if is_elite else params.temperature):
        swap_members(population, rival, size)
