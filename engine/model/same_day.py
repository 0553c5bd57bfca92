"""Same-day orders: when each is placed, when it is due, and which share an address."""

from collections.abc import Hashable

from engine.model.place import PLANNER_FIELDS, Place
from engine.model.scenario import Scenario


def home_depot(scenario: Scenario) -> Place:
    """A same-day plan works from the scenario's first depot."""
    return next(place for place in scenario.places if place.kind == "depot")


def placed_at(scenario: Scenario, order: Place) -> float:
    """An order without an order time counts as placed when the depot opens."""
    return scenario.hours(home_depot(scenario))[0] if order.ordered_at is None else order.ordered_at


def with_promises(scenario: Scenario) -> Scenario:
    """Replace each order's time window with its promised delivery time, allow lateness, and clear `PLANNER_FIELDS`."""
    if not scenario.of_kind("depot"):
        return scenario
    promise_min = scenario.settings.same_day.promise_min
    cleared = {name: Place.model_fields[name].default for name in PLANNER_FIELDS}

    def promised(order: Place) -> Place:
        placed = placed_at(scenario, order)
        return order.model_copy(update=cleared | {"ordered_at": placed, "open": None, "close": placed + promise_min})

    places = tuple(promised(place) if place.kind == "customer" else place for place in scenario.places)
    changes = {"windows.hard": False, "day.moving_time_only": False}  # waves are priced by the clock
    return scenario.model_copy(update={"places": places}).with_settings(changes)


def address_key(scenario: Scenario, row: int) -> Hashable:
    """A key that places share if they have the same position and, with a matrix, the same distances."""
    matrices = (matrix for matrix in (scenario.road_km, scenario.road_min) if matrix is not None)
    return scenario.places[row].point, *(tuple(matrix[row]) for matrix in matrices)
