"""Processes that share nothing with this one: not its memory, and not the libraries that it has loaded."""

import compileall
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context
from typing import Any, TypeVar

Result = TypeVar("Result")

LASTLEG = (sys.executable, "-c", "from dashboard.launch import main; main()")  # as the installed command does


def separate_pool(workers: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(workers, mp_context=get_context("spawn"))


def in_new_process(function: Callable[..., Result], *arguments: Any) -> Result:
    with separate_pool(1) as pool:
        return pool.submit(function, *arguments).result()


def compile_bytecode() -> None:
    """As pip does on installing. Without it, a checkout may compile its Python anew at every start."""
    for package in ("dashboard", "engine"):
        compileall.compile_dir(str(files(package)), quiet=1)


def compile_searches(modes: list[str]) -> None:
    """So that no timed run compiles. In another process, since a child's peak memory starts from its parent's."""
    in_new_process(_warm_up, modes)


def _warm_up(modes: list[str]) -> None:
    from engine.modes.registry import mode_named
    from engine.modes.solving import warm_up

    for mode in modes:
        warm_up(mode_named(mode))
