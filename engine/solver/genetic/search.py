"""The Python side of a genetic search."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from engine.model.plan import Objective, Tour
from engine.model.settings.genetic import TEMPERATURE_UNIT, GaSa, GaVns, ParetoGa
from engine.solver.alns.phases import final_polish
from engine.solver.genetic.population import (
    Generation,
    GeneticParams,
    Link,
    Locus,
    Member,
    Move,
    Population,
    SplitLabel,
    Unit,
)
from engine.solver.jit import compile_for, integers, is_compiled, single, table
from engine.solver.phase_runner import Phase
from engine.solver.routes.objective import set_objective
from engine.solver.routes.state import State, Task, Visit
from engine.solver.solver import Solver

MIN_COOLING = 1e-12
GeneticSettings = GaSa | GaVns | ParetoGa


class GeneticSearch:
    """Runs the genetic loop on a solver's state."""

    def __init__(self, solver: Solver, population: Population, generations: int, cooling: Phase) -> None:
        """`generations` is the default budget, and `cooling` is relative to the objective value."""
        self.solver, self.population, self.generations, self.cooling = solver, population, generations, cooling

    def phases(self, objective: Objective) -> Iterator[Phase]:
        state = self.solver.state
        set_objective(state, objective, self.solver.leg)
        state.iteration.thorough_rate = state.evaluator.horizon_lead = 0
        yield self.cooling
        yield from final_polish(state)

    def is_compiled(self) -> bool:
        entry = type(self.solver).genetic_entry
        return self.solver.is_compiled() and is_compiled(entry, self.solver.state, self.population)

    def compile(self) -> None:
        _ = self._entry
        self.solver.compile()

    def advance(self) -> None:
        self._entry(self.solver.state, self.population)

    def best_tours(self) -> list[Tour]:
        return self.solver.best_tours()

    @cached_property
    def _entry(self) -> Callable[[State, Population], None]:
        return compile_for(type(self.solver).genetic_entry, self.solver.state, self.population)


def new_population(params: GeneticParams, members: int, batch_size: int, **tables: Any) -> Population:
    """The tables that are not given are empty."""
    empty = {
        "chromosomes": integers(0, 0),
        "loci": table(Locus, 0),
        "units": table(Unit, 0),
        "tasks": table(Task, 0),
        "links": table(Link, 0, 0),
        "active": integers(0),
        "unit_visits": table(Visit, 0, 0),
        "labels": table(SplitLabel, 0, 0),
        "kept": integers(0),
        "moves": table(Move, 0),
        "operators": integers(0),
    }
    generation = single(Generation, batch_size=batch_size)
    return Population(params, generation, table(Member, members, row=np.arange(members)), **empty | tables)


def cooling_phase(settings: GeneticSettings, anneals: bool = True) -> Phase:
    start = settings.temperature * TEMPERATURE_UNIT * anneals
    return Phase(1, start, start * max(settings.cooling**settings.generations, MIN_COOLING))
