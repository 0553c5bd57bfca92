"""Value a wave by its own cost and by what it does to the rest of the day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.model.place import Place
from engine.same_day.cost_to_go import DURATION_QUANTILES, UNIFORM_QUANTILES, CostToGo, Terms, expected_late_cost
from engine.same_day.demand import Demand
from engine.same_day.dispatcher import Reload
from engine.same_day.router import HoldCost, WaveRoute
from engine.same_day.wave_model import WaveModel
from engine.travel.travel import Floats

UNSERVED_WAVES = 20  # an order that the day has no time for counts as this many waves with one late order
# How likely ordering must be to go on. A vain wait costs little, but an order held back in vain takes another wave.
WAIT_CHANCE, HOLD_CHANCE = 0.1, 0.8
MARGIN = 1.5  # a factor on the expected size and duration of the next wave, where it has to fit


@dataclass(frozen=True)
class Outlook:
    """What is known and expected at one moment. The truck is *ready* when its next loading could start."""

    now: float
    orders: list[Place]  # that fit the load, oldest first
    remoteness: dict[str, float]  # a factor on what each of them would add to another wave
    round_trip_costs: dict[str, float]  # of driving to each of them alone
    left_dues: Floats  # of the waiting orders that do not fit
    last_ready: float  # a truck that is ready after this cannot get home in time
    terms: Terms
    model: WaveModel
    demand: Demand

    @property
    def expects_more(self) -> bool:
        """Whether waiting could add orders to the load."""
        return self.demand.continues > WAIT_CHANCE and not len(self.left_dues)

    @property
    def expects_next_wave(self) -> bool:
        return len(self.left_dues) > 0 or self.demand.continues > 0.5

    def values(self, route: WaveRoute, reload: Reload, delays: Floats) -> Floats:
        """The expected cost from now on, if the wave is put off by each delay and takes the orders placed meanwhile."""
        terms, model, orders = self.terms, self.model, len(route.delivered_at)
        waits = (reload.cutoff - self.now + delays)[:, None]
        added, more_min = self._growth(route, waits[:, 0])
        cost = (model.cost(orders + added) - model.cost(orders))[..., model.pace(route.cost_per_min)]
        cost += terms.late_cost(self._late_min(route, delays, more_min)).sum(axis=2) - self.late_cost(route)
        cost += expected_late_cost(terms, model, added, waits / 2, waits, route.minutes + more_min)
        ready = self._ready(reload, route.start.time, route.minutes + more_min) + delays[:, None]
        cost += self._after(self.now + waits, ready)
        for door in route.held:
            cost += self._hold_cost(door, self.now + waits, ready)
        return route.cost_without_time + cost.mean(axis=1)

    def is_safe(self, route: WaveRoute, delays: Floats) -> np.ndarray:
        """Whether each delay is likely to make no further order late, and to leave room and time for the next wave."""
        added, more_min = self._growth(route, delays)
        late = (self._late_min(route, delays, more_min) > 0).sum(axis=2).mean(axis=1)
        minutes = route.minutes + more_min.max(axis=1)
        has_room = len(self.orders) + added.max(axis=1) < self.terms.max_orders
        has_time = route.start.time + delays + (1 + MARGIN) * minutes < self.last_ready
        return (late <= late[0] + 0.25) & has_room & has_time

    def late_cost(self, route: WaveRoute) -> float:
        return float(self.terms.late_cost(self._late_min(route, np.zeros(1), np.zeros((1, 1)))).sum())

    def price(self, reload: Reload, leaves: float, wave_min: float) -> float:
        """What a minute more of a wave of about this length would cost later."""
        step = 0.1 * wave_min + 0.5
        ready = self._ready(reload, leaves, wave_min + np.array([-step, step]))
        sooner, later = self._after(np.array(reload.cutoff), ready)
        return max(float(later - sooner) / (2 * step), 0)

    def expected_min(self, reload: Reload, leaves: float) -> float:
        """How long a typical wave of this size takes, at the pace that is best for the day."""
        paces = np.arange(len(self.model.prices))
        laws, between = (self.model.cost, self.model.minutes), np.linspace(0, paces[-1], 9)
        cost, minutes = (np.interp(between, paces, law(len(self.orders))) for law in laws)
        cost += self._after(np.array(reload.cutoff), self._ready(reload, leaves, minutes))
        return float(minutes[cost.argmin()])

    def hold_costs(self, reload: Reload, leaves: float) -> HoldCost | None:
        """What leaving a door for the next wave would cost. None if that wave may lack the room or the time.

        An order that would probably be late then is not held back. The orders that pay to hold are the awkward ones,
        which would also delay the others by more than the average.
        """
        if not self.expects_more or self.demand.continues < HOLD_CHANCE:
            return None
        wave_min = self.expected_min(reload, leaves)
        cutoff, ready = np.array(reload.cutoff), self._ready(reload, leaves, np.array(wave_min))
        gap = self._gap(cutoff, ready)
        if (
            MARGIN * self.demand.rate * gap > self.terms.max_orders
            or ready + MARGIN * (gap + wave_min) > self.last_ready
        ):
            return None
        delivered = self._delivered_next(cutoff, ready).mean()
        if delivered > _due(self.orders[-1]):
            return None
        return lambda door: float(self._hold_cost(door, cutoff, ready)) if delivered <= _due(door[0]) else None

    def _growth(self, route: WaveRoute, waits: Floats) -> tuple[Floats, Floats]:
        """The orders that join the wave during each wait, and the minutes that they add, for each outcome."""
        model, orders = self.model, len(route.delivered_at)
        room = max(self.terms.max_orders - len(self.orders), 0)
        added = np.minimum(self.demand.counts(self.demand.continues * waits), room)
        before, after = (
            model.minutes(count)[..., model.pace(route.cost_per_min)] for count in (orders, orders + added)
        )
        luck = model.deviation * after * np.sqrt(added / (orders + added)) * DURATION_QUANTILES
        return added, np.maximum(after - before + luck, 0)

    def _late_min(self, route: WaveRoute, delays: Floats, more_min: Floats) -> Floats:
        """For each delay, outcome and order that pays if it is late. A longer wave stretches all its times alike."""
        liable = [order for door in route.served for order in self._liable(door)]
        dues, times = np.array([(_due(order), route.delivered_at[order.id]) for order in liable]).T
        stretch = (times - route.start.time) / max(route.minutes, 1e-9) * more_min[..., None]
        return times + delays[:, None, None] + stretch - dues

    def _liable(self, door: list[Place]) -> list[Place]:
        return door[:1] if self.terms.late_per_address else door

    def _ready(self, reload: Reload, leaves: float, wave_min: Floats) -> Floats:
        """The resupply drone has to fly back and come again."""
        terms, flight_min = self.terms, reload.flight_min
        drone = 0 if flight_min is None else reload.starts + terms.load_min + flight_min + terms.lead_min
        return np.maximum(leaves + wave_min, drone)

    def _gap(self, cutoff: Floats, ready: Floats) -> Floats:
        """The expected time until the next cutoff."""
        return np.maximum(ready - self.terms.lead_min - cutoff, self._cost_to_go.batching_min)

    def _next_wave(self, cutoff: Floats, ready: Floats) -> tuple[Floats, Floats, Floats]:
        """Its expected orders, cost and minutes."""
        orders = np.maximum(self.demand.rate * self._gap(cutoff, ready), 1)
        pace = self.model.pace(self._usual_price)
        return orders, self.model.cost(orders)[..., pace], self.model.minutes(orders)[..., pace]

    def _delivered_next(self, cutoff: Floats, ready: Floats) -> Floats:
        """Equally likely times for an order of the next wave, along a new last axis."""
        aboard = self.model.delivered_after * self._next_wave(cutoff, ready)[2][..., None] * (1 + UNIFORM_QUANTILES)
        return (cutoff + self._gap(cutoff, ready) + self.terms.lead_min + self.terms.load_min)[..., None] + aboard

    def _hold_cost(self, door: list[Place], cutoff: Floats, ready: Floats) -> Floats:
        """What a door's orders would add to the next wave."""
        terms, model, demand, gap = self.terms, self.model, self.demand, self._gap(cutoff, ready)
        (others, cost, minutes), price = self._next_wave(cutoff, ready), self._usual_price
        share = self.remoteness[door[0].id] * len(door) ** model.cost.exponent / others
        delivered = self._delivered_next(cutoff, ready)
        late = sum(terms.late_cost(delivered - _due(order)).mean(axis=-1) for order in self._liable(door))
        # If no other order comes in time, the door needs a wave to itself.
        shares_wave = demand.continues * demand.another_order * -np.expm1(-demand.rate * gap)
        own_wave = terms.flight_cost + self.round_trip_costs[door[0].id] + terms.wage_per_min * self._fastest(len(door))
        return shares_wave * share * (cost + price * minutes) + (1 - shares_wave) * own_wave + late

    def _after(self, cutoff: Floats, ready: Floats) -> Floats:
        """The wages from now on, and the costs of the orders that do not fit the load or miss its cutoff."""
        terms, demand, left = self.terms, self.demand, len(self.left_dues)
        per_order_min = self._fastest(terms.max_orders) / terms.max_orders
        cleared = ready + left * per_order_min
        cycle = np.maximum(cleared - terms.lead_min - cutoff, 0)
        continues = demand.continues * np.exp((self.now - cutoff) / demand.horizon_min)
        cost = terms.wage_per_min * (cutoff - self.now + (1 - continues) * cycle)
        if demand.rate:
            cost = cost + continues * self._cost_to_go(cycle)
        if left:
            delivered = ready[..., None] + terms.load_min + per_order_min * np.arange(1, left + 1)
            cost = cost + terms.late_cost(delivered - self.left_dues).sum(axis=-1)
        next_min = MARGIN * self._fastest(1 + demand.rate * cycle)
        lost = np.maximum(cleared - self.last_ready, 0) / per_order_min
        lost = lost + continues * demand.rate * np.maximum(cleared + next_min - self.last_ready, 0)
        return cost + self._unserved_cost * lost

    def _fastest(self, orders: Floats | float) -> Floats:
        return np.maximum(self.terms.cycle(self.model.minutes(orders).min(axis=-1)), 1e-3)

    @cached_property
    def _cost_to_go(self) -> CostToGo:
        return CostToGo(self.terms, self.model, self.demand)

    @cached_property
    def _usual_price(self) -> float:
        """Of a minute of a later wave."""
        orders = np.array(len(self.orders))
        cycle = self.terms.cycle(self.model.minutes(orders).mean()) * np.array([0.9, 1.1]) + np.array([-0.5, 0.5])
        return max(float(np.diff(self._cost_to_go(cycle))[0] / np.diff(cycle)[0]), 0)

    @cached_property
    def _unserved_cost(self) -> float:
        terms = self.terms
        late = terms.late_per_order + (terms.late_per_min + terms.wage_per_min) * terms.promise_min
        return UNSERVED_WAVES * (terms.flight_cost + float(self.model.cost(1).max()) + late or 1)


def _due(order: Place) -> float:
    return order.close or 0
