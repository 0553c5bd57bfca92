"""`ga-sa`: Chen et al. (2026, section 3). As published, K-means chooses the visits, and the GA orders them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.solver.genetic.hybrid.search import HybridSearch
from engine.solver.genetic.methods.kmeans import ConstrainedKMeans
from engine.solver.genetic.population import PAIRWISE, GeneticParams
from engine.solver.genetic.published.tables import (
    delimiters_for,
    door_visits,
    published_population,
    random_permutations,
    route_count_range,
)
from engine.solver.genetic.search import GeneticSearch, cooling_phase
from engine.solver.jit import single
from engine.solver.routes.state import NONE
from engine.solver.routes.warm_start import TaskFields
from engine.solver.solver import Solver
from engine.solver.variants.hubs.solver import HubSolver


def configure(solver: Solver, rng: np.random.Generator, criteria: Sequence[str]) -> GeneticSearch:
    settings = solver.data.settings.ga_sa
    if not settings.as_published:
        return HybridSearch(solver, settings, anneals=True)
    visits = _cluster_visits(solver, rng) if isinstance(solver, HubSolver) else door_visits(solver)
    delimiters = delimiters_for(solver, route_count_range(solver, "time" in criteria)[1])
    genetic = single(
        GeneticParams,
        population_size=settings.population,
        crossover_rate=settings.crossover,
        mutation_rate=settings.mutation,
        swap_mutation_only=True,
        replacement=PAIRWISE,
    )
    chromosomes = random_permutations(rng, settings.population, len(visits) + len(delimiters))
    population = published_population(genetic, visits, delimiters, chromosomes)
    return GeneticSearch(solver, population, settings.generations, cooling_phase(settings))


def _cluster_visits(solver: HubSolver, rng: np.random.Generator) -> list[list[TaskFields]]:
    clusters = ConstrainedKMeans(solver).run(rng)
    walkers, visits = _walkers(solver, clusters), []
    for site, orders in clusters.items():
        tasks = [(site, site, NONE, 0)] * (site < solver.data.num_orders)
        tasks += [(order, site, solver.option_index[order, site, True], 0) for order in orders if order in walkers]
        visits.append(tasks + _helper_trips(solver, site, [order for order in orders if order not in walkers]))
    return [tasks for tasks in visits if tasks]


def _walkers(solver: HubSolver, clusters: dict[int, list[int]]) -> set[int]:
    """Customers who must walk, and the allowed number of others, starting with those whom no robot can reach."""
    index, variant = solver.option_index, solver.state.variant
    able = [(order, site) for site, orders in clusters.items() for order in orders if (order, site, True) in index]
    optional = [pair for pair in able if variant.options[index[*pair, True]].is_optional_walk]
    optional.sort(key=lambda pair: (*pair, False) in index)
    return {order for order, _ in set(able) - set(optional[max(variant.rules.max_optional_walkers, 0) :])}


def _helper_trips(solver: HubSolver, site: int, orders: list[int]) -> list[TaskFields]:
    """List scheduling: the order with the earliest due time goes to the helper that is free first."""
    variant, locations, tasks = solver.state.variant, solver.state.locations, []
    free: Any = np.zeros(variant.rules.max_helpers)
    trips: Any = np.zeros(len(free))
    for order in sorted(orders, key=lambda order: locations[order].closes):
        if (index := solver.option_index.get((order, site, False))) is not None and len(free):
            option, helper = variant.options[index], int(np.lexsort((free, trips >= variant.rules.max_trips))[0])
            free[helper] = (
                max(free[helper] + option.out_min, locations[order].opens) + option.service_min + option.back_min
            )
            trips[helper] += 1
            tasks.append((order, site, index, helper + 1))
    return sorted(tasks, key=lambda task: task[3])
