"""The hours of a plan that are paid under `day.moving_time_only` (Chen et al. 2026, eq. 4)."""

from collections import defaultdict
from typing import Any

import numpy as np

from engine.model.plan import Plan, Tour


class MovingTime:
    def __init__(self, plan: Plan) -> None:
        settings, km = plan.scenario.settings, defaultdict[str, float](float)
        self.is_all_that_is_paid = settings.day.moving_time_only and not plan.waves
        self._flying_h = defaultdict[str | None, float](float)  # of each carrier's busiest drone
        for flight in (tour for tour in plan.tours if tour.type == "drone"):
            km[flight.vehicle] += flight.km or 0
            hours = km[flight.vehicle] / settings.drone.speed_kmh
            self._flying_h[flight.carrier] = max(self._flying_h[flight.carrier], hours)

    def hours(self, tour: Tour, speed_kmh: Any) -> Any:
        """Of a road tour, at one speed or an array of them."""
        return np.maximum((tour.km or 0) / speed_kmh, self._flying_h[tour.vehicle])
