"""Could one vehicle, with nothing else to do, serve this order? Each function names the obstacle, or gives None."""

import math
from typing import NamedTuple

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import about, given
from engine.ledger.ways import arrivals
from engine.model.clock import DAY_MIN, clock
from engine.model.place import Place
from engine.model.plan import VEHICLE_NAMES
from engine.model.wording import counted
from engine.physics.freshness import shelf_life_min

LATER_STARTS_EVERY_MIN = 30


class Errand(NamedTuple):
    """A drive from a depot to `target` and back, for one order."""

    type: str
    customer: Place
    target: Place  # the door, or a site
    to_door_min: float  # from the target to the hand-over
    after_min: float  # from the start of the hand-over until the vehicle can leave
    robot_kg: float = 0


class Journey(NamedTuple):
    arrive: float
    handover: float
    leave: float
    home: float


class Obstacle(NamedTuple):
    text: str
    may_pass: bool = False  # a later start, in lighter traffic, might get round it


def door_obstacle(day: Day, type: str, customer: Place) -> str | None:
    return _obstacle(day, Errand(type, customer, customer, 0, day.door_minutes(type, customer)))


def site_obstacle(day: Day, customer: Place, by: str, site: Place) -> str | None:
    type, settings = day.rules.fleet[0], day.settings
    if by == "walker":
        minutes = day.service_min(type) if site.kind == "locker" else settings.pickup.service_min
        return _obstacle(day, Errand(type, customer, site, 0, minutes))
    out, back = (day.arrival(by, 0, km) for km in day.kms(by, [site, customer], [customer, site]).tolist())
    handling, robot_kg = (settings.ev.handling_min, settings.robot.mass_kg) if day.rules.trips == "rounds" else (0, 0)
    after = day.door_minutes(by, customer) + back + handling
    return _obstacle(day, Errand(type, customer, site, handling + out, after, robot_kg))


def weighing(day: Day, customer: Place) -> tuple[float, str]:
    """The heavier of the order and what is collected with it, and the words for that."""
    kg = day.scenario.weight_kg(customer)
    if customer.pickup_kg > kg:
        return customer.pickup_kg, f"what is collected there weighs {given(customer.pickup_kg)} kg"
    return kg, f"it weighs {given(kg)} kg"


def load_obstacle(day: Day, type: str, customer: Place, robot_kg: float = 0) -> str | None:
    vehicle, name = day.settings.road_vehicle(type), VEHICLE_NAMES[type]
    kg, weighs = weighing(day, customer)
    if vehicle.count == 0:
        return f"there are no {name}s. Set {type}.count above 0."
    if kg + robot_kg > vehicle.capacity_kg + TOLERANCE:
        robot = f", and its robot {given(robot_kg)} kg" if robot_kg else ""
        return f"{weighs}{robot}; one {name} carries {given(vehicle.capacity_kg)} kg. Split it or raise capacity."
    if customer.parcels > vehicle.capacity_parcels:
        return (
            f"it has {counted(customer.parcels, 'parcel')}; one {name} holds {vehicle.capacity_parcels}. "
            "Split it or raise capacity."
        )
    return None


def _obstacle(day: Day, errand: Errand) -> str | None:
    """What stops the errand from the nearest depot, unless it can be run from any."""
    if too_big := load_obstacle(day, errand.type, errand.customer, errand.robot_kg):
        return too_big
    nearest = None
    for depot in sorted(day.of_kind("depot"), key=lambda depot: day.km(errand.type, depot, errand.target)):
        obstacle = _depot_obstacle(day, errand, depot)
        if obstacle is None:
            return None
        nearest = nearest or obstacle
    return nearest


def _depot_obstacle(day: Day, errand: Errand, depot: Place) -> str | None:
    opens, closes = day.scenario.hours(depot)
    obstacle = _journey_obstacle(day, errand, depot, opens)
    if obstacle and obstacle.may_pass and not day.traffic.flat:
        for delay in range(LATER_STARTS_EVERY_MIN, int(min(closes - opens, DAY_MIN)), LATER_STARTS_EVERY_MIN):
            later = _journey_obstacle(day, errand, depot, opens + delay)
            if later is None:
                return None
            if not later.may_pass:
                break
    return obstacle.text if obstacle else None


def _journey_obstacle(day: Day, errand: Errand, depot: Place, depart: float) -> Obstacle | None:
    """Chargers are only looked at when the direct drive fails, since chains of them are slow to work out."""
    obstacle = _judge(day, errand, depot, depart, [])
    if obstacle and errand.type == "ev" and day.rules.charging and (chargers := day.of_kind("charger")):
        return _judge(day, errand, depot, depart, chargers)
    return obstacle


def _judge(day: Day, errand: Errand, depot: Place, depart: float, chargers: list[Place]) -> Obstacle | None:
    customer, target = errand.customer, errand.target
    kg_out = day.scenario.weight_kg(customer) + errand.robot_kg
    journeys = [
        journey
        for arrive, used_kwh in arrivals(day, errand.type, depot, target, chargers, depart, 0, kg_out)
        if (journey := _schedule(day, errand, depot, chargers, arrive, used_kwh)).home < math.inf
    ]
    if not journeys:
        return _flat_battery(day, errand, depot)
    due = day.scenario.hours(customer)[1] if day.settings.windows.hard else math.inf
    first = min(journeys, key=lambda journey: journey.handover)
    if first.handover > due + TOLERANCE:
        return Obstacle(
            f"its window closes at {clock(due)}, and the earliest hand-over is at {clock(first.handover)}. "
            "Widen the window, start earlier or allow lateness."
        )
    quickest = min((journey for journey in journeys if journey.handover <= due + TOLERANCE), key=lambda j: j.home)
    if target.kind != "customer" and quickest.leave > (shuts := day.scenario.hours(target)[1]) + TOLERANCE:
        return Obstacle(
            f"'{target.id}' closes at {clock(shuts)}, and the work there would end at {clock(quickest.leave)}. "
            "Lengthen its hours."
        )
    if quickest.home > (closes := day.scenario.hours(depot)[1]) + TOLERANCE:
        return Obstacle(
            f"the vehicle would be home at {clock(quickest.home)}, after the depot closes at {clock(closes)}. "
            "Lengthen the depot's hours or add a nearer depot."
        )
    keeps = shelf_life_min(day.settings.cold_chain) if day.rules.plans_cold_chain else math.inf
    if first.arrive - depart > keeps + TOLERANCE:
        return Obstacle(
            f"it is {first.arrive - depart:.0f} min from the depot, and the goods stay fresh enough for "
            f"{keeps:.0f} min. Lower the least freshness or add a nearer depot.",
            may_pass=True,
        )
    return None


def _schedule(day: Day, errand: Errand, depot: Place, chargers: list[Place], arrive: float, used_kwh: float) -> Journey:
    customer, target, cold = errand.customer, errand.target, day.settings.cold_chain
    start = arrive if target.kind == "customer" else day.start_at(target, arrive)
    handover = start if target.kind == "locker" else day.start_at(customer, start + errand.to_door_min)
    leave = handover + errand.after_min
    if errand.type == "mobile_locker":
        leave = max(leave, start + day.settings.mobile_locker.service_min)
    if day.plans_cooling:
        used_kwh += cold.open_kw * errand.after_min / 60
    kg_back = customer.pickup_kg + errand.robot_kg
    ways_home = arrivals(day, errand.type, target, depot, chargers, leave, used_kwh, kg_back)
    return Journey(arrive, handover, leave, ways_home[0][0] if ways_home else math.inf)


def _flat_battery(day: Day, errand: Errand, depot: Place) -> Obstacle:
    customer, ev, cold = errand.customer, day.settings.ev, day.settings.cold_chain
    kms = day.kms("ev", [depot, errand.target], [errand.target, depot]).tolist()
    kwh, opens = 0.0, day.scenario.hours(depot)[0]
    now = opens
    for km, kg in zip(kms, (day.scenario.weight_kg(customer), customer.pickup_kg), strict=True):
        arrive = day.arrival("ev", now, km)
        kwh, now = kwh + day.leg_energy("ev", km, kg + errand.robot_kg, now, arrive), arrive
    if day.plans_cooling:
        kwh += (cold.closed_kw * (now - opens) + cold.open_kw * errand.after_min) / 60
    subject = "it" if errand.target is customer else f"'{errand.target.id}'"
    remedy = ". Raise the battery or add a nearer depot."
    if day.rules.charging:
        remedy = "; no chain of chargers gets it there and back. Add a charger on the way or raise the battery."
    return Obstacle(
        f"{subject} is {about(kms[0])} km from the depot, about {about(kwh)} kWh there and back, "
        f"and a van may use {about(ev.usable_kwh)} kWh{remedy}",
        may_pass=day.plans_cooling or ev.energy_model == "physics",
    )
