"""Kilometres between places, by road, on foot and through the air."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.model.plan import ROAD_TYPES
from engine.model.scenario import Scenario
from engine.model.streets import Streets
from engine.physics.globe import EARTH_RADIUS_KM, Floats, over_the_ground, to_space
from engine.physics.pairs import Indices

if TYPE_CHECKING:
    from engine.physics.network.table import StreetMatrix

ROWS_AT_ONCE = 256  # of a large matrix, to keep the temporaries small
MANY_PAIRS = 4_000_000  # fewer are measured sooner than a search tree is imported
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
        self._axes = np.ascontiguousarray((to_space(points) if self._on_globe else points).T)

    @property
    def walks_differ(self) -> bool:
        """Whether `walk` can give anything other than `road`."""
        return self._scenario.walk_km is not None or self._scenario.streets is not None

    @property
    def is_symmetric(self) -> bool:
        """Whether `road` is sure to be the same both ways."""
        return self._road_km is None

    def air(self, origin: ArrayLike, target: ArrayLike) -> Floats:
        a, b = np.asarray(origin, dtype=np.intp), np.asarray(target, dtype=np.intp)
        straight = np.sqrt(sum(np.square(axis[b] - axis[a]) for axis in self._axes))
        return over_the_ground(straight) if self._on_globe else straight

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
        a, b = np.asarray(origin, dtype=np.intp), np.asarray(target, dtype=np.intp)
        east, north = np.abs(self._east[b] - self._east[a]), np.abs(self._north[b] - self._north[a])
        if not self._on_globe:
            return roads.detour * (east + north)
        short_way_round, latitude = np.minimum(east, 2 * np.pi - east), (self._north[a] + self._north[b]) / 2
        return roads.detour * EARTH_RADIUS_KM * (short_way_round * np.cos(latitude) + north)

    def shortlist(self, medium: Medium, origins: Indices, targets: Indices, count: int) -> Indices | None:
        """For each origin, the positions of the `count` nearest targets; None where every pair has to be measured."""
        given = None if medium == "air" else self._walk_km if medium == "walk" and self.walks_differ else self._road_km
        is_straight = medium == "air" or (given is None and self._scenario.settings.roads.metric == "straight")
        if not is_straight or len(origins) * len(targets) < MANY_PAIRS or count >= len(targets):
            return None
        from scipy.spatial import KDTree

        return KDTree(self._axes.T[targets]).query(self._axes.T[origins], range(1, count + 1))[1]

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
