"""Where a mode saves most: each plan's cost is divided among its orders, and the orders are grouped by position."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from engine.model.place import Place
from engine.model.plan import ROAD_GROUPS, Plan, Tour
from engine.model.scenario import Scenario
from engine.model.vehicles import Fleet
from engine.physics.globe import EARTH_RADIUS_KM, Floats, Point
from engine.studies.business_case.document import District
from engine.studies.business_case.draws import EXACT
from engine.studies.business_case.years import Years
from engine.studies.entries import Entry
from engine.studies.repricing.timing import Timetable

MAX_DISTRICTS = 12
MARGIN = 0.02  # round a district's customers, as a share of the width of the whole area
_COMPASS = ("East", "North-east", "North", "North-west", "West", "South-west", "South", "South-east")

Area = tuple[str, list[Point], tuple[Point, ...]]  # its name, its customers' positions and its outline


class Districts:
    """Keeps its areas from one update of a business case to the next, as the positions seldom change."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._areas = scenario, dict[tuple[Point, ...], list[Area]]()

    def of(self, years: Years, entry: Entry) -> list[District]:
        """The largest saving for each order comes first."""
        orders, ours = _annual_costs(years, entry)
        theirs = _annual_costs(years, years.baseline)[1]
        days, found = years.pool.terms[entry].value(years.cases, "year.days")[EXACT], []
        if (positions := tuple(sorted(orders))) not in self._areas:
            self._areas[positions] = list(_areas(self._scenario, positions))
        for name, points, outline in self._areas[positions]:
            here = set(points)
            count, saving = sum(orders[point] for point in points), sum(theirs[point] - ours[point] for point in points)
            found.append(
                District(
                    name=name,
                    orders=count / days,
                    saving=saving,
                    saving_per_order=saving / count,
                    centre=tuple(np.mean(points, axis=0)),
                    outline=outline,
                    customers=tuple(order.id for order in self._scenario.of_kind("customer") if order.point in here),
                )
            )
        return sorted(found, key=lambda district: -district.saving_per_order)


def _annual_costs(years: Years, entry: Entry) -> tuple[dict[Point, float], dict[Point, float]]:
    """The orders of a year at each position, and their cost. What no order causes is divided evenly."""
    terms, orders, costs = years.pool.terms[entry], defaultdict[Point, float](float), defaultdict[Point, float](float)
    days = terms.value(years.cases, "year.days")[EXACT]
    daily, plans = years.shown(entry)
    for share, pooled in plans:
        plan = terms.with_true_prices(pooled)
        of_order = order_costs(plan)
        for order in plan.scenario.of_kind("customer") if share else ():
            orders[order.point] += days * share
            costs[order.point] += days * share * of_order[order.id]
    rest = (days * daily - sum(costs.values())) / sum(orders.values())
    return orders, {point: cost + rest * orders[point] for point, cost in costs.items()}


def order_costs(plan: Plan) -> dict[str, float]:
    """Distance is divided by the legs to and from each visit, and time and vehicles by the minutes that it takes."""
    scenario, costs = plan.scenario, defaultdict[str, float](float)
    timetable, settings = Timetable(plan, {}), scenario.settings
    trips = Counter(trip.vehicle for trip in timetable.trips)
    for tour in plan.tours:
        by_km, by_min = _running_costs(scenario, timetable.fleet, tour, trips[tour.vehicle] or 1)
        shares = list(_shares(timetable, tour))
        km, minutes = sum(km for _, km, _ in shares), sum(minutes for *_, minutes in shares)
        for id, own_km, own_min in shares:
            costs[id] += by_km * (own_km / km if km else 1 / len(shares))
            costs[id] += by_min * (own_min / minutes if minutes else 1 / len(shares))
    users = Counter(delivery.place for delivery in plan.deliveries if delivery.walked)
    for delivery in plan.deliveries:
        if not delivery.walked:
            costs[delivery.customer] += settings.day.failed_share * settings.day.failed_cost
            continue
        is_locker = timetable.places[delivery.place].kind == "locker"
        costs[delivery.customer] += settings.pickup.cost_per_order
        costs[delivery.customer] += is_locker * settings.locker.fixed_cost / users[delivery.place]
    for id in plan.by_courier:
        costs[id] += timetable.places[id].courier_cost or 0
    return costs


def _running_costs(scenario: Scenario, fleet: Fleet, tour: Tour, trips: int) -> tuple[float, float]:
    """What a tour's distance costs, and what its time and its vehicle cost."""
    vehicle, settings = fleet.of_tour(tour), scenario.settings
    per_unit = settings.cost_per_litre if vehicle.burns_fuel else settings.cost_per_kwh
    per_km = vehicle.settings.cost_per_km + getattr(vehicle.settings, "use_per_km", 0) * per_unit
    minutes, shift = tour.visits[-1].depart - tour.visits[0].arrive, vehicle.shift
    pay = shift.overtime_min(minutes) * shift.overtime_per_h
    if settings.day.moving_time_only and tour.type in ROAD_GROUPS:
        per_km += vehicle.settings.cost_per_h / vehicle.settings.speed_kmh
    else:
        pay += shift.paid_min(minutes) * vehicle.settings.cost_per_h
    fixed = vehicle.settings.fixed_cost / trips + getattr(vehicle.settings, "cost_per_flight", 0)
    return per_km * (tour.km or 0), pay / 60 + fixed


def _shares(timetable: Timetable, tour: Tour) -> Iterator[tuple[str, float, float]]:
    """Each order of a tour, with its part of the kilometres and minutes. Waiting and legs to a depot are nobody's."""
    km, minutes = defaultdict[int, float](float), {n: visit.depart - visit.start for n, visit in enumerate(tour.visits)}
    for number, (before, visit) in enumerate(pairwise(tour.visits)):
        if "depot" not in (timetable.places[before.place].kind, timetable.places[visit.place].kind):
            for end in number, number + 1:
                km[end] += (visit.km or 0) / 2
                minutes[end] += (visit.arrive - before.depart) / 2
    for number, visit in enumerate(tour.visits):
        trips = timetable.launched(tour, visit) if tour.type in ROAD_GROUPS else []
        ids = [*visit.serves, *(id for trip in trips for call in trip.visits for id in call.serves)]
        yield from ((id, km[number] / len(ids), minutes[number] / len(ids)) for id in ids)


def _areas(scenario: Scenario, points: Sequence[Point]) -> Iterator[Area]:
    """Group the positions by k-means."""
    import shapely  # only here, so that they do not delay every command
    from scipy.cluster.vq import kmeans, vq

    origin, scale = _projection(scenario, points)
    flat = (np.array(points) - origin) * scale
    count = min(max(round(math.sqrt(len(points) / 2)), 1), MAX_DISTRICTS)
    labels = vq(flat, kmeans(flat, count, iter=5, seed=0)[0])[0]
    width, names = float(np.ptp(flat, axis=0).max()) or 1, Counter[str]()
    customers = {order.point: order for order in reversed(scenario.of_kind("customer"))}
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label).tolist()
        middle = flat[members].mean(axis=0)
        nearest = customers[points[members[np.linalg.norm(flat[members] - middle, axis=1).argmin()]]]
        names[name := _name(middle / width, nearest)] += 1
        outline = shapely.MultiPoint(flat[members]).convex_hull.buffer(MARGIN * width, quad_segs=3).exterior.coords
        corners = tuple((east, north) for east, north in (np.array(outline) / scale + origin).tolist())
        yield name + f" ({names[name]})" * (names[name] > 1), [points[member] for member in members], corners


def _projection(scenario: Scenario, points: Sequence[Point]) -> tuple[Floats, Floats]:
    """The middle of the points, and the kilometres in one unit of each coordinate there."""
    origin = np.mean(points, axis=0)
    if scenario.coordinates == "planar":
        return origin, np.ones(2)
    return origin, math.radians(EARTH_RADIUS_KM) * np.array([max(math.cos(math.radians(origin[1])), 1e-6), 1])


def _name(offset: Floats, nearest: Place) -> str:
    is_central = np.linalg.norm(offset) < 0.1
    side = "Centre" if is_central else _COMPASS[round(math.atan2(offset[1], offset[0]) / (math.pi / 4)) % 8]
    return f"{side}, around {nearest.label}"
