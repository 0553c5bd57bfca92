"""Learn what a wave costs and how long it takes, by routing random samples of the orders placed so far."""

from collections import deque
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np

from engine.model.place import MAX_NUMBER, Place
from engine.same_day.router import Ahead, LastLegs, Router, WaveStart
from engine.travel.travel import Floats

PACES = (0.15, 1.0, 8.0)  # prices of a minute, as multiples of what a minute of driving costs
SIZES = (1.0, 2.0, 0.5)  # of successive samples, as multiples of the present load
MAX_SAMPLE_ORDERS = 40
SAMPLES_KEPT = 12
SAMPLING_SHARE = 0.05  # of a wave's iterations
# Samples of similar size say little about growth, so the exponent is drawn towards that of a tour's length.
USUAL_EXPONENT, USUAL_WEIGHT = 0.7, 0.5
MAX_COST_EXPONENT = 0.85  # without due times, one wave can do the work of two for less


class PowerLaw(NamedTuple):
    """A figure of a wave as a function of its number of orders, for each pace."""

    scale: Floats
    exponent: float

    def __call__(self, orders: Floats | float) -> Floats:
        """The paces are a new last axis."""
        return np.asarray(orders)[..., None] ** self.exponent * self.scale


def _fit(orders: Floats, figures: Floats, max_exponent: float = 1) -> PowerLaw:
    """Both have a row for each sample and a column for each pace.

    This is a Poisson regression, which fits the mean. A fit of logarithms would neglect the rare expensive waves.
    """
    exponents = np.linspace(0.2, max_exponent, 41)
    powers = orders ** exponents[:, None, None]
    shares = figures / np.maximum(figures.mean(axis=0), 1e-9)
    likelihood = (shares * np.log(powers / powers.sum(axis=1, keepdims=True))).mean(axis=2).sum(axis=1)
    best = int((likelihood - USUAL_WEIGHT / 2 * (exponents - USUAL_EXPONENT) ** 2).argmax())
    return PowerLaw(figures.sum(axis=0) / powers[best].sum(axis=0), float(exponents[best]))


@dataclass(frozen=True)
class WaveModel:
    """A wave from the end of loading until the truck is where it can be loaded again."""

    prices: Floats  # of a minute, at each pace
    cost: PowerLaw  # without wages and lateness
    minutes: PowerLaw
    doors: PowerLaw
    deviation: float  # of the logarithm of the minutes
    delivered_after: float  # the share of the minutes that the average order is aboard

    def pace(self, price: float) -> int:
        """The one whose price of a minute is nearest."""
        return int(np.abs(np.log(self.prices / max(price, 1e-9))).argmin())


class WaveSampler:
    def __init__(self, router: Router, last_legs: LastLegs) -> None:
        self._router, self._last_legs, self._random, self._drawn = router, last_legs, Random(router.seed), 0
        self._samples: deque[Floats] = deque(maxlen=SAMPLES_KEPT)
        paces = PACES if router.objective == "cost" else PACES[1:2]  # otherwise a price only breaks ties
        self._prices = np.array(paces) * (router.cost_per_km * router.scenario.settings.truck.speed_kmh / 60 or 1)
        self.model: WaveModel | None = None

    def sample(self, placed: list[Place], load: int, origin: Place, now: float) -> None:
        """Route one more sample at each pace, or the first few, and fit the model again."""
        for _ in range(max(len(SIZES) - len(self._samples), 1)):
            size = min(max(round(load * SIZES[self._drawn % len(SIZES)]), 1), MAX_SAMPLE_ORDERS)
            self._drawn += 1
            shuffled = sorted(placed, key=lambda _: self._random.random())
            orders = [order.model_copy(update={"close": MAX_NUMBER}) for order in shuffled[:size]]
            start = WaveStart(origin, now, began=now, rested=now, km=0)
            figures = np.array([self._figures(orders, start, price) for price in self._prices])
            if figures[:, 0].all():
                self._samples.append(figures)
        if self._samples:
            counts, doors, cost, minutes, aboard = np.array(self._samples).transpose(2, 0, 1)
            duration = _fit(counts, minutes)
            errors = np.log((minutes + 1) / (duration.scale * counts**duration.exponent + 1))
            share = aboard.sum() / max(minutes.sum(), 1e-9)
            laws = _fit(counts, cost, MAX_COST_EXPONENT), duration, _fit(counts, doors)
            self.model = WaveModel(self._prices, *laws, float(errors.std()), float(share))

    def _figures(self, orders: list[Place], start: WaveStart, price: float) -> tuple[float, ...]:
        route = self._router.route(orders, start, SAMPLING_SHARE, Ahead(price, self._last_legs))
        if not route.delivers:
            return 0, 0, 0, 0, 0
        times = route.delivered_at.values()
        return (
            len(times),
            len(route.served),
            route.cost_without_time,
            route.minutes,
            sum(times) / len(times) - start.time,
        )
