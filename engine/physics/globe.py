"""Longitudes and latitudes as points in space, where plain geometry holds at the poles and the date line too."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088
Floats = NDArray[np.float64]
Point = tuple[float, float]  # east first, as `Place.point`


def to_space(points: ArrayLike) -> Floats:
    """Kilometres from the Earth's centre, a row for each point."""
    lon, lat = np.radians(np.asarray(points, dtype=float).reshape(-1, 2)).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def to_degrees(in_space: Floats) -> Floats:
    x, y, z = in_space.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def surface_km(here: Floats, there: Floats) -> Floats:
    """Between points in space, over the ground."""
    return over_the_ground(np.linalg.norm(there - here, axis=-1))


def over_the_ground(chord_km: Floats) -> Floats:
    """The arc above a straight line through the Earth."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * EARTH_RADIUS_KM), 1))
