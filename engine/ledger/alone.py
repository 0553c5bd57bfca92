"""Could one vehicle, with nothing else to do, serve this order? Each function names the obstacle, or gives None."""

import heapq
import math
from typing import NamedTuple

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.trace import battery_cooling_kw, net_charge_kw
from engine.model.clock import clock
from engine.model.place import Place
from engine.model.plan import VEHICLE_NAMES
from engine.physics.freshness import shelf_life_min


class Errand(NamedTuple):
    """A drive from a depot to `target` and back, for one order."""

    type: str
    customer: Place
    target: Place  # the door, or a site
    to_door_min: float  # from the target to the hand-over
    after_min: float  # from the start of the hand-over until the vehicle can leave
    extra_kg: float = 0


def door_obstacle(day: Day, type: str, customer: Place) -> str | None:
    return _obstacle(day, Errand(type, customer, customer, 0, day.door_minutes(type, customer)))


def site_obstacle(day: Day, customer: Place, by: str, site: Place) -> str | None:
    type, settings = day.rules.fleet[0], day.settings
    if by == "walker":
        if site.kind == "locker" and customer.parcels > settings.locker.capacity_parcels:
            return f"it has {customer.parcels} parcels, and a locker holds {settings.locker.capacity_parcels}."
        minutes = day.equipment(type).service_min if site.kind == "locker" else settings.pickup.service_min
        return _obstacle(day, Errand(type, customer, site, 0, minutes))
    out, back = (day.arrival(by, 0, km) for km in day.kms(by, [site, customer], [customer, site]).tolist())
    handling, robot_kg = (settings.ev.handling_min, settings.robot.mass_kg) if day.rules.trips == "rounds" else (0, 0)
    after = day.door_minutes(by, customer) + back + handling
    return _obstacle(day, Errand(type, customer, site, handling + out, after, robot_kg))


def _obstacle(day: Day, errand: Errand) -> str | None:
    vehicle, name, customer = day.settings.road_vehicle(errand.type), VEHICLE_NAMES[errand.type], errand.customer
    kg = max(day.scenario.weight_kg(customer), customer.pickup_kg)
    if vehicle.count == 0:
        return f"there are no {name}s. Set {errand.type}.count above 0."
    if kg + errand.extra_kg > vehicle.capacity_kg + TOLERANCE:
        robot = f", and its robot {errand.extra_kg:g} kg" if errand.extra_kg else ""
        return f"it weighs {kg:g} kg{robot}; one {name} carries {vehicle.capacity_kg:g} kg. Split it or raise capacity."
    if customer.parcels > vehicle.capacity_parcels:
        return (
            f"it has {customer.parcels} parcels; one {name} holds {vehicle.capacity_parcels}. "
            "Split it or raise capacity."
        )
    depots = sorted(day.scenario.of_kind("depot"), key=lambda depot: day.km(errand.type, depot, errand.target))
    obstacles = [_journey_obstacle(day, errand, depot) for depot in depots]
    return None if None in obstacles else obstacles[0]


def _journey_obstacle(day: Day, errand: Errand, depot: Place) -> str | None:
    customer, target = errand.customer, errand.target
    opens, closes = day.scenario.hours(depot)
    kg_out = day.scenario.weight_kg(customer) + errand.extra_kg
    journeys = [
        _schedule(day, errand, depot, arrive, used)
        for arrive, used in _arrivals(day, errand.type, depot, target, opens, 0, kg_out)
    ]
    journeys = [journey for journey in journeys if journey.home < math.inf]
    if not journeys:
        return _flat_battery(day, depot, target)
    due = day.scenario.hours(customer)[1] if day.settings.windows.hard else math.inf
    first = min(journeys, key=lambda journey: journey.handover)
    if first.handover > due + TOLERANCE:
        return (
            f"its window closes at {clock(due)}, and the earliest hand-over is at {clock(first.handover)}. "
            "Widen the window, start earlier or allow lateness."
        )
    quickest = min((journey for journey in journeys if journey.handover <= due + TOLERANCE), key=lambda j: j.home)
    if target.kind != "customer" and quickest.leave > (shuts := day.scenario.hours(target)[1]) + TOLERANCE:
        return f"'{target.id}' closes at {clock(shuts)}, before the work there ends. Lengthen its hours."
    if quickest.home > closes + TOLERANCE:
        return (
            f"the vehicle would be home at {clock(quickest.home)}, after the depot closes at {clock(closes)}. "
            "Lengthen the depot's hours or add a nearer depot."
        )
    keeps = shelf_life_min(day.settings.cold_chain) if day.rules.plans_cold_chain else math.inf
    if first.arrive - opens > keeps + TOLERANCE:
        return (
            f"it is {first.arrive - opens:.0f} min from the depot, and the goods stay fresh enough for "
            f"{keeps:.0f} min. Lower the least freshness or add a nearer depot."
        )
    return None


class Journey(NamedTuple):
    arrive: float
    handover: float
    leave: float
    home: float


def _schedule(day: Day, errand: Errand, depot: Place, arrive: float, used_kwh: float) -> Journey:
    customer, target, cold = errand.customer, errand.target, day.settings.cold_chain
    ready = (arrive if target.kind == "customer" else day.start_at(target, arrive)) + errand.to_door_min
    handover = ready if target.kind == "locker" else day.start_at(customer, ready)
    leave = handover + errand.after_min
    if cold.enabled and day.rules.plans_cold_chain:
        used_kwh += cold.open_kw * errand.after_min / 60
    ways_home = _arrivals(day, errand.type, target, depot, leave, used_kwh, customer.pickup_kg + errand.extra_kg)
    return Journey(arrive, handover, leave, min((home for home, _ in ways_home), default=math.inf))


def _arrivals(
    day: Day, type: str, origin: Place, target: Place, depart: float, used_kwh: float, kg: float
) -> list[tuple[float, float]]:
    """(time, kWh used since the last charge) for each way to `target`: direct, or last through some charger."""
    if type != "ev":
        return [(day.arrival(type, depart, day.km(type, origin, target)), 0)]
    ev = day.settings.ev
    chargers = day.scenario.of_kind("charger") if day.rules.charging and net_charge_kw(day) > 0 else []
    arrivals, left = [], set()
    queue = [(depart, -1, used_kwh)]
    while queue:
        leaves, number, used = heapq.heappop(queue)
        if number in left:
            continue
        left.add(number)
        ahead = [*chargers, target]
        for row, km in enumerate(day.kms(type, [origin if number < 0 else chargers[number]], ahead).tolist()):
            arrive = day.arrival(type, leaves, km)
            needed = (
                used + day.leg_energy(type, km, kg, leaves, arrive) + battery_cooling_kw(day) * (arrive - leaves) / 60
            )
            if needed > ev.usable_kwh + TOLERANCE:
                continue
            if row == len(chargers):
                arrivals.append((arrive, needed))
                continue
            # With partial charging the stop may be short, so the benefit of the doubt goes to the order.
            full = day.start_at(ahead[row], arrive) + (0 if ev.partial_charging else 60 * needed / net_charge_kw(day))
            if full <= day.scenario.hours(ahead[row])[1] + TOLERANCE:
                heapq.heappush(queue, (full, row, 0.0))
    return arrivals


def _flat_battery(day: Day, depot: Place, target: Place) -> str:
    km, ev = day.km("ev", depot, target), day.settings.ev
    kwh = 2 * day.leg_energy("ev", km, 0, 0, day.arrival("ev", 0, km))
    facts = f"it is {km:.3g} km from the depot, about {kwh:.3g} kWh there and back, and a van may use {ev.usable_kwh:.3g} kWh"
    if not day.rules.charging:
        return f"{facts}. Raise the battery or add a nearer depot."
    return f"{facts}; no chain of chargers gets it there and back. Add a charger on the way or raise the battery."
