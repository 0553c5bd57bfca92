"""Short runs that try other numbers of drones or robots on each vehicle, so that the best number gets the long run.

One helper more or fewer changes every visit of a route, and no single trip pays for a helper, so annealing rarely
finds such a change. Each trial starts from the best solution, fixes the number, and treats its cost as sunk.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.solver import params
from engine.solver.alns.route_pool import best_slots
from engine.solver.phase_runner import RUN_COMMAND, Phase
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.solution import current_routes
from engine.solver.routes.state import INF, RESTORE_BEST


class HelperCountTrials:
    def __init__(self, state: Any, limits: Any) -> None:
        """`limits` is the variant's record with `max_helpers`, `helper_cost` and `sunk_helper_cost`."""
        self._state, self._limits = state, limits
        self._max_helpers, self._helper_cost = limits.max_helpers, limits.helper_cost
        self._costs: dict[int, float] = {}  # of the routes at the end of a run, by the number that they use

    def phases(self, start: float, retrial_start: float, end: float) -> Iterator[Phase]:
        """Run the trials at these temperatures, and restore the best solution. The first leaves the number free."""
        yield (trial := Phase(params.HELPER_TRIAL_SHARE, start, end))
        self._record_cost()
        before = self._in_best()
        yield from self._fixed_at(before + 1, trial)
        # If one more paid, try another. If not, try one fewer, or all: several may pay where one does not.
        now, most = self._in_best(), self._limits.max_helpers
        yield from self._fixed_at(now + 1 if now > before else max(now - 1, 1) if now else most, trial)
        # Plans with more helpers take longer to converge, so one that lost narrowly may still win.
        more = self._in_best() + 1
        if self._costs.get(more, INF) <= (1 + params.HELPER_RETRIAL_MARGIN) * min(self._costs.values()):
            yield from self._fixed_at(more, Phase(params.HELPER_RETRIAL_SHARE, retrial_start, end))
        self._state.iteration.command = RESTORE_BEST
        yield RUN_COMMAND

    def restore_limits(self) -> None:
        limits = self._limits
        limits.max_helpers, limits.helper_cost, limits.sunk_helper_cost = self._max_helpers, self._helper_cost, 0

    def _in_best(self) -> int:
        return int(self._state.routes.helpers[best_slots(self._state)].max(initial=0))

    def _record_cost(self) -> None:
        routes = current_routes(self._state)
        count = int(routes.helpers.max(initial=0))
        cost = routes.cost.sum() + self._limits.sunk_helper_cost * routes.helpers.sum()
        self._costs[count] = min(cost, self._costs.get(count, INF))

    def _fixed_at(self, count: int, phase: Phase) -> Iterator[Phase]:
        limits, iteration = self._limits, self._state.iteration
        limits.max_helpers = min(count, self._max_helpers)
        limits.helper_cost, limits.sunk_helper_cost = 0, self._helper_cost
        iteration.command, iteration.skips_pool = RESTORE_BEST, True  # the pool would misprice these routes
        yield phase
        self._record_cost()
        iteration.skips_pool = False
        self.restore_limits()


def is_drone_cheap(data: ProblemData) -> bool:
    """Whether a drone costs so little that it is likely to pay wherever it can be used."""
    truck = data.carrier.settings
    route_wages = data.max_route_orders * (truck.service_min + truck.park_min) * truck.cost_per_h / 60
    return data.settings.drone.fixed_cost <= params.CHEAP_DRONE_SHARE * route_wages


def drone_may_pay(state: Any, data: ProblemData, may_fly: Any) -> bool:
    """Whether a generous estimate of what flights could save exceeds the fixed cost of one drone.

    A flight is credited with the time at its door, and a drive there and back from one of the nearest doors. With
    time windows it may save more, so this only decides on trials in a large instance, where they are expensive.
    """
    orders, truck, drone = np.flatnonzero(may_fly[: data.num_orders]), state.vehicle_types[0], data.settings.drone
    km = 2 * data.km[orders, data.nearest[orders, params.SAVED_DETOUR_RANK]]
    at_door_min = np.maximum(data.locations.service_min[orders], truck.service_min) + truck.park_min
    wages = (km * truck.minutes_per_km + at_door_min) * (truck.cost_per_min + truck.overtime_per_min)
    savings = km * (truck.cost_per_km + truck.use_per_km * truck.energy_cost) + wages - drone.cost_per_flight
    return bool(np.maximum(savings, 0).sum() > drone.fixed_cost)
