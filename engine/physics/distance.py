"""Kilometres between places, by road, on foot and through the air."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.model.scenario import Scenario

ROWS_AT_ONCE = 256  # of a large matrix, to keep the temporaries small
EARTH_RADIUS_KM = 6371.0088
Floats = NDArray[np.float64]


class Distances:
    """Each method takes rows of `scenario.places`, as numbers or as arrays that broadcast."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._on_globe = scenario.coordinates == "wgs84"
        points = np.array([place.point for place in scenario.places], dtype=float).reshape(-1, 2)
        self._east, self._north = (np.radians(points) if self._on_globe else points).T

    @property
    def walks_differ(self) -> bool:
        """Whether `walk` can give anything other than `road`."""
        return self._scenario.walk_km is not None

    def air(self, origin: ArrayLike, target: ArrayLike) -> Floats:
        east, north, latitude = self._offsets(origin, target)
        if not self._on_globe:
            return np.hypot(east, north)
        haversine = np.sin(north / 2) ** 2 + np.cos(latitude) * np.cos(latitude + north) * np.sin(east / 2) ** 2
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))

    def road(self, origin: ArrayLike, target: ArrayLike) -> Floats:
        return self._look_up(self._road_km, origin, target)

    def walk(self, origin: ArrayLike, target: ArrayLike) -> Floats:
        """For walkers and robots."""
        return self._look_up(self._road_km if self._walk_km is None else self._walk_km, origin, target)

    def estimate(self, origin: ArrayLike, target: ArrayLike) -> Floats:
        """Ground distance from coordinates alone: the metric times the detour factor."""
        roads = self._scenario.settings.roads
        if roads.metric == "straight":
            return roads.detour * self.air(origin, target)
        east, north, latitude = self._offsets(origin, target)
        if not self._on_globe:
            return roads.detour * (np.abs(east) + np.abs(north))
        short_way_round = np.minimum(np.abs(east), 2 * np.pi - np.abs(east))
        return roads.detour * EARTH_RADIUS_KM * (short_way_round * np.cos(latitude + north / 2) + np.abs(north))

    def _offsets(self, origin: ArrayLike, target: ArrayLike) -> tuple[Floats, Floats, Floats]:
        a, b = np.asarray(origin, dtype=np.intp), np.asarray(target, dtype=np.intp)
        return self._east[b] - self._east[a], self._north[b] - self._north[a], self._north[a]

    def _look_up(self, matrix: Floats | None, origin: ArrayLike, target: ArrayLike) -> Floats:
        if matrix is None:
            return self.estimate(origin, target)
        a, b = np.asarray(origin, dtype=np.intp), np.asarray(target, dtype=np.intp)
        return np.where(a == b, 0.0, matrix[a, b])  # some matrices hold "no way" on their diagonal

    @cached_property
    def _road_km(self) -> Floats | None:
        return None if self._scenario.road_km is None else np.array(self._scenario.road_km, dtype=float, ndmin=2)

    @cached_property
    def _walk_km(self) -> Floats | None:
        return None if self._scenario.walk_km is None else np.array(self._scenario.walk_km, dtype=float, ndmin=2)
