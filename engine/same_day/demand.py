"""Forecast the orders to come from the times of those placed so far."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.model.place import Place
from engine.travel.travel import Floats

# The rate is measured over the longer of these two, so that it follows a peak and is steady on a quiet day.
RECENT_MIN, RECENT_ORDERS = 90.0, 25
MIN_OBSERVED_MIN = 15.0
MAX_HORIZON_MIN = 240.0
OUTCOMES = 9
NORMAL_QUANTILES = np.array([NormalDist().inv_cdf((number + 0.5) / OUTCOMES) for number in range(OUTCOMES)])


@dataclass(frozen=True)
class Demand:
    """A Poisson process that may end at any moment."""

    rate: float  # orders a minute, while it lasts
    observed_min: float  # the period over which that was measured
    horizon_min: float  # how much longer it is expected to last
    continues: float  # the probability that it has not ended yet

    @property
    def another_order(self) -> float:
        """The probability that another order comes before the end, if that is still ahead."""
        return self.rate / (self.rate + 1 / self.horizon_min)

    def counts(self, minutes: Floats) -> Floats:
        """Equally likely numbers of orders in such a period, along a new last axis. The rate is uncertain too."""
        mean = self.rate * minutes[..., None]
        deviation = np.sqrt(mean * (1 + minutes[..., None] / self.observed_min))
        skew = (NORMAL_QUANTILES**2 - 1) / 6 * np.minimum(3 * mean, 1)  # Cornish and Fisher's correction
        return np.maximum(np.round(mean + NORMAL_QUANTILES * deviation + skew), 0)


def forecast(orders: Sequence[Place], now: float, opens: float, closes: float) -> Demand:
    """The orders are those placed by `now`, oldest first. Those there at the start say nothing about the rate."""
    placed = [order.ordered_at or 0 for order in orders]
    horizon = min(max((closes - now) / 2, 1), MAX_HORIZON_MIN)
    began, last = max(opens, placed[0]), placed[-1]
    since = max(began, min(last - RECENT_MIN, placed[max(len(placed) - RECENT_ORDERS - 1, 0)]))
    count = len(placed) - bisect_right(placed, since)
    if not count:
        return Demand(0, MIN_OBSERVED_MIN, horizon, 0)
    observed, silence = max(last - since, MIN_OBSERVED_MIN), max(now - last, 0)
    # Bayes' rule: the silence since the last order is either chance, or the end of ordering.
    by_chance = (1 + silence / observed) ** -count * math.exp(-silence / horizon)
    by_ending = (1 - by_chance) / (1 + count / observed * horizon)
    return Demand(count / (observed + silence), observed + silence, horizon, by_chance / (by_chance + by_ending))
