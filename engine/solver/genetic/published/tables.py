"""Build the population of a paper's method."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from engine.solver import params
from engine.solver.alns.phases import min_vehicles
from engine.solver.genetic.population import GeneticParams, Locus, Population, Unit
from engine.solver.genetic.search import new_population
from engine.solver.jit import integers, table
from engine.solver.routes.state import NONE, Task
from engine.solver.routes.warm_start import TASK_FIELDS, TaskFields
from engine.solver.solver import Solver

ORDERS_PER_BATCH = 1000


def published_population(
    genetic: GeneticParams, visits: Sequence[Sequence[TaskFields]], delimiters: Sequence[int], initial: Any
) -> Population:
    """The genes are the visits and the delimiters. Longer chromosomes go on with the visits' tasks and collections.

    `delimiters` has the vehicle type of each.
    """
    num_visits, size, genetic.as_published = len(visits), genetic.population_size, True
    num_units = num_visits + len(delimiters)
    ends = list(accumulate(map(len, visits), initial=num_units))
    units = table(Unit, num_units, vehicle_type=[*[NONE] * num_visits, *delimiters])
    tasks = table(Task, ends[-1])
    units.first[:num_visits], units.end[:num_visits] = ends[:-1], ends[1:]
    columns = zip(*(task for visit in visits for task in visit), strict=True)
    for name, column in zip(TASK_FIELDS, columns, strict=False):
        tasks[name][num_units:] = column

    length, rows = initial.shape[1], 2 * size + 2
    chromosomes, genetic.first_collection = integers(rows, length), ends[-1] if length > ends[-1] else 0
    chromosomes[:size] = initial
    bounds = np.array([0, *ends, ends[-1] + num_visits])
    segments = np.searchsorted(bounds, np.arange(length), side="right")
    loci = table(Locus, length, first=bounds[segments - 1], end=bounds[segments])
    batch_size = max(ORDERS_PER_BATCH // ends[-1], 1)
    return new_population(genetic, rows, batch_size, chromosomes=chromosomes, loci=loci, units=units, tasks=tasks)


def door_visits(solver: Solver) -> list[list[TaskFields]]:
    return [[(order, order, NONE, 0)] for order in range(solver.data.num_orders)]


def route_count_range(solver: Solver, minimises_time: bool) -> tuple[int, int]:
    """The fewest routes that could hold the load, and the most that are worth trying.

    Decoding only starts a route at a delimiter or a hard limit, so costs that depend on time need spare delimiters.
    """
    types: Any = solver.state.vehicle_types
    data, own = solver.data, types[types.is_own] if types.is_own.any() else types
    fewest = min(min_vehicles(data.locations, own), data.num_slots)
    spare = math.ceil(data.num_orders / params.ORDERS_PER_SPARE_ROUTE) * data.is_time_dependent
    return fewest, data.num_slots if minimises_time else min(fewest + spare, data.num_slots)


def delimiters_for(solver: Solver, routes: int) -> list[int]:
    """Enough delimiters for this many routes, and at least one for each vehicle type."""
    own = [index for index, vehicle in enumerate(solver.state.vehicle_types) if vehicle.is_own] or [0]
    return own * math.ceil(routes / len(own))


def random_permutations(rng: np.random.Generator, count: int, length: int) -> Any:
    return rng.permuted(np.tile(np.arange(length), (count, 1)), axis=1)
