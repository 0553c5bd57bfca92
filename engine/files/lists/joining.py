"""Bring a list's places into a scenario that is already there."""

from engine.files.limits import check_customers
from engine.files.lists.positions import FAR_KM, middle, rough_km
from engine.files.lists.records import distinct_ids
from engine.model.errors import InputError
from engine.model.scenario import Scenario
from engine.physics.matrices import with_places

_POSITIONS = {"wgs84": "latitudes and longitudes", "planar": "x and y on a flat map"}


def replacing(scenario: Scenario, incoming: Scenario) -> Scenario:
    """`incoming` under the settings of `scenario`."""
    return incoming.model_copy(update={"settings": scenario.settings})


def why_not_added(scenario: Scenario, incoming: Scenario) -> str | None:
    if scenario.places and scenario.coordinates != incoming.coordinates:
        return (
            f"The scenario has {_POSITIONS[scenario.coordinates]}, and the list {_POSITIONS[incoming.coordinates]}, "
            "so the list cannot be added to it."
        )
    return None


def added(scenario: Scenario, incoming: Scenario) -> Scenario:
    """The scenario's own places keep their ids."""
    if reason := why_not_added(scenario, incoming):
        raise InputError(reason)
    if not scenario.places:
        return replacing(scenario, incoming).model_copy(update={"name": scenario.name})
    check_customers(len(scenario.of_kind("customer") + incoming.of_kind("customer")), "Together there are")
    notes, places = [*scenario.notes, *incoming.notes], [*scenario.places, *incoming.places]
    ids = distinct_ids([place.id for place in places], notes)
    here, there = (middle([place.point for place in each.places or places]) for each in (scenario, incoming))
    if (km := rough_km(there, here, scenario.coordinates == "planar")) > FAR_KM:
        notes.append(f"The places added from '{incoming.name}' lie about {km:,.0f} km from the others.")
    noted = scenario.model_copy(update={"notes": tuple(dict.fromkeys(notes))})
    return with_places(noted, [place.model_copy(update={"id": id}) for place, id in zip(places, ids, strict=True)])
