"""Kilometres between places, by road, on foot and through the air."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.model.plan import ROAD_TYPES
from engine.model.scenario import Scenario
from engine.model.streets import Streets
from engine.physics.globe import EARTH_RADIUS_KM, Floats

if TYPE_CHECKING:
    from engine.physics.network.table import StreetMatrix

ROWS_AT_ONCE = 256  # of a large matrix, to keep the temporaries small
FLYING = ("drone", "resupply_drone")
Medium = Literal["road", "walk", "air"]


def medium_of(type: str) -> Medium:
    """For a type of vehicle, or a "walker"."""
    return "road" if type in ROAD_TYPES else "air" if type in FLYING else "walk"


def streets_for(scenario: Scenario, medium: Medium) -> Streets | None:
    """The scenario's streets, if they give the distances: a matrix goes before them."""
    matrix = scenario.road_km if medium == "road" else scenario.walk_km
    return scenario.streets if medium != "air" and matrix is None else None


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
        return self._scenario.walk_km is not None or self._scenario.streets is not None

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
        return self._look_up(self._walk_km if self.walks_differ else self._road_km, origin, target)

    def search_streets(self, medium: Medium) -> None:
        """Find every way through the streets now, so that a timed search does not spend its time on that."""
        if streets_for(self._scenario, medium):
            rows = np.arange(len(self._scenario.places))
            for first in range(0, len(rows), ROWS_AT_ONCE):
                getattr(self, medium)(rows[first : first + ROWS_AT_ONCE, None], rows)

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

    def _look_up(self, matrix: "Floats | StreetMatrix | None", origin: ArrayLike, target: ArrayLike) -> Floats:
        if matrix is None:
            return self.estimate(origin, target)
        a, b = np.asarray(origin, dtype=np.intp), np.asarray(target, dtype=np.intp)
        return np.where(a == b, 0.0, matrix[a, b])  # some matrices hold "no way" on their diagonal

    @cached_property
    def _road_km(self) -> "Floats | StreetMatrix | None":
        return self._matrix("road", self._scenario.road_km)

    @cached_property
    def _walk_km(self) -> "Floats | StreetMatrix | None":
        return self._matrix("walk", self._scenario.walk_km)

    def _matrix(self, medium: Medium, given: ArrayLike | None) -> "Floats | StreetMatrix | None":
        if streets := streets_for(self._scenario, medium):
            from engine.physics.network.table import StreetMatrix

            return StreetMatrix(streets, medium == "walk", [place.point for place in self._scenario.places])
        return None if given is None else np.array(given, dtype=float, ndmin=2)
