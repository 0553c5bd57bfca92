"""`ga-vns`: Fan et al. (2025, section 2). A chromosome orders the stops, and then the customers of each stop."""

from collections import defaultdict

import numpy as np

from engine.routing.core.problem import Problem
from engine.routing.core.starts import TaskFields
from engine.routing.genetic.breeding import Method, heat, markers_for, route_counts, shuffled
from engine.search.chromosomes import REVERSE
from engine.search.population import BY_DUEL, Recipe
from engine.search.records import single

JITTER_MIN = 30.0  # how far the first generation strays from serving each stop's customers as they fall due


def method(problem: Problem, dice: np.random.Generator, hurries: bool) -> Method:
    settings, halts = problem.layout.settings.ga_vns, _nearest_stops(problem)
    markers = markers_for(problem, route_counts(problem, hurries)[1])
    members, rounds = (settings.population, 1) if settings.genetic else (1, settings.population)
    recipe = single(
        Recipe,
        members=members,
        crossover=settings.crossover * settings.genetic,
        mutation=settings.mutation * (not settings.vns) if settings.genetic else 1,  # a lone plan has to be shaken
        survival=BY_DUEL,
        neighbourhoods=(REVERSE + 1) * settings.vns,
        tries=1,
        most_tries=settings.patience,
        patience=settings.patience * rounds,
    )
    points, segments = problem.layout.points, [shuffled(dice, members, len(halts) + len(markers))]
    due = np.minimum(points.closes, points.closes[problem.layout.numbers("depot")].max())
    for tasks in halts:
        keys = dice.normal(due[[task[0] for task in tasks]], JITTER_MIN, (members, len(tasks)))
        segments.append(sum(segment.shape[1] for segment in segments) + np.argsort(keys))
    generations = settings.generations * rounds
    return Method(recipe, halts, markers, np.hstack(segments), generations, heat(settings, settings.annealing))


def _nearest_stops(problem: Problem) -> list[list[TaskFields]]:
    """Decoding gives each task its robot and its trip."""
    family, halts = problem.state.family, defaultdict(list)
    for order in range(len(problem.layout.customers)):
        if ways := range(family.sites[order].first_way, family.sites[order].end_way):
            stop = int(family.ways[min(ways, key=lambda way: family.ways[way].out_min)].site)
            halts[stop].append((order, stop, 0, 0))
    return list(halts.values())
