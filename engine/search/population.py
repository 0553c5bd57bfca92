"""The records of a genetic search. A chromosome is a permutation in segments, and no gene leaves its segment."""

from typing import NamedTuple

from engine.search.records import Table

# How the next generation is chosen: each child against the member in its place; the children, with the best member
# in place of the worst of them; or the best half of all by Pareto level and crowding.
BY_DUEL, WITH_ELITE, BY_LEVEL = 0, 1, 2


class Recipe:
    """What sets one paper's method apart from another."""

    members: int
    crossover: float  # a chance, for each child
    cuts: int  # of a multi-point crossover; 0 for order crossover
    mutation: float  # a chance, for each child
    only_swaps: bool  # as mutations
    survival: int
    neighbourhoods: int  # that variable neighbourhood search goes through; 0 without it
    tries: int  # that may fail in each, and one more for each generation without a new best,
    most_tries: int  # up to this many
    improves_front_every: int  # generations; with 0, every child is improved
    anneals_moves: bool  # whether that search may accept a worse neighbour
    patience: int  # generations without a new best that end the search; 0 for no end


class Member:
    row: int  # of its genes
    rank: int
    objective: float
    cost: float
    first: float
    second: float
    level: int  # 0 on the front, 1 on the front of the rest, and so on
    crowding: float
    fitness: float  # summed over the members up to this one


class Breeding:
    """Where the generation under way stands, so that the loop can pause after any chromosome."""

    seeded: int  # members of the first generation that have been priced
    child: int
    neighbourhood: int
    failures: int
    is_improving: bool
    first_weight: float  # with which this child's search weighs the two criteria
    second_weight: float
    stagnant: int  # generations without a new best
    has_gained: bool  # in this one
    pause_after: int  # chromosomes
    mark: int


class Gene:
    """For a position of the chromosome, its segment; for a gene, whether the child has it already."""

    first: int
    end: int
    mark: int


class Genetics(NamedTuple):
    recipe: Recipe
    breeding: Breeding
    members: Table[Member]  # the population, then its children, then one on trial and one for swapping
    genes: Table[Table[int]]
    loci: Table[Gene]
