"""The ways in which a vehicle with nothing else to do gets from one place to another, charging if it must."""

import heapq
import math

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.trace import battery_cooling_kw, net_charge_kw
from engine.model.place import Place

Arrival = tuple[float, float]  # the time, and the kWh used since the battery was last full


def arrivals(
    day: Day, type: str, origin: Place, target: Place, chargers: list[Place], depart: float, used_kwh: float, kg: float
) -> list[Arrival]:
    """Soonest first. A later arrival is listed only if it leaves more in the battery."""
    if type != "ev":
        return [(day.arrival(type, depart, day.km(type, origin, target)), 0)]
    ev, charge_kw, cooling_kw = day.settings.ev, net_charge_kw(day), battery_cooling_kw(day)
    ahead = [target, *chargers] if charge_kw > 0 else [target]
    found: list[Arrival] = []
    queue, left = [(depart, 0, used_kwh)], set()  # in the queue, number 0 stands for the origin
    while queue:
        leaves, number, used = heapq.heappop(queue)
        if number in left:
            continue
        left.add(number)
        for following, km in enumerate(day.kms(type, [ahead[number] if number else origin], ahead).tolist()):
            if following and following in left:
                continue
            arrive = day.arrival(type, leaves, km)
            needed = used + day.leg_energy(type, km, kg, leaves, arrive) + cooling_kw * (arrive - leaves) / 60
            if needed > ev.usable_kwh + TOLERANCE:
                continue
            if not following:
                found.append((arrive, needed))
                continue
            # With partial charging the stop may be short, so the benefit of the doubt goes to the order.
            full = day.start_at(ahead[following], arrive) + (0 if ev.partial_charging else 60 * needed / charge_kw)
            if full <= day.scenario.hours(ahead[following])[1] + TOLERANCE:
                heapq.heappush(queue, (full, following, 0.0))
    return _undominated(found)


def _undominated(found: list[Arrival]) -> list[Arrival]:
    kept, least_kwh = [], math.inf
    for time, kwh in sorted(found):
        if kwh < least_kwh:
            kept.append((time, kwh))
            least_kwh = kwh
    return kept
