"""Compare members: by objective, by the Metropolis criterion, and by Pareto rank and crowding (Deb et al. 2002)."""

import math

from engine.solver.genetic.population import PARETO, Member, Population
from engine.solver.jit import Rng, copy_rows, kernel, uniform
from engine.solver.routes.costs import is_less
from engine.solver.routes.score import Score

TINY = 1e-9


@kernel
def set_score(member: Member, result: Score) -> None:
    member.infeasibility, member.objective, member.cost = result.infeasibility, result.objective, result.cost
    member.first, member.second = result.first, result.second


@kernel
def swap_members(population: Population, one: int, other: int) -> None:
    members, spare = population.members, len(population.members) - 1
    copy_rows(members, spare, members, one, 1)
    copy_rows(members, one, members, other, 1)
    copy_rows(members, other, members, spare, 1)


@kernel
def is_better(a: Member, b: Member) -> bool:
    if a.infeasibility != b.infeasibility:
        return a.infeasibility < b.infeasibility
    return is_less(a.objective, b.objective) or (not is_less(b.objective, a.objective) and a.cost < b.cost)


@kernel
def passes_metropolis(rng: Rng, old: Member, new: Member, temperature: float) -> bool:
    """The temperature is relative to the objective value. In a tie, the cheaper member is kept."""
    if new.infeasibility == old.infeasibility and is_less(old.objective, new.objective):
        return new.objective <= old.objective * (1 - temperature * math.log(1 - uniform(rng)))
    return not is_better(old, new)


@kernel
def update_fitness(population: Population, count: int) -> None:
    """Fitness is the inverse of the Pareto rank among `count` members, or of the objective, halved if less feasible."""
    members, by_pareto = population.members, population.params.replacement == PARETO
    if by_pareto:
        _sort_by_pareto_rank(population, count)
    best, total = members[extreme_member(population, 0, False)], 0.0
    for index in range(population.params.population_size):
        member = members[index]
        if by_pareto:
            total += 1 / (1 + member.pareto_rank)
        else:
            member.pareto_rank = int(is_better(best, member))
            total += (0.5 if member.infeasibility > best.infeasibility else 1.0) / (member.objective + TINY)
        member.cumulative_fitness = total


@kernel
def select_parent(population: Population, rng: Rng) -> int:
    members, last = population.members, population.params.population_size - 1
    draw, chosen = uniform(rng) * members[last].cumulative_fitness, 0
    while chosen < last and members[chosen].cumulative_fitness <= draw:
        chosen += 1
    return chosen


@kernel
def extreme_member(population: Population, first: int, worst: bool) -> int:
    """The best or the worst member of the generation that starts at row `first`."""
    members, chosen = population.members, first
    for index in range(first + 1, first + population.params.population_size):
        if is_better(members[chosen], members[index]) if worst else is_better(members[index], members[chosen]):
            chosen = index
    return chosen


@kernel
def objective_ranges(population: Population, count: int) -> tuple[float, float]:
    """The range of each objective among the first `count` members."""
    low, high, second_low, second_high = math.inf, -math.inf, math.inf, -math.inf
    for index in range(count):
        member = population.members[index]
        low, high = min(low, member.first), max(high, member.first)
        second_low, second_high = min(second_low, member.second), max(second_high, member.second)
    return high - low + TINY, second_high - second_low + TINY


@kernel
def _sort_by_pareto_rank(population: Population, count: int) -> None:
    """Within a rank, the least crowded members come first. A duplicate counts as dominated."""
    members = population.members
    _sort(population, count, False)
    for index in range(count):
        member = members[index]
        member.pareto_rank = 0
        for earlier in range(index):
            if members[earlier].infeasibility < member.infeasibility or members[earlier].second <= member.second:
                member.pareto_rank = max(member.pareto_rank, members[earlier].pareto_rank + 1)
    first_range, second_range = objective_ranges(population, count)
    for index in range(count):
        before, after = _next_of_same_rank(population, index, -1, -1), _next_of_same_rank(population, index, count, 1)
        members[index].crowding = math.inf
        if before != index and after != index:
            a, b = members[before], members[after]
            members[index].crowding = (b.first - a.first) / first_range + (a.second - b.second) / second_range
    _sort(population, count, True)


@kernel
def _next_of_same_rank(population: Population, index: int, end: int, step: int) -> int:
    for other in range(index + step, end, step):
        if population.members[other].pareto_rank == population.members[index].pareto_rank:
            return other
    return index


@kernel
def _sort(population: Population, count: int, by_rank: bool) -> None:
    for index in range(1, count):
        while index and _precedes(population.members[index], population.members[index - 1], by_rank):
            swap_members(population, index, index - 1)
            index -= 1


@kernel
def _precedes(a: Member, b: Member, by_rank: bool) -> bool:
    if by_rank:
        return (a.pareto_rank, b.crowding) < (b.pareto_rank, a.crowding)
    return (a.infeasibility, a.first, a.second) < (b.infeasibility, b.first, b.second)
