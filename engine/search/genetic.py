"""The one genetic loop. A `Recipe` makes it Chen's, Fan's or Gong's method.

An iteration is a generation, and the temperature is a share of the value that a worse solution would replace.
"""

import math
from typing import Any

from engine.search.archive import note
from engine.search.chance import below, uniform
from engine.search.chromosomes import REVERSE, SWAP, copy_genes, cross, move
from engine.search.compiled import kernel
from engine.search.population import BY_DUEL, BY_LEVEL, Member
from engine.search.records import copy_rows
from engine.search.selection import beats, extreme, prepare_roulette, sort_by_level, spans, spin_roulette, swap_members
from engine.search.state import Search, conclude, decide, decode, less, resume, score


@kernel
def evolve(state: Any) -> None:
    """Run until generation `run.until`, but pause for Python after a few chromosomes, even within a generation."""
    search, genetics = state.search, state.search.genetics
    run, breeding, count = search.run, genetics.breeding, genetics.recipe.members
    if breeding.seeded and run.iteration == run.until:
        resume(state)
        note(state, score(state))
    for _ in range(breeding.pause_after):
        if run.done or (breeding.seeded and run.iteration == run.until):
            break
        if breeding.seeded < count:
            _price(state, genetics.members[breeding.seeded])
            breeding.seeded += 1
            if breeding.seeded == count:
                _rank(search, count)
            continue
        if breeding.is_improving:
            _try_neighbour(state)
        else:
            _breed(state)
        if not breeding.is_improving:
            breeding.child += 1
            if breeding.child == count:
                _next_generation(search)


@kernel
def _price(state: Any, member: Member) -> None:
    search = state.search
    search.run.effort = 1.0
    decode(state, search.genetics.genes[member.row])
    conclude(state)
    found = score(state)
    if note(state, found):
        search.genetics.breeding.has_gained = True
    decide(state, True)
    member.rank, member.objective, member.cost = found.rank, found.objective, found.cost
    member.first, member.second = found.first, found.second


@kernel
def _clone(search: Search, target: int, source: int) -> None:
    members, genes = search.genetics.members, search.genetics.genes
    row = members[target].row
    copy_genes(genes[row], genes[members[source].row])
    copy_rows(members, target, members, source, 1)
    members[target].row = row


@kernel
def _breed(state: Any) -> None:
    """Make the next child. In a generation that improves the front, each of its members is its own child."""
    search, genetics, chance = state.search, state.search.genetics, state.search.chance
    recipe, breeding, members, genes = genetics.recipe, genetics.breeding, genetics.members, genetics.genes
    every, place = recipe.improves_front_every, recipe.members + breeding.child
    is_polished = every > 0 and search.run.iteration % every == 0 and members[breeding.child].level == 0
    mother = breeding.child if is_polished else spin_roulette(genetics, chance)
    _clone(search, place, mother)
    child = genes[members[place].row]
    crosses = not is_polished and uniform(chance) < recipe.crossover
    mutates = not is_polished and uniform(chance) < recipe.mutation
    if crosses:
        cross(genetics, chance, child, genes[members[mother].row], genes[members[spin_roulette(genetics, chance)].row])
    if mutates:
        move(genetics, chance, child, SWAP if recipe.only_swaps else below(chance, REVERSE + 1))
    if crosses or mutates:
        _price(state, members[place])
    breeding.is_improving = recipe.neighbourhoods > 0 and (is_polished or every == 0)
    breeding.neighbourhood, breeding.failures = 0, 0
    if breeding.is_improving and recipe.survival == BY_LEVEL:
        (first_span, second_span), leaning = spans(genetics, recipe.members), uniform(chance)
        breeding.first_weight, breeding.second_weight = leaning / first_span, (1 - leaning) / second_span


@kernel
def _try_neighbour(state: Any) -> None:
    """Variable neighbourhood search goes on to the next neighbourhood once enough tries in this one have failed."""
    search, genetics = state.search, state.search.genetics
    recipe, breeding, members = genetics.recipe, genetics.breeding, genetics.members
    child, trial = recipe.members + breeding.child, 2 * recipe.members
    _clone(search, trial, child)
    move(genetics, search.chance, genetics.genes[members[trial].row], breeding.neighbourhood)
    _price(state, members[trial])
    old, new = members[child], members[trial]
    breeding.failures += not (new.rank < old.rank or (new.rank == old.rank and _gains(search, old, new)))
    if _accepts(search, old, new, search.run.temperature * recipe.anneals_moves):
        swap_members(genetics, child, trial)
    if breeding.failures >= min(recipe.tries + breeding.stagnant, recipe.most_tries):
        breeding.neighbourhood, breeding.failures = breeding.neighbourhood + 1, 0
        breeding.is_improving = breeding.neighbourhood < recipe.neighbourhoods


@kernel
def _value(search: Search, member: Member) -> float:
    breeding = search.genetics.breeding
    if search.genetics.recipe.survival == BY_LEVEL:
        return breeding.first_weight * member.first + breeding.second_weight * member.second
    return member.objective


@kernel
def _gains(search: Search, old: Member, new: Member) -> bool:
    return less(_value(search, new), _value(search, old))


@kernel
def _accepts(search: Search, old: Member, new: Member, temperature: float) -> bool:
    """The Metropolis rule. Among equals, the cheaper is kept."""
    if new.rank != old.rank:
        return new.rank < old.rank
    if _gains(search, new, old):
        return _value(search, new) <= _value(search, old) * (1 - temperature * math.log(1 - uniform(search.chance)))
    return _gains(search, old, new) or not beats(old, new)


@kernel
def _next_generation(search: Search) -> None:
    genetics, run = search.genetics, search.run
    recipe, breeding, members, count = genetics.recipe, genetics.breeding, genetics.members, genetics.recipe.members
    if recipe.survival == BY_DUEL:
        for index in range(count):
            if _accepts(search, members[index], members[count + index], run.temperature):
                swap_members(genetics, index, count + index)
    elif recipe.survival != BY_LEVEL:
        _clone(search, extreme(genetics, count, True), extreme(genetics, 0, False))
        for index in range(count):
            swap_members(genetics, index, count + index)
    _rank(search, 2 * count)
    breeding.stagnant = 0 if breeding.has_gained else breeding.stagnant + 1
    breeding.child, breeding.has_gained = 0, False
    run.iteration, run.temperature = run.iteration + 1, run.temperature * run.cooling
    run.done = 0 < recipe.patience <= breeding.stagnant


@kernel
def _rank(search: Search, rivals: int) -> None:
    if search.genetics.recipe.survival == BY_LEVEL:
        sort_by_level(search.genetics, rivals)
    prepare_roulette(search.genetics)
