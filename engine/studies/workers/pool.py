"""Decides which job each worker process runs next. In the dashboard, all browsers share one pool."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from threading import Condition, Thread, Timer

from engine.model.plan import Plan
from engine.modes.options import usable_cores
from engine.modes.registry import Mode
from engine.solver.budget import Progress
from engine.studies.entries import Entry
from engine.studies.workers.process import Worker
from engine.studies.workers.requests import Outcome, Request


@dataclass(eq=False)
class Job:
    request: Request
    progress: Progress | None = None
    outcome: Outcome | None = None  # empty if the job was stopped before it had a plan
    started: bool = False
    stopping: bool = False

    @property
    def solver_variant(self) -> str:
        return self.request.entry.mode.solver

    @property
    def plan(self) -> Plan | None:
        return self.outcome.plan if self.outcome else None

    @property
    def compiling(self) -> bool:
        return self.outcome is None and self.progress is not None and self.progress.stage == "compiling"


class Pool:
    """A job waits until its solver variant is compiled. One worker compiles it, and the others load the cached code."""

    def __init__(self, modes: Iterable[Mode], size: int | None = None, niceness: int = 0, delay_s: float = 0) -> None:
        """Warm up the solvers of `modes` in the background, after `delay_s` or when the first job arrives.

        They are warmed up in the given order, except that a solver for which a job is waiting goes first.
        """
        self.size, self._niceness, self._closed = size or usable_cores(), niceness, False
        self._changed, self._pauses = Condition(), 0
        self._workers: list[Worker] = []
        self._queue: list[Job] = []
        self._running: set[Job] = set()
        self._warm_ups: dict[str, Job] = {}  # by solver variant
        for mode in (modes := list(modes)):
            self._warm_ups.setdefault(mode.solver, Job(Request(Entry(mode))))
        self._to_preload = {variant: job.request for variant, job in self._warm_ups.items()}
        _call_later(delay_s, lambda: self._add_workers(len(modes)))

    @property
    def warming_up(self) -> bool:
        return any(job.outcome is None for job in list(self._warm_ups.values()))

    @property
    def compiling(self) -> bool:
        with self._changed:
            return any(job.progress is not None and job.progress.stage == "compiling" for job in self._running)

    @property
    def readiness(self) -> tuple[int, int]:
        """Return the number of solver variants that are ready, and the total number."""
        with self._changed:
            return sum(map(self._is_ready, self._warm_ups)), len(self._warm_ups)

    def waits_for_compiler(self, job: Job) -> bool:
        return job.compiling or self._warm_ups.get(job.solver_variant, job).compiling

    def submit(self, request: Request) -> Job:
        with self._changed:
            self._warm_ups.setdefault(request.entry.mode.solver, Job(Request(Entry(request.entry.mode))))
            self._queue.append(job := Job(request))
            self._add_workers(len(self._running) + len(self._queue))
            self._changed.notify_all()
        return job

    def pause(self, seconds: float) -> None:
        """Start no job for this long. Those that are running go on."""
        with self._changed:
            self._pauses += 1
        _call_later(seconds, self._resume)

    def finished(self, jobs: Sequence[Job], timeout_s: float) -> list[Job]:
        """Wait until any of the jobs has an outcome and return those that do, or an empty list on timeout."""
        with self._changed:
            return self._changed.wait_for(lambda: [job for job in jobs if job.outcome], timeout_s)

    def stop(self, jobs: Iterable[Job]) -> None:
        """Stop the jobs. A running search returns its best plan so far; any other job ends at once without a plan."""
        with self._changed:
            for job in jobs:
                job.stopping = job.stopping or job.outcome is None  # a finished job stays reusable
                if job in self._queue:
                    self._queue.remove(job)
                if job.outcome is None and (not job.started or job.compiling):
                    job.outcome = Outcome()
                    self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self.stop(list(self._queue))
            self._changed.notify_all()
        for worker in self._workers:
            worker.close()

    def _resume(self) -> None:
        with self._changed:
            self._pauses -= 1
            self._changed.notify_all()

    def _is_ready(self, variant: str) -> bool:
        """If the warm-up failed, each job tries for itself."""
        return self._warm_ups[variant].outcome is not None

    def _add_workers(self, wanted: int) -> None:
        """Start workers only on demand, up to the pool's size, because each holds the compiler in memory."""
        with self._changed:
            while len(self._workers) < min(wanted, self.size) and not self._closed:
                self._workers.append(Worker(self._niceness))
                Thread(target=self._serve, args=(self._workers[-1],), daemon=True).start()

    def _serve(self, worker: Worker) -> None:
        unloaded = dict(self._to_preload)
        while True:
            with self._changed:
                job = self._changed.wait_for(lambda: self._closed or self._next_job(unloaded))
                if not isinstance(job, Job):
                    return
                job.started = True
                self._running.add(job)
            unloaded.pop(job.solver_variant, None)
            self._run(job, worker)

    def _next_job(self, unloaded: dict[str, Request]) -> Job | None:
        """Return a queued job whose solver is ready, or else a warm-up job.

        Warm-ups go first to solvers that jobs wait for, then to uncompiled ones, then to those this worker lacks.
        """
        self.stop([job for job in self._queue if job.stopping])
        if self._pauses:
            return None
        if job := next((job for job in self._queue if self._is_ready(job.solver_variant)), None):
            self._queue.remove(job)
            return job
        warm_ups = [self._warm_ups[job.solver_variant] for job in self._queue] + list(self._warm_ups.values())
        warm_ups += [Job(request) for variant, request in unloaded.items() if self._is_ready(variant)]
        return next((job for job in warm_ups if not job.started), None)

    def _run(self, job: Job, worker: Worker) -> None:
        def report(progress: Progress) -> None:
            job.progress = progress
            if job.stopping:  # it may have begun to compile
                self.stop([job])

        outcome = worker.run(job.request, report, lambda: job.stopping)
        with self._changed:
            job.outcome = job.outcome or outcome
            self._running.discard(job)
            self._changed.notify_all()


def _call_later(seconds: float, function: Callable[[], None]) -> None:
    timer = Timer(seconds, function)
    timer.daemon = True
    timer.start()
