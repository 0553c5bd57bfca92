"""Spare the garbage collector work that makes millions of objects and frees few."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    was_on = gc.isenabled()
    if was_on:  # or else another thread has paused it, and may resume it at any moment
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
