"""Both ends of a worker process. It runs on loky, because multiprocessing would run the caller's script again."""

import atexit
import os
import signal
import sys
import threading
import time
import traceback
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from functools import cache
from multiprocessing import connection, resource_tracker
from typing import Any, cast

from engine.solver.budget import OnProgress, Progress, ShouldStop
from engine.studies.workers.requests import Outcome, Request, execute

CRASHED = "The process that was solving it ended unexpectedly. Try again."
POLL_S, PARENT_POLL_S = 0.02, 0.2
# Import nothing from the working directory, and do not take the compiler's memory for a leak.
_WORKER_ENVIRONMENT = {"PYTHONSAFEPATH": "1", "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}
_TRACKER_ENVIRONMENT = {"PYTHONSAFEPATH": "1", "PYTHONWARNINGS": "ignore:resource_tracker"}
_lock = threading.Lock()
_parent: Any = None  # in a worker: the connection for its progress
_stop: Any = None  # in a worker: a semaphore that the parent releases to stop the request


class Worker:
    """Starts on first use, and again after a crash. A crash fails all of an executor's jobs, so each has its own."""

    def __init__(self, niceness: int = 0) -> None:
        self._niceness, self._closed = niceness, False
        self._executor = self._child = self._stop = cast(Any, None)

    def run(self, request: Request, on_progress: OnProgress, should_stop: ShouldStop) -> Outcome:
        try:
            with _lock:
                if self._closed:
                    return Outcome()
                future = self._submit(request)
            while True:
                done = wait([future], POLL_S).done
                while self._child.poll():
                    on_progress(self._child.recv())
                if done:
                    return future.result()
                if should_stop():
                    self._stop.release()
        except Exception as error:
            self._kill()
            is_exiting = isinstance(error, RuntimeError) and "cannot schedule new futures" in str(error)
            if self._closed or is_exiting or should_stop():
                return Outcome()
            if not isinstance(error, BrokenExecutor | EOFError | ConnectionError):
                traceback.print_exc()
            return Outcome(error=CRASHED)

    def close(self) -> None:
        self._closed = True
        self._kill()

    def _submit(self, request: Request) -> Future[Outcome]:
        if self._executor and not connection.wait([self._child], 0):  # an idle worker sends nothing, unless it died
            while self._stop.acquire(False):  # meant for the last request
                pass
            return self._executor.submit(_execute, request)
        import loky  # here, so that commands without workers start sooner

        with suppress(ImportError, AttributeError):  # not public; loky then starts them itself
            _start_resource_trackers()
        if sys.platform != "win32":  # the child inherits this thread's mask, so Ctrl+C cannot interrupt its imports
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        context = loky.backend.get_context("loky")
        (self._child, parent), self._stop = context.Pipe(), context.Semaphore(0)
        with parent:
            set_up = {"initializer": _set_up, "initargs": (parent, self._stop, self._niceness)}
            self._executor = loky.ProcessPoolExecutor(1, context=context, env=_WORKER_ENVIRONMENT, **set_up)
            future = self._executor.submit(_execute, request)
        # loky awaits the job in a private hook of `threading`. The latest hook runs first, and loky adds one each time.
        getattr(threading, "_register_atexit", atexit.register)(self.close)
        return future

    def _kill(self) -> None:
        with _lock:
            if self._executor:
                self._executor.shutdown(wait=False, kill_workers=True)
            self._executor = self._child = self._stop = None


@cache
def _start_resource_trackers() -> None:
    """These processes free the semaphores of a killed parent. Left to loky, they would also warn about doing so."""
    from loky.backend.resource_tracker import ensure_running

    earlier = {name: os.environ[name] for name in _TRACKER_ENVIRONMENT if name in os.environ}
    os.environ.update(_TRACKER_ENVIRONMENT)
    try:
        ensure_running()
        if sys.platform != "win32":
            resource_tracker.ensure_running()
    finally:
        for name in _TRACKER_ENVIRONMENT:
            del os.environ[name]
        os.environ.update(earlier)


def _set_up(parent: Any, stop: Any, niceness: int) -> None:
    import psutil

    global _parent, _stop
    _parent, _stop = parent, stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl+C
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if niceness:
        with suppress(psutil.Error):
            process = psutil.Process()
            process.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS if psutil.WINDOWS else process.nice() + niceness)


def _end_with_parent() -> None:
    """The connection closes even if the parent is killed. On Windows, a blocking read can deadlock loading BLAS."""
    with suppress(OSError):
        while not _parent.poll():
            time.sleep(PARENT_POLL_S)
    os._exit(0)


def _execute(request: Request) -> Outcome:
    stopped = threading.Event()

    def report(progress: Progress) -> None:
        with suppress(OSError):  # the parent has ended
            _parent.send(progress)

    def should_stop() -> bool:
        if _stop.acquire(False):
            stopped.set()
        return stopped.is_set()

    return execute(request, report, should_stop)
