"""Choose parents by roulette, and survivors by elitism or by Pareto level and crowding (Deb et al. 2002)."""

import math

from engine.search.chance import Chance, uniform
from engine.search.compiled import kernel
from engine.search.population import BY_LEVEL, Genetics, Member
from engine.search.records import copy_rows
from engine.search.state import less

TINY = 1e-9


@kernel
def swap_members(genetics: Genetics, one: int, other: int) -> None:
    members, spare = genetics.members, len(genetics.members) - 1
    copy_rows(members, spare, members, one, 1)
    copy_rows(members, one, members, other, 1)
    copy_rows(members, other, members, spare, 1)


@kernel
def beats(one: Member, other: Member) -> bool:
    if one.rank != other.rank:
        return one.rank < other.rank
    return less(one.objective, other.objective) or (not less(other.objective, one.objective) and one.cost < other.cost)


@kernel
def prepare_roulette(genetics: Genetics) -> None:
    """Fitness is the inverse of the objective, or of the Pareto level. Serving fewer than the best halves it."""
    members, count = genetics.members, genetics.recipe.members
    best, total = members[extreme(genetics, 0, False)], 0.0
    for index in range(count):
        member = members[index]
        if genetics.recipe.survival == BY_LEVEL:
            total += 1 / (1 + member.level)
        else:
            member.level = int(beats(best, member))
            total += (0.5 if member.rank > best.rank else 1.0) / (member.objective + TINY)
        member.fitness = total


@kernel
def spin_roulette(genetics: Genetics, chance: Chance) -> int:
    members, last = genetics.members, genetics.recipe.members - 1
    drawn, chosen = uniform(chance) * members[last].fitness, 0
    while chosen < last and members[chosen].fitness <= drawn:
        chosen += 1
    return chosen


@kernel
def extreme(genetics: Genetics, first: int, worst: bool) -> int:
    """The best or worst of the generation that starts at `first`."""
    members, chosen = genetics.members, first
    for index in range(first + 1, first + genetics.recipe.members):
        if beats(members[chosen], members[index]) if worst else beats(members[index], members[chosen]):
            chosen = index
    return chosen


@kernel
def sort_by_level(genetics: Genetics, count: int) -> None:
    """Order the first `count` members by level, and the least crowded first. A twin counts as dominated."""
    members = genetics.members
    _sort(genetics, count, False)
    for index in range(count):
        member = members[index]
        member.level = 0
        for earlier in range(index):
            if members[earlier].rank < member.rank or members[earlier].second <= member.second:
                member.level = max(member.level, members[earlier].level + 1)
    first_span, second_span = spans(genetics, count)
    for index in range(count):
        before, after = _next_on_level(genetics, index, -1, -1), _next_on_level(genetics, index, count, 1)
        members[index].crowding = math.inf
        if before != index and after != index:
            a, b = members[before], members[after]
            members[index].crowding = (b.first - a.first) / first_span + (a.second - b.second) / second_span
    _sort(genetics, count, True)


@kernel
def spans(genetics: Genetics, count: int) -> tuple[float, float]:
    """How widely each criterion ranges among the first `count` members."""
    low, high, second_low, second_high = math.inf, -math.inf, math.inf, -math.inf
    for index in range(count):
        member = genetics.members[index]
        low, high = min(low, member.first), max(high, member.first)
        second_low, second_high = min(second_low, member.second), max(second_high, member.second)
    return high - low + TINY, second_high - second_low + TINY


@kernel
def _next_on_level(genetics: Genetics, index: int, end: int, step: int) -> int:
    for other in range(index + step, end, step):
        if genetics.members[other].level == genetics.members[index].level:
            return other
    return index


@kernel
def _sort(genetics: Genetics, count: int, by_level: bool) -> None:
    for index in range(1, count):
        while index and _precedes(genetics.members[index], genetics.members[index - 1], by_level):
            swap_members(genetics, index, index - 1)
            index -= 1


@kernel
def _precedes(one: Member, other: Member, by_level: bool) -> bool:
    if by_level:
        return one.level < other.level if one.level != other.level else one.crowding > other.crowding
    if one.rank != other.rank:
        return one.rank < other.rank
    return one.first < other.first if one.first != other.first else one.second < other.second
