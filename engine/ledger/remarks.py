"""What a planner should know about a scenario: what is assumed, and what looks wrong."""

from collections.abc import Sequence

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.ground import ground_notes, stray_warnings
from engine.model.clock import clock
from engine.model.place import KINDS
from engine.model.plan import Delivery
from engine.model.scenario import Scenario
from engine.model.wording import counted
from engine.physics.flight import RELIABLE_UP_TO_M_S


def assumptions(scenario: Scenario) -> list[str]:
    notes, day, customers = list(scenario.notes), scenario.settings.day, scenario.of_kind("customer")
    if weightless := sum(customer.weight_kg is None for customer in customers):
        notes.append(f"No weight is given for {counted(weightless, 'order')}: {day.order_kg:g} kg each is assumed.")
    if customers and all(customer.open is None and customer.close is None for customer in customers):
        notes.append("No time windows are given: any time of the working day is assumed to suit.")
    if any(depot.open is None and depot.close is None for depot in scenario.of_kind("depot")):
        notes.append(f"A depot without hours is assumed to work {clock(day.open)}–{clock(day.close)}.")
    for kind in KINDS:
        if suggested := sum(place.suggested for place in scenario.of_kind(kind)):
            advice = "it to match a real site" if suggested == 1 else "them to match real sites"
            notes.append(f"Lastleg suggested {counted(suggested, kind)}. Move or replace {advice}.")
    return notes + ground_notes(scenario)


def warnings(day: Day, deliveries: Sequence[Delivery]) -> list[str]:
    walking = day.rules.helper == "robot" or day.rules.walk_to is not None
    found, least = stray_warnings(day.scenario, walking), day.settings.cold_chain.min_freshness
    if day.rules.helper == "drone" and day.settings.drone.speed_kmh / 3.6 > RELIABLE_UP_TO_M_S:
        found.append(
            f"The drone power model is unreliable above {RELIABLE_UP_TO_M_S * 3.6:.0f} km/h, "
            "and so is the drones' energy here."
        )
    stale = sum(delivery.freshness is not None and delivery.freshness < least - TOLERANCE for delivery in deliveries)
    if stale:
        found.append(
            f"The least freshness of {least:.0%} is missed for {counted(stale, 'order')}. "
            "This mode prices the cold chain but does not plan for it."
        )
    return found
