"""One wave of a same-day plan, as a problem of the sidekicks family."""

from collections.abc import Sequence

import numpy as np

from engine.routing.core.aims import Leg
from engine.routing.core.layout import Layout
from engine.routing.core.state import State
from engine.routing.sidekicks.problem import SidekicksProblem
from engine.search.chance import Chance
from engine.search.state import Search


class WaveProblem(SidekicksProblem):
    """The layout's depot is where the truck is loaded, and it opens when loading ends.

    The distances back to that depot stand for whatever the policy expects to follow; they are never driven.
    """

    def __init__(
        self,
        layout: Layout,
        chance: Chance,
        further_dues: Sequence[Sequence[float]],
        home_km: Sequence[float],
        home_by: float,
    ) -> None:
        self._further_dues = [further_dues[row] for row in layout.rows[:-1]]
        self._home_km, self._home_by = [home_km[row] for row in layout.rows], home_by
        super().__init__(layout, chance)

    def build(self, search: Search) -> tuple[State, Leg]:
        state, leg = super().build(search)
        counts = np.array([*map(len, self._further_dues), 0])
        doors, drones = state.family.doors, state.family.drones
        doors.end_due, doors.first_due, doors.home_km = np.cumsum(counts), np.cumsum(counts) - counts, self._home_km
        drones.is_wave, drones.home_by, state.terms.fixed_departure = True, self._home_by, True
        dues = np.array([due for dues in self._further_dues for due in dues], dtype=float)
        return state._replace(family=state.family._replace(dues=dues)), leg
