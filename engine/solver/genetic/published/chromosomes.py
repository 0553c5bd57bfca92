"""Crossovers and moves on chromosomes."""

from engine.solver.genetic.population import Population
from engine.solver.jit import Rng, Table, kernel, randint

# The neighbourhoods, in the order in which VNS searches them. Fan et al. (2025) use the first three.
INSERT, SWAP, REVERSE, INSERT_PAIR, OR_OPT = range(5)


@kernel
def crossover(population: Population, rng: Rng, child: Table[int], mother: Table[int], father: Table[int]) -> None:
    first = 0
    while first < len(child):
        population.generation.mark += 1
        if population.params.cut_points:
            _multi_point_crossover(population, rng, child, mother, father, first)
        else:
            _order_crossover(population, rng, child, mother, father, first)
        first = population.loci[first].end


@kernel
def _order_crossover(
    population: Population, rng: Rng, child: Table[int], mother: Table[int], father: Table[int], first: int
) -> None:
    """OX: a range of the mother's genes stays in place, and the others follow it in the father's order."""
    loci, mark, size = population.loci, population.generation.mark, population.loci[first].end - first
    one, other = randint(rng, size), randint(rng, size)
    filled = end = max(one, other) + 1
    for position in range(first + min(one, other), first + end):
        child[position], loci[mother[position]].mark = mother[position], mark
    for step in range(end, end + size):
        gene = father[first + step % size]
        if loci[gene].mark != mark:
            child[first + filled % size] = gene
            filled += 1


@kernel
def _multi_point_crossover(
    population: Population, rng: Rng, child: Table[int], mother: Table[int], father: Table[int], first: int
) -> None:
    """The mother's genes between cut points come first, and the rest in the father's order (Gong et al. 2026, 2.7)."""
    loci, mark, end = population.loci, population.generation.mark, population.loci[first].end
    cuts, filled, is_taken = population.params.cut_points, first, False
    for position in range(first, end):
        if randint(rng, end - position) < cuts:
            cuts, is_taken = cuts - 1, not is_taken
        if is_taken:
            child[filled], loci[mother[position]].mark = mother[position], mark
            filled += 1
    for position in range(first, end):
        if loci[father[position]].mark != mark:
            child[filled] = father[position]
            filled += 1


@kernel
def random_move(population: Population, rng: Rng, genes: Table[int], neighbourhood: int) -> None:
    """Make one random move between two positions of one segment."""
    one = randint(rng, len(genes))
    first, end = population.loci[one].first, population.loci[one].end
    other = first + (one - first + 1 + randint(rng, end - first - 1)) % (end - first)
    if neighbourhood == SWAP:
        genes[one], genes[other] = genes[other], genes[one]
    elif neighbourhood == REVERSE:
        _reverse(genes, min(one, other), max(one, other) + 1)
    else:
        after = min(one + (1 if neighbourhood == INSERT else 2 if neighbourhood == INSERT_PAIR else 3), end)
        if neighbourhood == OR_OPT and randint(rng, 2):
            _reverse(genes, one, after)
        if other < one:
            _rotate(genes, other, one, after)
        elif other >= after:
            _rotate(genes, one, after, other + 1)


@kernel
def _rotate(genes: Table[int], first: int, middle: int, end: int) -> None:
    """Swap the genes in range(first, middle) with those in range(middle, end)."""
    _reverse(genes, first, middle)
    _reverse(genes, middle, end)
    _reverse(genes, first, end)


@kernel
def _reverse(genes: Table[int], first: int, end: int) -> None:
    for step in range((end - first) // 2):
        genes[first + step], genes[end - 1 - step] = genes[end - 1 - step], genes[first + step]
