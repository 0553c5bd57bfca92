"""The Python side of the hybrid search."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle, islice
from typing import Any

import numpy as np

from engine.model.plan import Objective
from engine.solver import params
from engine.solver.alns.phases import construction, final_polish
from engine.solver.genetic.population import PAIRWISE, PARETO, GeneticParams, Link, Locus, Move, SplitLabel, Unit
from engine.solver.genetic.search import GeneticSearch, GeneticSettings, cooling_phase, new_population
from engine.solver.jit import integers, single, table
from engine.solver.operators.registry import OPERATORS, REPAIR
from engine.solver.pareto import usual_rate
from engine.solver.phase_runner import PHASE_PARTS, Phase, split_phase
from engine.solver.routes.objective import objective_weight, set_objective
from engine.solver.routes.state import NONE, Task, Visit
from engine.solver.solver import Solver

STEPS_PER_BATCH = 50


class HybridSearch(GeneticSearch):
    def __init__(
        self,
        solver: Solver,
        settings: GeneticSettings,
        *,
        anneals: bool,
        crosses: bool = True,
        descends: bool = True,
        second: str | None = None,
        giant_tours: Sequence[Any] = (),
    ) -> None:
        """Members are ranked by the `second` objective too, if there is one. Each giant tour of doors seeds one."""
        state, orders, self._second = solver.state, solver.data.num_orders, second
        size = min(settings.population, params.HYBRID_POPULATION) if crosses else 1
        rules, limits = getattr(state.variant, "rules", None), solver.helper_limits
        genetic = single(
            GeneticParams,
            population_size=size,
            crossover_rate=settings.crossover * crosses,
            mutation_rate=settings.mutation,
            replacement=PARETO if second else PAIRWISE,
            seeded=len(giant_tours[:size]),
            max_helpers=0 if rules is None else rules.max_helpers,
            helper_cost=0 if rules is None else rules.helper_cost,
            varies_helpers=limits is not None,
        )
        units = orders * (1 + 2 * state.problem.has_trips) + 1  # each parent has fewer reloads than orders
        population = new_population(
            genetic,
            size + 2,
            STEPS_PER_BATCH,
            chromosomes=np.array(giant_tours, np.int64).reshape(-1, orders),
            loci=table(Locus, orders),
            units=table(Unit, units),
            tasks=table(Task, units),
            links=table(Link, size + 1, orders),
            active=integers(orders),
            unit_visits=table(Visit, len(state.vehicle_types), units),
            labels=table(SplitLabel, units, state.problem.num_slots + 1),
            kept=integers(units),
            **_move_tables(solver, descends),
        )
        members: Any = population.members
        members.helper_limit = list(islice(cycle(_helper_limits(genetic)), len(members)))
        super().__init__(solver, population, settings.generations, cooling_phase(settings, anneals))

    def phases(self, objective: Objective) -> Iterator[Phase]:
        solver, genetic = self.solver, self.population.params
        genetic.first_row = len(solver.state.archive.entries)
        solver.allocate_archive(genetic.first_row + genetic.population_size + 1)
        state, genetic.objective_weight = solver.state, objective_weight(objective, solver.leg)
        temperature = (
            set_objective(state, objective, solver.leg) / params.AUXILIARY_START_LEGS * params.DESCENT_POLISH_LEGS
        )
        if self._second:
            genetic.usual_rate = usual_rate(solver.leg, objective, self._second)
        yield from construction(state)
        for done, part in enumerate(split_phase(self.cooling), 1):
            genetic.temperature, genetic.min_distance = part.start, params.START_DISTANCE * (1 - done / PHASE_PARTS)
            yield Phase(part.share, temperature, temperature)
        yield from final_polish(state)


def _helper_limits(genetic: GeneticParams) -> list[int]:
    """Those of the first members. No single trip pays for a helper, so local search would rarely add one."""
    limits = [limit for limit in params.FIRST_HELPER_LIMITS if limit < genetic.max_helpers]
    return [NONE, *limits, genetic.max_helpers] if genetic.varies_helpers else [NONE]


def _move_tables(solver: Solver, descends: bool) -> dict[str, Any]:
    """Each move ends with a repair operator. The first operator of all repairs a child."""
    usable = [name for name in solver.compiled_operators if solver.uses_operator(name)]
    repair = "shared_wait_repair" if "shared_wait_repair" in usable else "greedy_repair"
    moves = [move for move in params.MOVES.values() if descends and set(move.operators) <= set(usable)]
    steps = [
        move.operators if any(OPERATORS[name].stage == REPAIR for name in move.operators) else (*move.operators, repair)
        for move in moves
    ]
    ends, indices = list(accumulate(map(len, steps), initial=1)), list(solver.compiled_operators)
    fields = {name: [getattr(move, name) for move in moves] for name in ("rate", "chain", "neighbours")}
    return {
        "moves": table(Move, len(moves), first=ends[:-1], end=ends[1:], **fields),
        "operators": np.array([indices.index(name) for each in ([repair], *steps) for name in each], np.int64),
    }
