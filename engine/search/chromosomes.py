"""Crossovers and moves on a chromosome."""

from engine.search.chance import Chance, below
from engine.search.compiled import kernel
from engine.search.population import Genetics
from engine.search.records import Table

# The neighbourhoods, in the order in which they are searched. Fan et al. (2025) have the first three.
INSERT, SWAP, REVERSE, INSERT_PAIR, OR_OPT = range(5)


@kernel
def copy_genes(target: Table[int], source: Table[int]) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@kernel
def cross(genetics: Genetics, chance: Chance, child: Table[int], mother: Table[int], father: Table[int]) -> None:
    first = 0
    while first < len(child):
        genetics.breeding.mark += 1
        if genetics.recipe.cuts:
            _cross_at_cuts(genetics, chance, child, mother, father, first)
        else:
            _cross_in_order(genetics, chance, child, mother, father, first)
        first = genetics.loci[first].end


@kernel
def _cross_in_order(
    genetics: Genetics, chance: Chance, child: Table[int], mother: Table[int], father: Table[int], first: int
) -> None:
    """A stretch of the mother stays in place. From its end on, the other genes follow in the father's order."""
    loci, mark, size = genetics.loci, genetics.breeding.mark, genetics.loci[first].end - first
    one, other = below(chance, size), below(chance, size)
    end = max(one, other) + 1
    for position in range(first + min(one, other), first + end):
        child[position], loci[mother[position]].mark = mother[position], mark
    filled = end
    for step in range(end, end + size):
        gene = father[first + step % size]
        if loci[gene].mark != mark:
            child[first + filled % size] = gene
            filled += 1


@kernel
def _cross_at_cuts(
    genetics: Genetics, chance: Chance, child: Table[int], mother: Table[int], father: Table[int], first: int
) -> None:
    """The mother's stretches between cuts come first, then the rest in the father's order (Gong et al. 2026, 2.7)."""
    loci, mark, end = genetics.loci, genetics.breeding.mark, genetics.loci[first].end
    cuts, filled, is_taken = genetics.recipe.cuts, first, False
    for position in range(first, end):
        if below(chance, end - position) < cuts:
            cuts, is_taken = cuts - 1, not is_taken
        if is_taken:
            child[filled], loci[mother[position]].mark = mother[position], mark
            filled += 1
    for position in range(first, end):
        if loci[father[position]].mark != mark:
            child[filled] = father[position]
            filled += 1


@kernel
def move(genetics: Genetics, chance: Chance, genes: Table[int], kind: int) -> None:
    """One random move of this kind, between two positions of one segment."""
    one = below(chance, len(genes))
    first, end = genetics.loci[one].first, genetics.loci[one].end
    other = first + (one - first + 1 + below(chance, end - first - 1)) % (end - first)
    if kind == SWAP:
        genes[one], genes[other] = genes[other], genes[one]
    elif kind == REVERSE:
        _reverse(genes, min(one, other), max(one, other) + 1)
    else:
        after = min(one + (1 if kind == INSERT else 2 if kind == INSERT_PAIR else 3), end)
        if kind == OR_OPT and below(chance, 2):
            _reverse(genes, one, after)
        if other < one:
            _exchange(genes, other, one, after)
        elif other >= after:
            _exchange(genes, one, after, other + 1)


@kernel
def _exchange(genes: Table[int], first: int, middle: int, end: int) -> None:
    """Let two neighbouring stretches change places."""
    _reverse(genes, first, middle)
    _reverse(genes, middle, end)
    _reverse(genes, first, end)


@kernel
def _reverse(genes: Table[int], first: int, end: int) -> None:
    for step in range((end - first) // 2):
        genes[first + step], genes[end - 1 - step] = genes[end - 1 - step], genes[first + step]
