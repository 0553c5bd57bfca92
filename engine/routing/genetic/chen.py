"""`ga-sa`: Chen et al. (2026, section 3). Constrained K-means chooses the halts, and the genetic search orders them."""

from typing import Any

import numpy as np

from engine.routing.core.problem import Problem
from engine.routing.core.starts import TaskFields
from engine.routing.core.state import NONE
from engine.routing.genetic.breeding import Method, doors, heat, markers_for, route_counts, shuffled
from engine.routing.genetic.kmeans import Clustering
from engine.routing.hubs.problem import HubsProblem
from engine.search.population import BY_DUEL, Recipe
from engine.search.records import single


def method(problem: Problem, dice: np.random.Generator, hurries: bool) -> Method:
    settings = problem.layout.settings.ga_sa
    halts = _halts(problem, dice) if isinstance(problem, HubsProblem) else doors(problem)
    markers = markers_for(problem, route_counts(problem, hurries)[1])
    recipe = single(
        Recipe,
        members=settings.population,
        crossover=settings.crossover,
        mutation=settings.mutation,
        only_swaps=True,
        survival=BY_DUEL,
    )
    chromosomes = shuffled(dice, settings.population, len(halts) + len(markers))
    return Method(recipe, halts, markers, chromosomes, settings.generations, heat(settings))


def _halts(problem: HubsProblem, dice: np.random.Generator) -> list[list[TaskFields]]:
    clusters, count = Clustering(problem).run(dice), len(problem.layout.customers)
    walkers = _walkers(problem, clusters)
    halts = []
    for site, orders in clusters.items():
        tasks = [(site, site, NONE, 0)] * (site < count)
        tasks += [(order, site, problem.way_numbers[order, site, True], 0) for order in orders if order in walkers]
        halts.append(tasks + _trips(problem, site, [order for order in orders if order not in walkers]))
    return [tasks for tasks in halts if tasks]


def _walkers(problem: HubsProblem, clusters: dict[int, list[int]]) -> set[int]:
    """Those who must, and up to the allowed share of the others, first those whom no robot can reach."""
    numbers, family = problem.way_numbers, problem.state.family
    able = [(order, site) for site, orders in clusters.items() for order in orders if (order, site, True) in numbers]
    willing = [pair for pair in able if family.ways[numbers[*pair, True]].is_voluntary]
    willing.sort(key=lambda pair: (*pair, False) in numbers)
    return {order for order, _ in set(able) - set(willing[max(family.carriers.volunteers_allowed, 0) :])}


def _trips(problem: HubsProblem, site: int, orders: list[int]) -> list[TaskFields]:
    """The order due soonest goes to the helper that is free first."""
    family, points = problem.state.family, problem.state.points
    free: Any = np.zeros(family.carriers.helpers)
    flown: Any = np.zeros(len(free))
    tasks = []
    for order in sorted(orders, key=lambda order: points[order].closes):
        if (number := problem.way_numbers.get((order, site, False))) is not None and len(free):
            way, helper = family.ways[number], int(np.lexsort((free, flown >= family.carriers.most_trips))[0])
            free[helper] = max(free[helper] + way.out_min, way.opens) + way.stay_min + way.back_min
            flown[helper] += 1
            tasks.append((order, site, number, helper + 1))
    return sorted(tasks, key=lambda task: task[3])
