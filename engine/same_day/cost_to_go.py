"""The expected cost of the orders still to come, by dynamic programming over the age of the oldest waiting order."""

from dataclasses import dataclass

import numpy as np

from engine.same_day.demand import NORMAL_QUANTILES, Demand
from engine.same_day.wave_model import WaveModel
from engine.travel.travel import Floats

AGES = 48
MAX_SWEEPS, TOLERANCE = 200, 1e-4
UNIFORM_QUANTILES = np.linspace(-6 / 7, 6 / 7, 7)
# An order's age and its time aboard are correlated, since a route tends to serve the oldest first.
CORRELATION = -0.5
DURATION_QUANTILES = NORMAL_QUANTILES[[3, 7, 1, 5, 4, 0, 8, 2, 6]]  # in an order unrelated to that of the counts


@dataclass(frozen=True)
class Terms:
    """What every later wave is assumed to have in common."""

    promise_min: float
    late_per_min: float
    late_per_order: float
    late_per_address: bool
    wage_per_min: float
    lead_min: float  # from the cutoff until the truck's loading starts
    load_min: float
    min_cycle_min: float  # the resupply drone's round trip
    flight_cost: float
    max_orders: float  # in a load

    def late_cost(self, late_min: Floats) -> Floats:
        return np.maximum(late_min, 0) * self.late_per_min + (late_min > 0) * self.late_per_order

    def cycle(self, wave_min: Floats) -> Floats:
        """From a wave's cutoff to the earliest next one."""
        return np.maximum(self.load_min + wave_min, self.min_cycle_min)


def expected_late_cost(
    terms: Terms, model: WaveModel, orders: Floats, mean_age: Floats, age_span: Floats, wave_min: Floats
) -> Floats:
    """For orders whose ages at the cutoff are spread evenly over `age_span`."""
    if terms.late_per_address:  # only the oldest order at each door pays
        doors = np.minimum(model.doors(orders)[..., 0], orders)
        mean_age, orders = mean_age + age_span * (orders / np.maximum(orders + doors, 1) - 0.5), doors
    ages, aboard = age_span / 2, wave_min * min(model.delivered_after, 1 - model.delivered_after)
    spread = np.sqrt((ages**2 + aboard**2 + 2 * CORRELATION * ages * aboard) * (1 - 1 / np.maximum(orders, 1)))
    late = mean_age + terms.lead_min + terms.load_min + model.delivered_after * wave_min - terms.promise_min
    return orders * terms.late_cost(late[..., None] + spread[..., None] * UNIFORM_QUANTILES).mean(axis=-1)


class CostToGo:
    """The cost from a cutoff on, as a function of the minutes until the next can be. It includes the wages."""

    def __init__(self, terms: Terms, model: WaveModel, demand: Demand) -> None:
        longest = terms.promise_min + 2 * float(model.minutes(min(demand.rate * 60, terms.max_orders) + 1).max())
        self._ages = ages = (2 * longest + terms.min_cycle_min + 60) * np.linspace(0, 1, AGES) ** 2
        wage, horizon = terms.wage_per_min, demand.horizon_min

        # The axes are the oldest order's age at the cutoff, the outcome, and the pace.
        waiting = 1 + demand.counts(ages)
        orders = np.minimum(waiting, terms.max_orders)
        span = (ages[:, None] * orders / waiting)[..., None]  # of the orders that fit
        left_min = ages[:, None, None] - span
        wave_min = model.minutes(orders) * np.exp(model.deviation * DURATION_QUANTILES)[:, None]
        mean_age = ages[:, None, None] - span / 2 * (1 - 1 / orders[..., None])
        cost = terms.flight_cost + model.cost(orders)
        cost = cost + expected_late_cost(terms, model, orders[..., None], mean_age, span, wave_min)
        cycle, continues = terms.cycle(wave_min), np.exp(-span / horizon)
        cost *= (1 + continues) / 2  # ordering may end halfway
        cost += wage * ((1 - continues) * cycle - continues * left_min)

        # The first order comes after an exponential time, unless ordering ends first.
        events, orders_first = demand.rate + 1 / horizon, demand.another_order
        edges = np.concatenate([[0], (ages[1:] + ages[:-1]) / 2])
        older = -np.expm1(-events * np.maximum(ages[:, None] - edges, 0))
        older[:, 0] = 1
        chances = orders_first * -np.diff(older, axis=1, append=0)  # of each age, when the truck is ready
        wages = wage * (ages + orders_first * np.exp(-events * ages) / events)
        may_hold = ages <= terms.promise_min

        self._values = wages
        for _ in range(MAX_SWEEPS):
            dispatch = (cost + continues * self(cycle + left_min)).min(axis=2).mean(axis=1)
            later = np.where(may_hold, dispatch + wage * ages, np.inf)
            best = np.minimum(dispatch, np.minimum.accumulate(later[::-1])[::-1] - wage * ages)
            before, self._values = self._values, wages + chances @ best
            if np.allclose(before, self._values, rtol=TOLERANCE):
                break
        # From one cutoff to the next, if the truck is ready at once.
        self.batching_min = float(ages[later.argmin()]) + 1 / events

    def __call__(self, minutes: Floats) -> Floats:
        ages, values = self._ages, self._values
        slope = (values[-1] - values[-2]) / (ages[-1] - ages[-2])
        return np.interp(minutes, ages, values) + slope * np.maximum(minutes - ages[-1], 0)
