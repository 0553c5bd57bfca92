"""The line that a leg follows, for maps and playback."""

from collections.abc import Sequence

from engine.model.place import Place
from engine.model.scenario import Scenario
from engine.physics.distance import medium_of, streets_for
from engine.physics.globe import Point


def leg_path(scenario: Scenario, type: str, origin: Place, target: Place) -> Sequence[Point]:
    """The points, east first, through which a type of vehicle or a "walker" goes, both ends included.

    The line follows the streets where they gave the leg's length, and is straight otherwise.
    """
    medium = medium_of(type)
    if (streets := streets_for(scenario, medium)) is None:
        return [origin.point, target.point]
    from engine.physics.network.tracing import trace

    return [(east, north) for east, north in trace(streets, medium == "walk", origin.point, target.point).tolist()]
