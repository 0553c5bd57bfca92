"""Compile the searches that some modes need, side by side. Compiling holds the GIL, so each takes a process."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from importlib import import_module
from tempfile import TemporaryFile
from threading import Thread
from typing import IO, TYPE_CHECKING

import numpy as np

from engine.model.scenario import Scenario
from engine.modes.algorithms import ALGORITHMS
from engine.modes.options import usable_cores
from engine.modes.registry import MODES, Mode
from engine.solver.budget import OnProgress, Progress
from engine.travel.travel import Travel

if TYPE_CHECKING:
    from engine.solver.solver import Search

POLL_S = 0.1
_CHILD = f"import sys; from {__name__} import compile_in_child; compile_in_child(*sys.argv[1:])"


def ensure_compiled(
    modes: Iterable[Mode], algorithm: str = "alns", on_progress: OnProgress | None = None, cores: int | None = None
) -> None:
    """Load the modes' searches, after compiling those that are missing on up to `cores` cores, by default all.

    A mode that the algorithm does not solve gets ALNS. A search that another process is compiling is waited for.
    """
    names = _distinct_searches(modes, algorithm)
    searches = [_smallest_search(*each) for each in names]
    missing = [each for each, search in zip(names, searches, strict=True) if not search.is_compiled()]
    for mode in dict.fromkeys(mode for mode, _ in missing):
        if on_progress:
            on_progress(Progress(mode, "compiling"))
    processes = min(len(missing), cores or usable_cores(), usable_cores())
    if processes > 1:
        from engine.solver.jit import cache

        if cache.is_writable():  # otherwise their code could not reach this process
            with suppress(OSError):
                _compile_in_children(missing, processes)
    for search in searches:
        search.compile()  # also whatever a child failed to compile, so that its error is raised here


def _distinct_searches(modes: Iterable[Mode], algorithm: str) -> list[tuple[str, str]]:
    """A mode and an algorithm for each entry point. A genetic method ends with ALNS; the exact solver needs none."""
    chosen, searches = ALGORITHMS[algorithm], dict[tuple[str, str], tuple[str, str]]()
    for mode in modes:
        is_solved = mode.name in chosen.modes
        if is_solved and algorithm == "exact":
            continue
        for each in ("alns", algorithm) if is_solved else ("alns",):
            searches.setdefault((mode.solver, each), (mode.name, each))
    return list(searches.values())


def smallest_scenario() -> Scenario:
    places = [{"id": kind, "kind": kind, "x": x, "y": 0} for x, kind in enumerate(("depot", "customer"))]
    vehicles = [{"name": "Truck", "like": "truck"}]
    return Scenario.from_dict({"coordinates": "planar", "places": places, "vehicles": vehicles})


def _smallest_search(mode_name: str, algorithm: str) -> "Search":
    """A search for one order. Its machine code serves every scenario."""
    from engine.solver.jit import new_rng  # here, so that reading and auditing files does not wait for numba
    from engine.solver.routes.problem_data import ProblemData

    mode = MODES[mode_name]
    solver = mode.solver_class()(ProblemData(Travel(smallest_scenario()), mode.rules), new_rng(0))
    if not (module := ALGORITHMS[algorithm].genetic_module):
        return solver
    return import_module(module).configure(solver, np.random.default_rng(0), ("cost",))


def _compile_in_children(searches: Sequence[tuple[str, str]], processes: int) -> None:
    # multiprocessing would run the caller's script again in each child. -P keeps the working directory off the path.
    command = [sys.executable, "-P", "-c", _CHILD, str(os.getpid())]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    children: dict[subprocess.Popen[bytes], IO[bytes]] = {}
    with ExitStack() as stack:
        for search in searches:
            while sum(child.poll() is None for child in children) >= processes:
                time.sleep(POLL_S)
            output = stack.enter_context(TemporaryFile())
            child = subprocess.Popen(
                [*command, *search],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,  # a first Ctrl-C still wants a plan, and so the code
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
            )
            stack.enter_context(child)
            stack.callback(child.kill)
            children[child] = output
        while any(child.poll() is None for child in children):  # on Windows, Ctrl-C cannot interrupt `wait`
            time.sleep(POLL_S)
        for warning in dict.fromkeys(_text(output) for child, output in children.items() if child.returncode == 0):
            if warning:
                logging.getLogger(__name__).warning(warning)


def _text(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip()


def compile_in_child(parent: str, mode: str, algorithm: str) -> None:
    Thread(target=_exit_with_parent, args=(int(parent),), daemon=True).start()
    _smallest_search(mode, algorithm).compile()


def _exit_with_parent(parent: int) -> None:
    import psutil  # on Windows, `os.getppid` does not change when the parent ends

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(POLL_S)
    os._exit(1)
