"""Share a day's budget among its many small searches, whose number is not known in advance."""

import time
from dataclasses import dataclass

from engine.solver.budget import Budget, OnProgress, Progress, ShouldStop

ITERATIONS_PER_DOOR = 600
MAX_ITERATIONS = 40_000
MAX_RETRIES = 5_000_000  # of a door that does not fit the wave, at one position of its route
ROUTING_SHARE = 0.5  # of a budget of seconds, for the final routes; the rest is for screening
SURE_SHARE = 0.8  # of a wave counts as progress while it is searched, since it may leave orders for later
LOW_SCREENING_SCALE = 0.15  # below this, the time goes into setting searches up, so there should be fewer of them
# With less time than this, a wave still gets a few iterations. They take about as long as setting its search up.
MIN_S, LEAST_ITERATIONS, LEAST_SHARE = 0.02, 400, 0.1


def _usual_iterations(doors: int, left_over: int) -> float:
    """Every iteration tries the doors that do not fit again, which can make it a hundred times slower."""
    retries = left_over * (doors - left_over)
    return min(ITERATIONS_PER_DOOR * doors, MAX_ITERATIONS, MAX_RETRIES / max(retries, 1))


@dataclass
class DayBudget:
    """Unless the budget is in seconds, each search depends only on its own wave, so a seed repeats a day."""

    total: Budget
    started: float  # by time.perf_counter
    should_stop: ShouldStop
    effort: float = 1  # a factor on the default iterations
    iterations: int = 0  # so far
    done: float = 0  # the share of the day's orders that has been delivered or given up
    progress: float = 0  # the same, with the part of the current wave that has been searched
    _orders: int = 0
    _finished: int = 0
    _expected: float = 1  # orders still to deliver
    _screening_scale: float = 0.25  # a factor on the iterations for screening, if the budget is in seconds
    _checked: float | None = None

    def for_wave(self, doors: int, orders: int, left_over: int, share: float) -> Budget:
        """`left_over` of the doors are not on the wave's first route. A `share` below 1 is for screening."""
        if self.should_stop():
            return Budget(iterations=0)
        least = Budget(iterations=round(min(LEAST_ITERATIONS, LEAST_SHARE * _usual_iterations(doors, left_over))))
        if self.is_spent:
            return least
        full = self.effort * _usual_iterations(doors, left_over)
        if self.total.iterations is not None:
            full = self.total.iterations
        elif self.total.seconds is not None and share < 1:
            full *= self._screening_scale
        elif self.total.seconds is not None:
            part = orders / max(self._expected, orders)
            part *= max(part, ROUTING_SHARE)  # little is left to screen after a wave with most of the orders
            seconds = part * (self.started + self.total.seconds - time.perf_counter())
            return Budget(seconds=seconds) if seconds > MIN_S else least
        return Budget(iterations=round(full * share))

    def update(self, finished: int, expected: float, orders: int) -> None:
        """Scale screening to the time that is left for the orders still expected. `orders` only serves to report."""
        now = time.perf_counter()
        then = self._checked or self.started
        if self.total.seconds is not None and finished > self._finished and now > then:
            needed = (now - then) / (finished - self._finished) * expected
            self._screening_scale *= min(max(0.9 * (self.started + self.total.seconds - now) / needed, 0.1), 2)
            self._checked = now
        self.done, self._finished, self._expected, self._orders = finished / orders, finished, expected, orders
        self.progress = max(self.progress, self.done)

    def follower(self, orders: int) -> OnProgress:
        """Follows the search for a wave of this many orders, which may be most of the day's work."""

        def follow(search: Progress) -> None:
            self.progress = max(self.progress, self.done + SURE_SHARE * search.fraction * orders / self._orders)

        return follow

    @property
    def is_behind(self) -> bool:
        """Whether a budget of seconds is being used faster than the day goes on."""
        return self._screening_scale < LOW_SCREENING_SCALE or self.is_spent

    @property
    def is_spent(self) -> bool:
        late = self.total.seconds is not None and time.perf_counter() > self.started + self.total.seconds
        return late or self.should_stop()
