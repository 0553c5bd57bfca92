"""What the three methods share: turning halts into a chromosome, and setting the compiled loop going."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from engine.model.genetic import DEGREE, GaSa, GaVns, ParetoGa
from engine.model.plan import Objective
from engine.routing.core.aims import take_aim
from engine.routing.core.annealing import polishing, vehicles_for
from engine.routing.core.problem import Problem
from engine.routing.core.starts import TaskFields
from engine.routing.core.state import NONE, Coding, Task, Unit
from engine.search.driver import Phase
from engine.search.population import Breeding, Gene, Genetics, Member, Recipe
from engine.search.records import single, table

ORDERS_BETWEEN_PAUSES = 1000
ORDERS_A_SPARE_ROUTE = 10
COLDEST = 1e-12  # of the first temperature


@dataclass(frozen=True)
class Method:
    """The genes are the halts, then the markers, then, where the chromosomes are that long, the halts' tasks."""

    recipe: Recipe
    halts: Sequence[Sequence[TaskFields]]
    markers: Sequence[int]  # the fleet of each
    chromosomes: Any  # of the first generation
    generations: int  # where no budget is given
    heat: Phase


def heat(settings: GaSa | GaVns | ParetoGa, is_on: bool = True) -> Phase:
    hot = settings.temperature * DEGREE * is_on
    return Phase(1, hot, hot * max(settings.cooling**settings.generations, COLDEST))


def doors(problem: Problem) -> list[list[TaskFields]]:
    return [[(order, order, NONE, 0)] for order in range(len(problem.layout.customers))]


def route_counts(problem: Problem, hurries: bool) -> tuple[int, int]:
    """The fewest routes that could hold the load, and the most that are worth trying.

    A further route starts only at a marker or at a hard limit, so time that has a price needs markers to spare.
    """
    fleets: Any = problem.state.fleets
    layout, own = problem.layout, fleets[fleets.is_own] if fleets.is_own.any() else fleets
    fewest = min(vehicles_for(layout.points, own), layout.slots)
    spare = math.ceil(len(layout.customers) / ORDERS_A_SPARE_ROUTE) * layout.time_has_a_price
    return fewest, layout.slots if hurries else min(fewest + spare, layout.slots)


def markers_for(problem: Problem, routes: int) -> list[int]:
    """Enough for this many routes, and one at least for each fleet, so that the search can choose among them."""
    own = [number for number, fleet in enumerate(problem.state.fleets) if fleet.is_own] or [0]
    return own * math.ceil(routes / len(own))


def shuffled(dice: np.random.Generator, members: int, genes: int) -> Any:
    return dice.permuted(np.tile(np.arange(genes), (members, 1)), axis=1)


def install(problem: Problem, method: Method) -> None:
    """From here on the problem advances by the genetic loop."""
    units, members = len(method.halts) + len(method.markers), method.recipe.members
    ends = list(accumulate(map(len, method.halts), initial=units))
    coding: Any = Coding(
        table(Unit, units, fleet=[*[NONE] * len(method.halts), *method.markers]), table(Task, ends[-1])
    )
    coding.units.first[: len(method.halts)], coding.units.end[: len(method.halts)] = ends[:-1], ends[1:]
    columns = zip(*(task for halt in method.halts for task in halt), strict=True)
    for name, column in zip(("order", "site", "option", "chain"), columns, strict=False):
        coding.tasks[name][units:] = column

    length, rows = method.chromosomes.shape[1], 2 * members + 2
    genes: Any = np.zeros((rows, length), np.int64)
    genes[:members] = method.chromosomes
    bounds = np.array([0, *ends])
    segments = np.searchsorted(bounds, np.arange(length), side="right")
    genetics = Genetics(
        method.recipe,
        single(Breeding, pause_after=max(ORDERS_BETWEEN_PAUSES // len(problem.layout.customers), 1)),
        table(Member, rows, row=np.arange(rows)),
        genes,
        table(Gene, length, first=bounds[segments - 1], end=bounds[segments]),
    )
    problem.state = problem.state._replace(coding=coding, search=problem.state.search._replace(genetics=genetics))


def evolution(problem: Problem, method: Method, objective: Objective) -> Iterator[Phase]:
    take_aim(problem.state, objective, problem.leg)
    problem.state.aim.care = problem.state.aim.push = 0
    yield method.heat
    yield from polishing(problem.state, 0)
