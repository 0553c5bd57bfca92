"""Functions that Python calls in compiled form. Their machine code is loaded from disk, or compiled and saved."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock
from typing import Any, NoReturn, cast

import numba
import numpy as np

from engine.model.gc_pause import gc_paused
from engine.solver.jit import cache
from engine.solver.jit.backend import Backend, chosen_backend
from engine.solver.jit.decorators import register_kernels
from engine.solver.jit.fingerprint import fingerprint
from engine.solver.jit.loading import without_compiler_tables

_lock = Lock()  # numba's settings and the list of unregistered kernels are global
loaded_names: set[str] = set()  # the folders of the code that this process has loaded or compiled


@dataclass
class _Overload:
    """An entry point for one signature."""

    function: Callable[..., None]
    signature: tuple[Any, ...]
    name: str  # of its folder
    dispatcher: Any = None  # owns the machine code
    code: Callable[..., None] | None = None


@dataclass
class EntryPoint:
    function: Callable[..., None]
    overloads: dict[Hashable, _Overload] = field(default_factory=dict)

    def overload(self, arguments: tuple[Any, ...]) -> _Overload:
        if (layout := _layout(arguments)) not in self.overloads:
            self.overloads.setdefault(layout, self._with_signature(tuple(map(numba.typeof, arguments))))
        return self.overloads[layout]

    def _with_signature(self, signature: tuple[Any, ...]) -> _Overload:
        """Layouts may differ where types do not: an array of one row is contiguous both ways."""
        if known := next((each for each in list(self.overloads.values()) if each.signature == signature), None):
            return known
        function = self.function
        variant = Path(function.__code__.co_filename).parent.name
        name = f"{variant}-{function.__name__.strip('_')}-{fingerprint(function, signature)}"
        return _Overload(function, signature, name)


def entry_point(function: Callable[..., None]) -> EntryPoint:
    return EntryPoint(function)


def is_compiled(entry: EntryPoint, *arguments: Any) -> bool:
    """Whether the code for these types of argument is loaded or on disk."""
    overload = entry.overload(arguments)
    return bool(overload.code or any(cache.intact_folders(overload.name)))


def compile_for(entry: EntryPoint, *arguments: Any) -> Callable[..., None]:
    """Load or compile the code for these types of argument. Calling it skips numba's slow check of the types."""
    overload = entry.overload(arguments)
    if not overload.code:
        with _lock, gc_paused():
            if not overload.code and not _load(overload):
                with cache.locked(overload.name) as folder:
                    if not _load(overload):  # another process may have compiled it meanwhile
                        _compile(overload, folder)
                        cache.prune()
            loaded_names.add(overload.name)
    return cast(Callable[..., None], overload.code)


def _layout(value: Any) -> Hashable:
    """All that decides a value's numba type. Asking numba itself takes longer than a small search."""
    if isinstance(value, tuple):
        return type(value), *map(_layout, value)
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable, flags.aligned
    return value.dtype if isinstance(value, np.generic) else cast(Hashable, type(value))


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise LookupError("The folder does not hold this code.")


_LOADER = Backend(_refuse, {}, {"pipeline_class": _refuse})


def _load(overload: _Overload) -> bool:
    for folder in cache.intact_folders(overload.name):
        cache.mark_used(folder)
        with suppress(Exception):  # unpickling can raise anything, and the code is then compiled again
            overload.dispatcher = _caching_dispatcher(_LOADER, overload.function, folder)
            with without_compiler_tables(overload.dispatcher):
                overload.code = overload.dispatcher.compile(overload.signature)
        if overload.code:
            if folder.parent == cache.INSTALLED:
                cache.restore(folder)
            return True
    return False


def _compile(overload: _Overload, folder: Path | None) -> None:
    backend, caching = chosen_backend(), None
    register_kernels(backend)
    if folder:
        with suppress(Exception):  # the folder cannot be replaced, or this numba does not take our locator
            cache.remove(folder)
            folder.mkdir()
            caching = _caching_dispatcher(backend, overload.function, folder)
    overload.dispatcher = caching or backend.njit(overload.function)
    with suppress(OSError):  # from saving the code, which stays in memory
        overload.dispatcher.compile(overload.signature)
        if folder and caching:
            cache.write_checksum(folder)
    overload.code = overload.dispatcher.compile(overload.signature)


class Locator:
    """Tells numba's cache which folder to use, through its setting NUMBA_CACHE_LOCATOR_CLASSES."""

    next_folder: Path

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @classmethod
    def from_function(cls, function: Any, file: str) -> "Locator":
        return cls(cls.next_folder)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        """It exists."""

    def get_source_stamp(self) -> int:
        return 0  # the folder's name already depends on the source

    def get_disambiguator(self) -> str:
        return "0"  # numba's default is the line number, which a new comment would change


def _caching_dispatcher(backend: Backend, function: Callable[..., None], folder: Path) -> Any:
    usual, Locator.next_folder = numba.config.CACHE_LOCATOR_CLASSES, folder
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        dispatcher = backend.njit(function, cache=True)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    if Path(dispatcher.stats.cache_path) != folder:
        raise LookupError("numba chose a folder of its own, where it would miss edits to kernels.")
    return dispatcher
