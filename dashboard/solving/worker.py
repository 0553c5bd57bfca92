"""A worker process. It reads pickled requests from its input, and writes progress and outcomes to its output."""

import os
import pickle
import signal
import sys
import traceback
from dataclasses import dataclass, field
from queue import SimpleQueue
from threading import Event, Thread
from typing import IO

from engine import InputError, Plan, Scenario
from engine.modes.options import Options
from engine.modes.solving import warm_up
from engine.search.budget import OnProgress
from engine.studies.entries import Entry

STOP = "stop"


@dataclass(frozen=True)
class Request:
    entry: Entry
    scenario: Scenario | None = None  # without one, the entry's search is only compiled or loaded
    options: Options = field(default_factory=Options)


@dataclass(frozen=True)
class Outcome:
    plan: Plan | None = None
    error: str | None = None


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, whose end is ours too
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not garble the replies
    inbox: SimpleQueue[tuple[Request, Event]] = SimpleQueue()
    Thread(target=_listen, args=(inbox,), daemon=True).start()

    def reply(message: object) -> None:
        try:
            send(replies, message)
        except OSError:
            os._exit(0)

    while True:
        request, stop = inbox.get()
        reply(_carry_out(request, reply, stop))


def _listen(inbox: SimpleQueue[tuple[Request, Event]]) -> None:
    """The input closes however the server ends, even by a kill, and then the worker ends at once."""
    stop = Event()
    try:
        while True:
            message = pickle.load(sys.stdin.buffer)
            if message == STOP:
                stop.set()
            else:
                stop = Event()
                inbox.put((message, stop))
    finally:
        os._exit(0)


def _carry_out(request: Request, on_progress: OnProgress, stop: Event) -> Outcome:
    try:
        if request.scenario is None:
            warm_up(request.entry.mode, on_progress)
            return Outcome()
        return Outcome(plan=request.entry.solve(request.scenario, request.options, on_progress, stop.is_set))
    except InputError as error:
        return Outcome(error=str(error))
    except MemoryError:
        return Outcome(error="The computer ran out of memory. Try fewer places.")
    except Exception:
        traceback.print_exc()
        return Outcome(error="The solve failed through a fault in Lastleg. The terminal that runs it has the details.")
