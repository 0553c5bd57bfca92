"""`ga-vns`: Fan et al. (2025, section 2). As published, a chromosome orders drops, customers and collections."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from engine.solver import params
from engine.solver.genetic.hybrid.search import HybridSearch
from engine.solver.genetic.population import PAIRWISE, GeneticParams
from engine.solver.genetic.published.chromosomes import REVERSE
from engine.solver.genetic.published.tables import (
    delimiters_for,
    published_population,
    random_permutations,
    route_count_range,
)
from engine.solver.genetic.search import GeneticSearch, cooling_phase
from engine.solver.jit import single
from engine.solver.routes.warm_start import TaskFields
from engine.solver.solver import Solver


def configure(solver: Solver, rng: np.random.Generator, criteria: Sequence[str]) -> GeneticSearch:
    settings = solver.data.settings.ga_vns
    if not settings.as_published:
        return HybridSearch(
            solver, settings, anneals=settings.annealing, crosses=settings.genetic, descends=settings.vns
        )
    visits, solver.state.variant.exchange.follows_ranks = _nearest_stop_visits(solver), True
    delimiters = delimiters_for(solver, route_count_range(solver, "time" in criteria)[1])
    # Without the GA, one solution is mutated in every iteration, and gets as many evaluations as a population would.
    size, repeats = (settings.population, 1) if settings.genetic else (1, settings.population)
    genetic = single(
        GeneticParams,
        population_size=size,
        crossover_rate=settings.crossover * settings.genetic,
        mutation_rate=settings.mutation * (not settings.vns) if settings.genetic else 1,
        replacement=PAIRWISE,
        neighbourhoods=(REVERSE + 1) * settings.vns,
        min_tries=1,
        max_tries=settings.patience,
        patience=settings.patience * repeats,
    )
    closes, segments = solver.data.locations.closes, [random_permutations(rng, size, len(visits) + len(delimiters))]
    due = np.minimum(closes, closes[solver.data.of_kind("depot")].max())
    for tasks in visits:
        keys = rng.normal(due[[task[0] for task in tasks]], params.FAN_JITTER_MIN, (size, len(tasks)))
        segments.append(sum(segment.shape[1] for segment in segments) + np.argsort(keys))
    segments.append(sum(segment.shape[1] for segment in segments) + random_permutations(rng, size, len(visits)))
    population = published_population(genetic, visits, delimiters, np.hstack(segments))
    return GeneticSearch(
        solver, population, settings.generations * repeats, cooling_phase(settings, settings.annealing)
    )


def _nearest_stop_visits(solver: Solver) -> list[list[TaskFields]]:
    """Each order is served from its nearest stop. Decoding assigns the robots and trips."""
    sites, options, visits = solver.state.variant.sites, solver.state.variant.options, defaultdict(list)
    for order in range(solver.data.num_orders):
        if own := range(sites[order].first_option, sites[order].end_option):
            stop = int(options[min(own, key=lambda index: options[index].out_min)].site)
            visits[stop].append((order, stop, 0, 0))
    return list(visits.values())
