"""Run the compiled loop in short batches. Between batches, check the budget and Stop, and report progress."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.model.plan import Improvement, OperatorUse, SearchRecord
from engine.solver.budget import Budget, OnProgress, Progress, ShouldStop
from engine.solver.routes.score import shortfall
from engine.solver.routes.state import State

BATCH_S = 0.01
REPORT_EVERY_S = 0.1
MAX_CONVERGENCE_POINTS = 200
PHASE_PARTS = 10


class Phase(NamedTuple):
    """A period of geometric cooling."""

    share: float  # of the remaining budget
    start: float  # temperature
    end: float

    @property
    def cooling(self) -> float:
        return self.end / self.start if self.start else 1.0


RUN_COMMAND = Phase(0, 0, 0)  # only carries out the pending command


def within_share(share: float, phases: Iterable[Phase]) -> Iterator[Phase]:
    """Scale the phases so that they use only this share of the remaining budget."""
    remaining = 1.0
    for phase in phases:
        used = phase.share * share
        yield phase._replace(share=used / remaining)
        share, remaining = share - used, remaining - used


def split_phase(phase: Phase) -> list[Phase]:
    """Split a phase into equal parts, between which Python can change the state."""
    temperatures = [phase.start * phase.cooling ** (part / PHASE_PARTS) for part in range(PHASE_PARTS + 1)]
    parts = (Phase(1 / (PHASE_PARTS - part), *temperatures[part : part + 2]) for part in range(PHASE_PARTS))
    return list(within_share(phase.share, parts))


def best_rank(state: State) -> tuple[int, int, int, float, float]:
    """A sort key of the best solution: lower is better."""
    return *shortfall(state.best), state.best.objective, state.best.cost


@dataclass
class PhaseRunner:
    state: State
    advance: Callable[[], None]  # runs the compiled loop until `run.pause_at`
    budget: Budget
    started: float  # by time.perf_counter
    mode: str
    on_progress: OnProgress | None = None
    should_stop: ShouldStop | None = None

    stopped: bool = False
    _convergence: list[Improvement] = field(default_factory=list)
    _batch_size: int = 1
    _reported: float = 0

    def run(self, phases: Iterator[Phase]) -> None:
        for phase in phases:
            if self.stopped:
                break
            self._run_batch(0)
            if phase.share and self.budget.iterations is None:
                self._run_for_seconds(phase)
            elif phase.share:
                self._run_for_iterations(phase)

    def is_over(self) -> bool:
        return self._must_stop() or (self.budget.seconds is not None and self._elapsed >= self.budget.seconds)

    def record(self, operators: Sequence[OperatorUse], algorithm: str, seed: int) -> SearchRecord:
        every = len(self._convergence) // MAX_CONVERGENCE_POINTS + 1
        return SearchRecord(
            algorithm=algorithm,
            seed=seed,
            iterations=self.state.run.iteration,
            seconds=self._elapsed,
            stopped=self.stopped,
            objective=self.state.best.objective,
            cost=self.state.best.cost,
            convergence=(*self._convergence[:-1:every], *self._convergence[-1:]),
            operators=tuple(operators),
        )

    def _run_for_seconds(self, phase: Phase) -> None:
        run, began = self.state.run, self._elapsed
        length, run.cooling = phase.share * ((self.budget.seconds or 0) - began), 1
        while (spent := self._elapsed - began) < length and not self._must_stop():
            run.temperature = phase.start * phase.cooling ** (spent / length)
            self._run_batch(self._batch_size, min(BATCH_S, length / 100))

    def _run_for_iterations(self, phase: Phase) -> None:
        run = self.state.run
        length = round(phase.share * ((self.budget.iterations or 0) - run.iteration))
        end = run.iteration + length
        run.temperature, run.cooling = phase.start, phase.cooling ** (1 / max(length, 1))
        while run.iteration < end and not self._must_stop():
            self._run_batch(min(self._batch_size, end - run.iteration), BATCH_S)

    def _run_batch(self, iterations: int, target_s: float = 0) -> None:
        run, best, before = self.state.run, self.state.best, time.perf_counter()
        first, run.pause_at = run.iteration, run.iteration + iterations
        self.advance()
        if iterations:  # the genetic loop may have run fewer
            fitting = (run.iteration - first) * target_s / (time.perf_counter() - before + 1e-6)
            self._batch_size = max(1, min(2 * self._batch_size, int(fitting)))
        last = self._convergence[-1] if self._convergence else None
        found = best.iteration, best.objective, best.unassigned, best.backup_orders
        if not last or found != (last.iteration, last.objective, last.unserved, last.backup_orders):
            self._convergence.append(
                Improvement(
                    seconds=self._elapsed,
                    iteration=best.iteration,
                    unserved=best.unassigned,
                    objective=best.objective,
                    backup_orders=best.backup_orders,
                )
            )
        if self.on_progress and time.perf_counter() - self._reported >= REPORT_EVERY_S:
            self._reported = time.perf_counter()
            figures = (int(run.iteration), float(best.objective), int(best.unassigned))
            self.on_progress(Progress(self.mode, "searching", self._fraction, self._elapsed, *figures))

    def _must_stop(self) -> bool:
        self.stopped = self.stopped or bool(self.should_stop and self.should_stop())
        return self.stopped or self.state.run.done

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def _fraction(self) -> float:
        if self.budget.seconds is not None:
            return min(self._elapsed / self.budget.seconds, 1)
        return int(self.state.run.iteration) / max(self.budget.iterations or 0, 1)
