"""The ALNS of Li et al. (2025, section 3) and of Ma et al. (2025, section 2.4), as published.

Each is one run of annealing, from the paper's start and with only its operators.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.model.plan import Objective, Tour
from engine.model.settings.fields import LI, MA
from engine.solver import params
from engine.solver.alns.phases import construction, final_polish
from engine.solver.operators.registry import DESTROY_VISITS, OPERATORS, REPAIR_VISITS
from engine.solver.params import CoolingSchedule
from engine.solver.phase_runner import Phase
from engine.solver.routes.objective import TypicalLeg, objective_weight, set_objective

PUBLISHED_OPERATORS = {LI: params.LI_OPERATORS, MA: params.MA_OPERATORS}


def adapt_as_published(state: Any, operator_names: Sequence[str]) -> None:
    """All operators start with a weight of 1, which then follows their scores. Stops change only now and then."""
    state.run.averages_scores, state.operators.prior = True, 1
    for stage in state.stages:
        if OPERATORS[operator_names[stage.first]].stage in (DESTROY_VISITS, REPAIR_VISITS):
            stage.period = params.LI_STOP_PERIOD


def published_phases(
    paper: str,
    state: Any,
    objective: Objective,
    leg: TypicalLeg,
    schedule: CoolingSchedule,
    warm_starts: Sequence[Sequence[Tour]],
    archive: Callable[[Sequence[Tour]], None],
) -> Iterator[Phase]:
    """Li et al. give no temperatures, so their search cools over the range of `schedule`."""
    set_objective(state, objective, leg)
    leg_cost = objective_weight(objective, leg) * getattr(leg, objective)
    if paper == MA:
        state.unassigned[:] = np.argsort(state.locations.depot_km[: state.problem.num_orders], kind="stable")
        run, ratio = state.run, params.MA_END_TEMPERATURE / params.MA_START_TEMPERATURE
        run.cycle_length, run.cycle_cooling = math.ceil(math.log(ratio, params.MA_COOLING)), params.MA_COOLING
        run.cycle_start = params.MA_START_TEMPERATURE * leg_cost / leg.cost  # at the scale of this objective
    yield from construction(state, warm_starts, archive, new_route_discount=0)
    start = schedule.start_legs * leg_cost
    yield Phase(1, start, start / (schedule.ratio * params.FINAL_COOLING_RATIO))
    yield from final_polish(state)
