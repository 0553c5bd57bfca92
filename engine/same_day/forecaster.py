"""Build the `Outlook` of a moment from the orders placed by then."""

import math

import numpy as np

from engine.model.place import Place
from engine.same_day.cost_to_go import Terms
from engine.same_day.demand import forecast
from engine.same_day.dispatcher import Dispatcher, Reload, Truck
from engine.same_day.outlook import Outlook
from engine.same_day.router import LastLegs
from engine.same_day.wave_model import WaveSampler

MAX_LOAD = 1000  # orders, where nothing else limits a load
NEIGHBOURS = 100  # the latest orders, which stand for where the next ones will be
DISTANCE_SHARE = 0.7  # of what an order adds to a wave depends on how far it is from the others


class Forecaster:
    def __init__(self, dispatcher: Dispatcher, last_legs: LastLegs) -> None:
        self._dispatcher, self._router, self._scenario = dispatcher, dispatcher.router, dispatcher.scenario
        self._sampler = WaveSampler(self._router, last_legs)
        self._usual: Reload | None = None  # later waves are assumed to be loaded like this one
        self._has_sampled = False  # for the wave that is being planned

    def outlook(self, truck: Truck, reload: Reload, now: float, orders: list[Place]) -> Outlook | None:
        """None if no order but these is waiting or expected, or if no sample could be routed."""
        dispatcher, scenario, sampler = self._dispatcher, self._scenario, self._sampler
        placed, left = dispatcher.queue.placed_by(now), dispatcher.queue.waiting(now)[len(orders) :]
        home_by, opens = self._router.home_by(truck.began), scenario.hours(dispatcher.depot)[0]
        demand = forecast(placed, now, opens, home_by)
        if not left and not demand.rate:
            return None
        usual = self._usual or self._central(truck, placed, now) or reload
        if not self._has_sampled and not (sampler.model and self._router.budget.is_behind):
            sampler.sample(placed, len(orders), usual.place, now)
            self._has_sampled = True
        if not sampler.model:
            return None
        round_trips = 2 * self._router.cost_per_km * self._router.legs([usual.place], orders)[0][0]
        return Outlook(
            now=now,
            orders=orders,
            remoteness=self._remoteness(orders, placed, usual.place),
            round_trip_costs={order.id: cost for order, cost in zip(orders, round_trips, strict=True)},
            left_dues=np.array([scenario.hours(order)[1] for order in left]),
            last_ready=home_by - (dispatcher.drive(usual.place, dispatcher.depot, now) - now),
            terms=self._terms(truck, usual, placed, now),
            model=sampler.model,
            demand=demand,
        )

    def end_wave(self, reload: Reload) -> None:
        self._has_sampled = False
        if reload.flight_min is not None:
            self._usual = reload

    def wage_per_min(self, truck: Truck, now: float) -> float:
        """What a minute more would cost if the day ended one promise from now."""
        settings, shift = self._scenario.settings, self._router.truck.shift
        worked = now + settings.same_day.promise_min - truck.began
        hourly = settings.truck.cost_per_h * (worked >= shift.min_paid_min)
        return (hourly + shift.overtime_per_h * (worked > shift.overtime_after_min)) / 60

    def _central(self, truck: Truck, placed: list[Place], now: float) -> Reload | None:
        """A reload at the stop that is nearest to the orders so far."""
        options = filter(None, (self._dispatcher.flown_to(truck, stop, now, now) for stop in self._dispatcher.stops))
        return min(options, key=lambda each: float(self._router.legs([each.place], placed)[1].mean()), default=None)

    def _remoteness(self, orders: list[Place], placed: list[Place], stop: Place) -> dict[str, float]:
        """What each order would add to another wave as large as this one, relative to the average order."""
        recent = placed[-NEIGHBOURS:]
        km = np.sort(self._router.legs([*orders, *recent], [*recent, stop])[0], axis=1)[:, 1:]  # the first is itself
        is_nearest = -np.diff(np.linspace(1, 0, len(recent) + 1) ** len(orders))  # the chance of each rank
        own, usual = np.split(km @ is_nearest, [len(orders)])
        ratios = own / usual.mean() if usual.any() else np.ones(len(orders))
        return {order.id: 1 + DISTANCE_SHARE * (ratio - 1) for order, ratio in zip(orders, ratios, strict=True)}

    def _terms(self, truck: Truck, usual: Reload, placed: list[Place], now: float) -> Terms:
        settings, lead_min = self._scenario.settings, usual.starts - usual.cutoff
        lift_kg = math.inf if usual.flight_min is None else settings.resupply_drone.capacity_kg
        kg, parcels = sum(map(self._scenario.weight_kg, placed)), sum(order.parcels for order in placed)
        room = min(settings.truck.capacity_kg, lift_kg) / kg if kg else math.inf
        room = min(room, settings.truck.capacity_parcels / parcels if parcels else math.inf)
        return Terms(
            promise_min=settings.same_day.promise_min,
            late_per_min=settings.windows.late_per_h / 60,
            late_per_order=settings.windows.late_per_order,
            late_per_address=settings.same_day.late_per_address,
            wage_per_min=self.wage_per_min(truck, now),
            lead_min=lead_min,
            load_min=settings.same_day.load_min,
            min_cycle_min=0 if usual.flight_min is None else lead_min + settings.same_day.load_min + usual.flight_min,
            flight_cost=self._dispatcher.flight_cost(usual),
            max_orders=min(max(room * len(placed), 1), MAX_LOAD),
        )
