"""Share a day's budget among its many small searches, whose number is not known beforehand."""

import time
from dataclasses import dataclass

from engine.search.budget import Budget, ShouldStop

ITERATIONS_PER_DOOR = 600
MOST_ITERATIONS = 40_000
SCREENING_SHARE = 0.04  # of a wave's iterations, for judging each stop that it might start from


@dataclass
class Effort:
    """With a budget of iterations, or none, a search depends on its own wave alone, so a seed repeats a day."""

    budget: Budget
    started: float  # by time.monotonic
    should_stop: ShouldStop
    iterations: int = 0  # so far
    _scale: float = 0.25  # of the usual effort, under a budget of seconds
    _checked: tuple[float, float] | None = None

    def for_wave(self, doors: int, screening: bool) -> int:
        if self.is_spent:
            return 0
        full: float = min(ITERATIONS_PER_DOOR * doors, MOST_ITERATIONS)
        if self.budget.iterations is not None:
            full = self.budget.iterations
        elif self.budget.seconds is not None:
            full *= self._scale
        return round(full * (SCREENING_SHARE if screening else 1))

    def keep_pace(self, done: float) -> None:
        """Note the share of the day's orders that is planned, and adapt to the time left."""
        if self.budget.seconds is None:
            return
        now = time.monotonic()
        then, done_then = self._checked or (self.started, 0.0)
        if done_then < done < 1 and now > then:
            needed = (now - then) / (done - done_then) * (1 - done)
            self._scale *= min(max(0.9 * (self.started + self.budget.seconds - now) / needed, 0.1), 4)
            self._checked = now, done

    @property
    def is_spent(self) -> bool:
        late = self.budget.seconds is not None and time.monotonic() > self.started + self.budget.seconds
        return late or self.should_stop()
