"""The lookahead policy: choose the stop, the time, the load and the route by the expected cost of the whole day."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.model.place import Place
from engine.same_day.dispatcher import Dispatcher, Reload, Truck
from engine.same_day.forecaster import Forecaster
from engine.same_day.next_stop import NextStop
from engine.same_day.outlook import Outlook
from engine.same_day.queue import OrderQueue
from engine.same_day.router import Ahead, Router, WaveRoute

SCREENING_SHARE = 0.08  # of a wave's iterations, for each stop and each time
PRICING_SHARE = 0.2  # the same, for each price of a minute
PRICES_TRIED = 3
STOPS_KEPT = 3  # after the first comparison for a wave
STOPS_IF_BEHIND = 2  # when a budget of seconds is short
LATER_STOP_MIN = 60  # a stop may start loading this much later than the soonest, or one promise if that is longer
DELAYS = 12  # the lengths of a wait that are compared
MIN_WAIT_SHARE = 0.04  # of the promise

ReloadAt = Callable[[Place, float], Reload | None]  # the earliest reload at a place, if it is chosen at a given time


class Option(NamedTuple):
    rank: tuple[int, float, float]  # the doors that do not fit, the objective, and the expected cost from now on
    reload: Reload
    route: WaveRoute


_by_rank = attrgetter("rank")


class Lookahead(Dispatcher):
    def __init__(self, router: Router, queue: OrderQueue) -> None:
        super().__init__(router, queue)
        self._next_stop, self._home = NextStop(router, self.stops or [self.depot]), NextStop(router, [self.depot])
        self._forecaster = Forecaster(self, self._next_stop.legs)
        self._minimises_cost = router.objective == "cost"

    def route_wave(self, truck: Truck, reload: Reload, orders: list[Place]) -> WaveRoute:
        outlook = self._forecaster.outlook(truck, reload, reload.cutoff, orders)
        self._forecaster.end_wave(reload)
        if not outlook:
            ahead = Ahead(self._forecaster.wage_per_min(truck, reload.cutoff), self._home.legs)
            return self.router.route(orders, self.start(truck, reload, orders), 1, ahead)
        tried = self._at_several_prices(truck, reload, outlook)
        price = min(tried, key=_by_rank).route.cost_per_min if tried else self._price(truck, reload, outlook)
        return min([self._option(truck, reload, outlook, price, 1), *tried], key=_by_rank).route

    def _at_several_prices(self, truck: Truck, reload: Reload, outlook: Outlook) -> list[Option]:
        """Bisect for the price of a minute that gives a route whose last minute is worth that price."""
        tried: list[Option] = []
        price, low, high = self._price(truck, reload, outlook), 0.0, math.inf
        while len(tried) < PRICES_TRIED and self._may_hurry(truck, outlook) and not self.router.budget.is_behind:
            tried.append(self._option(truck, reload, outlook, price, PRICING_SHARE))
            if not (route := tried[-1].route).delivers:
                break
            worth = outlook.price(reload, route.start.time, route.minutes)
            low, high = (price, min(high, worth)) if worth > price else (max(low, worth), price)
            if high - low <= 0.2 * high + 0.3 * outlook.model.prices[0]:  # too close to give another route
                break
            price = math.sqrt(max(low, high / 20) * high)
        return tried

    def _meeting(self, truck: Truck, options: list[Reload], leaves: float) -> Reload | None:
        def at_stop(stop: Place, now: float) -> Reload | None:
            return self._at_stop(truck, stop, max(leaves, now), now)

        now = self._decision_times(options, leaves)[0]
        # A stop that opens hours later may be the nearest, but the day would then have no time for the other orders.
        latest = options[0].starts + max(self.settings.same_day.promise_min, LATER_STOP_MIN)
        soonest = [reload for reload in options if reload.starts <= latest]
        soonest = soonest[:STOPS_IF_BEHIND] if self.router.budget.is_behind else soonest
        chosen = self._choose(truck, [reload.place for reload in soonest], at_stop, now, leaves)
        return chosen or super()._meeting(truck, options, leaves)

    def _fetch(self, truck: Truck, leaves: float) -> Reload:
        earliest = super()._fetch(truck, leaves)
        if self.stops:
            return earliest

        def at_depot(_: Place, now: float) -> Reload | None:
            reload = earliest._replace(cutoff=now, starts=now)
            return None if self._rested(truck, reload) is None else reload

        return self._choose(truck, [self.depot], at_depot, earliest.cutoff, earliest.cutoff) or earliest

    def _choose(self, truck: Truck, places: list[Place], reload_at: ReloadAt, now: float, free: float) -> Reload | None:
        """Compare the places again after each wait, until the truck leaves or the load is packed.

        Returns None if there is nothing to look ahead to, and the myopic choice will do.
        """
        best: Option | None = None
        while reloads := [reload for place in places if (reload := reload_at(place, now))]:
            orders = [] if self.router.budget.is_spent else self.load(truck, reloads[0], now)
            if not orders or not (outlook := self._forecaster.outlook(truck, reloads[0], now, orders)):
                return reloads[0] if best else None
            price = self._price(truck, reloads[0], outlook)
            options = [self._option(truck, reload, outlook, price, SCREENING_SHARE) for reload in reloads]
            options.sort(key=_by_rank)
            if not best and self._minimises_cost and not options[-1].route.unassigned:
                costs = {each.reload.place.id: self._cost_from_stop(each, outlook) for each in options}
                self._next_stop.record(costs, price)
            if not options[0].route.delivers:
                return reloads[0] if best else None  # a wait cannot be taken back
            best, places = options[0], [option.reload.place for option in options[:STOPS_KEPT]]
            if (must_act := min(best.reload.cutoff, free)) > now:
                if self.router.budget.is_behind:
                    return best.reload
                now = must_act
            elif wait := self._wait_min(truck, best, outlook, reload_at):
                now += wait
            else:
                return best.reload
        return None

    def _wait_min(self, truck: Truck, best: Option, outlook: Outlook, reload_at: ReloadAt) -> float:
        """How long to put the wave off: half of what seems best, since the orders placed meanwhile will tell more."""
        reload, route = best.reload, best.route
        longest = self.scenario.hours(outlook.orders[0])[1] - reload.cutoff
        shortest = max(MIN_WAIT_SHARE * outlook.terms.promise_min, 1)
        if longest < shortest or route.unassigned or not outlook.expects_more or self.router.objective == "time":
            return 0
        delays = np.linspace(0, longest, DELAYS + 1)
        if self._minimises_cost:
            delay = delays[outlook.values(route, reload, delays).argmin()]
        else:  # fewer waves save kilometres and CO2, so the wave waits as long as it can keep its promises
            delay = delays[outlook.is_safe(route, delays)].max(initial=0)
        wait = max(float(delay) / 2, shortest)
        if not (later := reload_at(reload.place, outlook.now + wait)):
            return 0
        # Routing the later wave shows what the estimate misses: another sequence, traffic, a break, or closing time.
        option = self._option(truck, later, outlook, route.cost_per_min, SCREENING_SHARE)
        pays = option.rank < best.rank if self._minimises_cost else delay >= wait and not option.route.unassigned
        return wait if pays else 0

    def _option(self, truck: Truck, reload: Reload, outlook: Outlook, price: float, share: float) -> Option:
        """Route the load at this price of a minute, and value the route."""
        orders, start = outlook.orders, self.start(truck, reload, outlook.orders)
        ahead = Ahead(price, (self._next_stop if outlook.expects_next_wave else self._home).legs)
        hold_cost = outlook.hold_costs(reload, start.time) if self._minimises_cost else None
        route = self.router.route(orders, start, share, ahead._replace(hold_cost=hold_cost))
        if hold_cost and route.unassigned:  # an order that cannot be delivered must not pass for one that is held back
            route = self.router.route(orders, start, share, ahead)
        if not route.delivers:
            return Option((route.unassigned, math.inf, math.inf), reload, route)
        on_the_way = self.on_the_way(truck, reload, orders)
        cost = on_the_way["cost"] + float(outlook.values(route, reload, np.zeros(1))[0])
        objective = route.solver.state.best.objective + on_the_way[self.router.objective]
        return Option((route.unassigned, cost if self._minimises_cost else objective, cost), reload, route)

    def _price(self, truck: Truck, reload: Reload, outlook: Outlook) -> float:
        if not self._may_hurry(truck, outlook):
            return 0 if self._minimises_cost else outlook.terms.wage_per_min
        leaves = reload.starts + outlook.terms.load_min
        return outlook.price(reload, leaves, outlook.expected_min(reload, leaves))

    def _may_hurry(self, truck: Truck, outlook: Outlook) -> bool:
        """Hurrying takes kilometres, which another objective or the truck's range may not have to spare."""
        km_per_min = truck.km / max(truck.free - truck.began, 1)
        expected_km = truck.km + outlook.demand.horizon_min * km_per_min
        return self._minimises_cost and expected_km <= self.router.truck.max_km

    def _cost_from_stop(self, option: Option, outlook: Outlook) -> float:
        """Without the drive to the stop and lateness, which depend on where the truck happens to be."""
        route, stop = option.route, option.reload.place
        is_last = -math.expm1(-route.minutes / outlook.demand.horizon_min)
        home = is_last * self.router.cost_per_km * self.km(stop, self.depot)
        return float(route.solver.state.best.cost) - outlook.late_cost(route) + self.flight_cost(option.reload) + home
