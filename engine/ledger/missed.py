"""Say why an order of a same-day plan is unserved. "Alone" is a day with no other order, so it starts at the depot."""

from engine.ledger.alone import load_obstacle, weighing
from engine.ledger.day import TOLERANCE, Day
from engine.model.clock import clock
from engine.model.place import Place
from engine.model.promises import home_depot, placed_at


def why_missed(day: Day, order: Place) -> str:
    if obstacle := load_obstacle(day, "truck", order):
        return f"Impossible even alone. By truck: {obstacle}"
    depot, same_day = home_depot(day.scenario), day.settings.same_day
    placed, (opens, closes) = placed_at(day.scenario, order), day.scenario.hours(depot)
    leaves = max(max(placed, opens) + same_day.load_min, same_day.first_dispatch)
    home = min(_back_at(day, type, order, depot, leaves) for type in _carriers(day, order, depot))
    if home > closes + TOLERANCE:
        sooner = " or make same_day.first_dispatch earlier" if leaves == same_day.first_dispatch else ""
        return (
            f"Impossible even alone. It is placed at {clock(placed)} and could leave '{depot.id}' at {clock(leaves)}; "
            f"the trip would end at {clock(home)}, after the depot closes at {clock(closes)}. "
            f"Lengthen the depot's hours{sooner}."
        )
    return (
        f"Did not fit the day: it is placed at {clock(placed)}, and no wave could deliver it and have the truck "
        f"home by {clock(closes)}. Lengthen the depot's hours or add drones."
    )


def _back_at(day: Day, type: str, order: Place, depot: Place, leaves: float) -> float:
    done = day.arrival(type, leaves, day.km(type, depot, order)) + day.door_minutes(type, order)
    return day.arrival(type, done, day.km(type, order, depot))


def _carriers(day: Day, order: Place, depot: Place) -> list[str]:
    """The truck, and a drone if it can fly the order from the depot and come back."""
    drone, km = day.settings.drone, day.km("drone", depot, order)
    kwh = sum(day.leg_energy("drone", km, kg, 0, 0) for kg in (day.scenario.weight_kg(order), order.pickup_kg))
    excess = max(
        weighing(day, order)[0] - drone.payload_kg,
        order.parcels - drone.capacity_parcels,
        2 * km - drone.range_km,
        kwh - drone.battery_kwh,
    )
    flies = day.settings.truck.drones and drone.loops and not order.truck_only and excess <= TOLERANCE
    return ["truck", "drone"] if flies else ["truck"]
