"""Estimates a plan's figures under other settings, with its routes unchanged and without a search.

Prices are exact. Times reschedule each road tour, which changes the paid time and may break a window or a shift. That
is close for tours to doors and for helpers that their carrier waits for. It leaves out traffic, spoilage, the cost of
being early, and how a delay passes between a carrier and helpers that it meets later.
"""

from collections import Counter, defaultdict
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.ledger.context import TOLERANCE
from engine.model.moving_time import MovingTime
from engine.model.plan import ROAD_GROUPS, Plan, Tour
from engine.model.setting_keys import value_of
from engine.physics.freshness import spoiled_share
from engine.studies.repricing.limits import Limits
from engine.studies.repricing.timing import Schedule, Timeline, Timetable
from engine.studies.repricing.values import KEYS as KEYS
from engine.studies.repricing.values import LIMIT_KEYS, PRICED_GROUPS, TIME_KEYS, Values, key_for, keys_of


class Estimate(NamedTuple):
    """Each field has one value for each case, or one for all."""

    cost: Any
    co2_kg: Any
    finish: Any


class Repricer:
    def __init__(self, plan: Plan) -> None:
        self.plan, scenario = plan, plan.scenario
        self.values: Values = {key: value_of(scenario, key) for key in keys_of(scenario)}
        self._time_keys = set(keys_of(scenario, TIME_KEYS))
        self._timetable = Timetable(plan, self.values)
        self._moving_time = MovingTime(plan)
        self._drives = [tour for tour in plan.tours if tour.type in ROAD_GROUPS]
        self._as_planned = [
            Schedule(tour.visits[-1].depart - tour.visits[0].arrive, tour.visits[-1].depart, 0, 0, 0)
            for tour in self._drives
        ]
        self._quantities = self._priced_quantities()
        self._unchanged = self._variable_terms(self.values, self._as_planned)

    def objective(self, changes: Values) -> Any:
        """The ledger's figure, plus the estimated effect of new values for some of `keys_of`."""
        estimate, objective = self.estimate(changes), self.plan.objective
        figures = {"cost": estimate.cost, "co2": estimate.co2_kg, "time": estimate.finish}
        figure = figures.get(objective, self.plan.totals.road_km)
        return figure if any(np.ndim(value) for value in changes.values()) else float(np.ravel(figure)[0])

    def estimate(self, changes: Values) -> Estimate:
        return self._estimate(changes, self._schedules(changes))

    def estimate_and_check(self, changes: Values) -> tuple[Estimate, Any]:
        """Also estimate the minutes by which the plan would miss a window or overrun a shift, and 0 if it is legal.

        The changes may include `LIMIT_KEYS`. The overrun is infinite if the plan exceeds any other limit.
        """
        scenario, schedules = self.plan.scenario, self._schedules(changes)
        values = {key: value_of(scenario, key) for key in keys_of(scenario, LIMIT_KEYS)} | {**self.values, **changes}
        overrun = np.where(Limits(self.plan).hold(values), 0, np.inf)
        for tour, schedule in zip(self._drives, schedules, strict=True):
            overrun = np.maximum(overrun, schedule.minutes - 60 * values[self.key(tour, "max_shift_h")])
            overrun = np.maximum(overrun, schedule.most_late_min * scenario.settings.windows.hard)
        return self._estimate(changes, schedules), np.where(overrun > TOLERANCE, overrun, 0)

    def key(self, tour: Tour, name: str) -> str:
        """The key of the setting that gives this tour's vehicle its value."""
        return key_for(self.plan.scenario, tour, name)

    @cached_property
    def _timelines(self) -> list[tuple[Timeline, Schedule]]:
        timelines = (Timeline(self._timetable, tour) for tour in self._drives)
        return [(timeline, timeline.schedule(self.values, 1)) for timeline in timelines]

    def _schedules(self, changes: Values) -> list[Schedule]:
        """Each is the planned one plus a difference between two estimates, so that their common error cancels."""
        if not (times := {key: changes[key] for key in self._time_keys.intersection(changes)}):
            return self._as_planned
        values, cases = {**self.values, **times}, max(map(np.size, times.values()))
        return [
            Schedule(*(a + b - c for a, b, c in zip(planned, timeline.schedule(values, cases), same, strict=True)))
            for planned, (timeline, same) in zip(self._as_planned, self._timelines, strict=True)
        ]

    def _estimate(self, changes: Values, schedules: list[Schedule]) -> Estimate:
        totals, terms = self.plan.totals, self._variable_terms({**self.values, **changes}, schedules)
        stated = totals.cost, totals.co2_kg, totals.finish
        return Estimate(*(a + (b - c) for a, b, c in zip(stated, terms, self._unchanged, strict=True)))

    def _variable_terms(self, values: Values, schedules: list[Schedule]) -> Estimate:
        """The figures, apart from terms that none of the values affects."""
        totals, timetable = self.plan.totals, self._timetable
        litres, kwh, cost, finish = totals.fuel_l, totals.electricity_kwh, 0.0, 0.0
        for tour, schedule in zip(self._drives, schedules, strict=True):
            vehicle, key = timetable.fleet.of_tour(tour), self.key(tour, "use_per_km")
            more = (tour.km or 0) * timetable.change(values, key)
            if vehicle.burns_fuel:
                litres = litres + more
            elif getattr(vehicle.settings, "energy_model", "linear") == "linear":
                kwh = kwh + more
            cost = cost + self._pay(tour, schedule.minutes / 60, values)
            cost = cost + schedule.hover_min / 60 * values["drone.cost_per_h"]
            if not self.plan.scenario.settings.windows.hard:
                cost = cost + schedule.late_min / 60 * values["windows.late_per_h"]
                cost = cost + schedule.late_orders * values["windows.late_per_order"]
            finish = np.maximum(finish, schedule.finish)
        for (helper, key), count in self._helper_uses.items():
            cost = cost + count * timetable.change(values, key) / 60 * values[f"{helper}.cost_per_h"]
        co2_kg = litres * values["emissions.fuel_kg_per_l"] + kwh * values["emissions.grid_kg_per_kwh"]
        doors = totals.orders - totals.unserved - totals.walkers - totals.courier_orders
        cost = (
            cost
            + sum(quantity * values[key] for key, quantity in self._quantities.items())
            + litres * values["prices.fuel_per_l"]
            + kwh * values["prices.electricity_per_kwh"]
            + co2_kg * values["prices.carbon_per_kg"]
            + doors * values["day.failed_share"] * values["day.failed_cost"]
        )
        return Estimate(cost, co2_kg + totals.courier_orders * values["day.courier_co2_kg"], finish)

    @cached_property
    def _helper_uses(self) -> dict[tuple[str, str], float]:
        """How often supervised helpers spend the time of each setting."""
        uses = defaultdict[tuple[str, str], float](float)
        for trip in (trip for trip in self._timetable.trips if trip.type in PRICED_GROUPS):
            for key, count in self._timetable.trip_uses(trip).items():
                uses[trip.type, key] += count
        return uses

    def _priced_quantities(self) -> dict[str, float]:
        """How much of each thing that has a unit price the plan uses."""
        plan = self.plan
        tours = [tour for tour in plan.tours if tour.type in PRICED_GROUPS]
        used = Counter(key for key, _ in {(self.key(tour, "fixed_cost"), tour.vehicle) for tour in tours})
        km: dict[str, float] = defaultdict(float)
        for tour in tours:
            km[self.key(tour, "cost_per_km")] += tour.km or 0
        late = self._charged_lateness()
        weights = {order.id: plan.scenario.weight_kg(order) for order in plan.scenario.of_kind("customer")}
        chilled = [(each.customer, each.freshness) for each in plan.deliveries if each.freshness is not None]
        spoilt = (weights[id] * spoiled_share(plan.scenario.settings.cold_chain, fresh) for id, fresh in chilled)
        return {
            **dict(sorted(used.items())),
            **km,
            **self._supervised_hours([tour for tour in tours if tour.type not in ROAD_GROUPS]),
            "windows.early_per_h": sum(delivery.early_min for delivery in plan.deliveries) / 60,
            "cold_chain.value_per_kg": sum(spoilt),
            "drone.cost_per_flight": sum(tour.type == "drone" for tour in tours),
            "locker.fixed_cost": plan.totals.lockers,
            "pickup.cost_per_order": plan.totals.walkers,
            "windows.late_per_h": sum(late) / 60,
            "windows.late_per_order": len(late),
        }

    def _charged_lateness(self) -> list[float]:
        plan = self.plan
        late = {delivery.customer: delivery.late_min for delivery in plan.deliveries if delivery.late_min}
        if not (plan.waves and plan.scenario.settings.same_day.late_per_address):
            return list(late.values())
        calls = (visit.serves for tour in plan.tours for visit in tour.visits if late.keys() & visit.serves)
        return [max(late.get(id, 0) for id in ids) for ids in calls]

    def _supervised_hours(self, trips: list[Tour]) -> dict[str, float]:
        """Only the ledger knows how long robots stand unattended, so its cost line is used if it can be."""
        if not trips:
            return {}
        if per_h := self.values[key := f"{trips[0].type}.cost_per_h"]:
            return {key: self.plan.cost_lines.get("supervision", 0) / per_h}
        return {key: sum(trip.visits[-1].start - trip.visits[0].arrive for trip in trips) / 60}

    def _pay(self, tour: Tour, hours: Any, values: Values) -> Any:
        vehicle, per_h = self._timetable.fleet.of_tour(tour), values[self.key(tour, "cost_per_h")]
        paid_h, overtime = hours, 0
        if vehicle.has_driver:
            overtime_h = np.maximum(hours - vehicle.shift.overtime_after_min / 60, 0)
            overtime = overtime_h * values[self.key(tour, "overtime_per_h")]
            paid_h = np.maximum(hours, values[self.key(tour, "min_paid_h")])
        if self._moving_time.is_all_that_is_paid:
            paid_h = self._moving_time.hours(tour, values[self.key(tour, "speed_kmh")])
        return paid_h * per_h + overtime
