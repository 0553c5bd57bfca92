"""Value the place at which a wave ends, by the stops from which earlier waves were cheap to deliver."""

from collections import deque

import numpy as np

from engine.model.place import Place
from engine.same_day.router import Router
from engine.travel.travel import Floats

WAVES_KEPT = 15


class NextStop:
    def __init__(self, router: Router, stops: list[Place]) -> None:
        self._router, self._stops = router, stops
        self._min_per_km = 60 / router.scenario.settings.truck.speed_kmh
        # What each wave cost from each stop more than from the best, in kilometres of driving. At first, all are alike.
        self._regrets: deque[Floats] = deque([np.zeros(len(stops))], maxlen=WAVES_KEPT)

    def record(self, costs: dict[str, float], cost_per_min: float) -> None:
        """What one wave would cost from each of these stops. The others count as the worst of them."""
        worst, best = max(costs.values()), min(costs.values())
        per_km = self._router.cost_per_km + cost_per_min * self._min_per_km or np.inf
        self._regrets.append(np.array([costs.get(stop.id, worst) - best for stop in self._stops]) / per_km)

    def legs(self, doors: list[Place]) -> tuple[Floats, Floats]:
        """The expected kilometres and minutes from each door. A worse stop counts as that much further away."""
        km, minutes = self._router.legs([*doors, *self._stops], self._stops)
        regret_km = np.array(self._regrets)[:, None]
        legs = km + regret_km, minutes + regret_km * self._min_per_km
        km, minutes = (each.min(axis=2).mean(axis=0) for each in legs)  # each wave would choose its own stop
        km, minutes = (np.maximum(each[: len(doors)] - each[len(doors) :].min(), 0) for each in (km, minutes))
        return km, minutes
