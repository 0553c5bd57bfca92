"""`pareto-ga`: Gong et al. (2026, section 2). A chromosome orders the doors, and clusters seed the population."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from engine.solver import params
from engine.solver.genetic.hybrid.search import HybridSearch
from engine.solver.genetic.population import ELITIST, PARETO, GeneticParams
from engine.solver.genetic.published.chromosomes import OR_OPT
from engine.solver.genetic.published.tables import (
    delimiters_for,
    door_visits,
    published_population,
    random_permutations,
    route_count_range,
)
from engine.solver.genetic.search import GeneticSearch, cooling_phase
from engine.solver.jit import single
from engine.solver.pareto import order_criteria
from engine.solver.solver import Solver
from engine.travel.travel import Indices


def configure(solver: Solver, rng: np.random.Generator, criteria: Sequence[str]) -> GeneticSearch:
    settings, orders = solver.data.settings.pareto_ga, solver.data.num_orders
    fewest, most = route_count_range(solver, "time" in criteria)
    metric, count = SpaceTimeMetric(solver), params.GONG_CLUSTERINGS * settings.clustering
    clusterings = [metric.clusters(int(rng.integers(fewest, most + 1)), rng) for _ in range(count)]
    if not settings.as_published:
        second = order_criteria(criteria)[1] if settings.ranking and len(criteria) == 2 else None
        tours = [np.concatenate(routes) for routes in clusterings[: params.CLUSTERED_MEMBERS]]
        return HybridSearch(solver, settings, anneals=True, descends=settings.vns, second=second, giant_tours=tours)
    delimiters = delimiters_for(solver, most)
    genetic = single(
        GeneticParams,
        population_size=settings.population,
        crossover_rate=settings.crossover,
        cut_points=params.GONG_CUTS,
        mutation_rate=settings.mutation,
        replacement=PARETO if settings.ranking else ELITIST,
        neighbourhoods=(OR_OPT + 1) * settings.vns,
        min_tries=max(orders // 2, params.GONG_MIN_TRIES),
        max_tries=max(orders, params.GONG_MIN_TRIES),
        repeats_moves=True,
        vns_interval=settings.vns_every * settings.vns,
    )
    chromosomes = random_permutations(rng, settings.population, orders + len(delimiters))
    for chromosome, routes in zip(chromosomes, cycle(clusterings), strict=False):
        chromosome[:] = _giant_tour(routes, orders + rng.permutation(len(delimiters)), rng)
    population = published_population(genetic, door_visits(solver), delimiters, chromosomes)
    return GeneticSearch(solver, population, settings.generations, cooling_phase(settings))


def _giant_tour(routes: list[Indices], delimiters: Indices, rng: np.random.Generator) -> Indices:
    """The routes in a random order, each after a delimiter. Spare delimiters come first."""
    spare, parts = len(delimiters) - len(routes), []
    for delimiter, route in zip(delimiters[spare:], rng.permutation(len(routes)), strict=True):
        parts += [[delimiter], routes[route]]
    return np.concatenate([delimiters[:spare], *parts])


def time_distance(opens: Any, closes: Any, minutes: Any, later_opens: Any, later_closes: Any) -> Any:
    """Eq. 39, from one window to another that opens no sooner. `minutes` is the time of service and driving."""
    soonest, latest = opens + minutes, closes + minutes
    return np.select(
        [latest < later_opens, soonest > later_closes, (later_opens <= soonest) & (latest <= later_closes)],
        [params.GONG_WAIT_WEIGHT * (later_opens - latest), params.GONG_LATE_WEIGHT * (soonest - later_closes), minutes],
        params.GONG_OVERLAP_WEIGHT * minutes,
    )


class SpaceTimeMetric:
    """Eq. 41. Space is measured in minutes of driving, so that both terms have the same unit."""

    def __init__(self, solver: Solver) -> None:
        data, vehicle = solver.data, solver.state.vehicle_types[0]
        locations, depots = data.locations, data.of_kind("depot")
        self.orders, self.km, self.minutes_per_km = np.arange(data.num_orders), data.km, vehicle.minutes_per_km
        self.weight = data.settings.pareto_ga.space_weight
        self.opens = np.maximum(locations.opens, locations.opens[depots].min())
        self.closes = np.minimum(locations.closes, locations.closes[depots].max())
        self.service = np.where(locations.service_min < 0, vehicle.service_min, locations.service_min)

    def between(self, one: Any, other: Any) -> Any:
        in_order = self.opens[one] <= self.opens[other]
        a, b = np.where(in_order, one, other), np.where(in_order, other, one)
        driving = self.km[a, b] * self.minutes_per_km
        apart = time_distance(self.opens[a], self.closes[a], self.service[a] + driving, self.opens[b], self.closes[b])
        return np.where(a == b, 0, self.weight * driving + (1 - self.weight) * apart)

    def clusters(self, count: int, rng: np.random.Generator) -> list[Indices]:
        """Eq. 42, by K-medoids. Each cluster is returned as a route."""
        medoids = rng.choice(self.orders, count, replace=False)
        for _ in range(params.GONG_MEDOID_ROUNDS):
            nearest = self.between(self.orders[:, None], medoids).argmin(axis=1)
            clusters = [self.orders[nearest == label] for label in np.unique(nearest)]
            samples = [rng.permutation(cluster)[: params.GONG_MEDOID_SAMPLE] for cluster in clusters]
            medoids = np.array([each[self.between(each[:, None], each).sum(axis=0).argmin()] for each in samples])
        return [self._nearest_neighbour_route(cluster, rng) for cluster in clusters]

    def _nearest_neighbour_route(self, cluster: Indices, rng: np.random.Generator) -> Indices:
        """The next door is the one with the lowest weighted sum of driving time and closing time."""
        left, route = rng.permutation(cluster), list[int]()
        while len(left):
            driving = self.km[route[-1], left] * self.minutes_per_km if route else 0
            chosen = np.argmin(self.weight * driving + (1 - self.weight) * self.closes[left])
            route.append(left[chosen])
            left = np.delete(left, chosen)
        return np.array(route)
