"""The folders of machine code: the user's cache, and the code that was compiled while installing.

Each entry point has a folder of its own, named after its fingerprint. It holds numba's files and their checksum, which
is written last. Without it, damaged machine code would be run.
"""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from engine.model.disk import try_writing_in

INSTALLED = Path(__file__).resolve().with_name("precompiled")
CHECKSUM = "checksum"
LOCK_TIMEOUT_S = 900  # the process that holds the lock may have been suspended
UNUSED_S = 30 * 24 * 3600  # after this long, a folder is deleted
_OUR_FOLDERS = re.compile(r"\w+(-\w+)?-[0-9a-f]{16,20}")


def user_cache() -> Path:
    return Path(os.environ.get("LASTLEG_CACHE") or user_cache_path("lastleg")).absolute() / "compiled"


def uses_installed() -> bool:
    return os.environ.get("LASTLEG_PRECOMPILED") != "0"


def intact_folders(name: str) -> Iterator[Path]:
    roots = (user_cache(), INSTALLED) if uses_installed() else (user_cache(),)
    return (root / name for root in roots if is_intact(root / name))


def is_intact(folder: Path) -> bool:
    try:
        return (folder / CHECKSUM).read_bytes() == _checksum(folder)
    except OSError:
        return False


def write_checksum(folder: Path) -> None:
    with suppress(OSError):  # the disk is full, and the next run compiles again
        (folder / CHECKSUM).write_bytes(_checksum(folder))


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256(folder.name.encode())
    for file in sorted(folder.glob("*.nb[ci]")):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest().encode()


def is_writable() -> bool:
    """Whether the user's cache can take new code. Creates its folder."""
    root = user_cache()
    try:
        if root.is_file():
            root.replace(root.with_suffix(".damaged"))  # kept, as LASTLEG_CACHE may name a folder with other files
        root.mkdir(parents=True, exist_ok=True)
        try_writing_in(root)
    except OSError:
        return False
    return True


@contextmanager
def locked(name: str, timeout_s: float = LOCK_TIMEOUT_S) -> Iterator[Path | None]:
    """The entry's folder in the user's cache, for this process alone to write. None if it cannot be had."""
    from filelock import FileLock  # here, so that a start with a filled cache does not wait for it

    with ExitStack() as stack:
        folder = None
        with suppress(OSError, NotImplementedError):  # a timeout is an OSError; some file systems have no locks
            if is_writable():
                lock = _lock_file(name)
                if lock.is_dir():
                    shutil.rmtree(lock)
                stack.enter_context(FileLock(lock, timeout=timeout_s))
                folder = user_cache() / name
        yield folder


def _lock_file(name: str) -> Path:
    return user_cache() / f"{name}.lock"


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def mark_used(folder: Path) -> None:
    with suppress(OSError):  # it is read-only
        os.utime(folder)


def prune() -> None:
    """Delete the code that has long gone unused. Age is the only test, as other versions may share the cache."""
    with suppress(OSError):
        for folder in list(filter(_is_unused, user_cache().iterdir())):
            with locked(folder.name, timeout_s=0) as is_ours, suppress(OSError):
                if is_ours and _is_unused(folder):  # another process may have compiled it again meanwhile
                    remove(folder)
                    remove(_lock_file(folder.name))


def _is_unused(folder: Path) -> bool:
    with suppress(OSError):  # another process has just deleted it
        return bool(_OUR_FOLDERS.fullmatch(folder.name)) and folder.stat().st_mtime < time.time() - UNUSED_S
    return False


def copy(folder: Path, root: Path) -> None:
    """Copy an entry's folder into `root`, without its permissions: an installation may be read-only."""
    target = root / folder.name
    remove(target)
    target.mkdir(parents=True)
    for file in (*folder.glob("*.nb[ci]"), folder / CHECKSUM):
        shutil.copyfile(file, target / file.name)


def restore(installed: Path) -> None:
    """Fill or repair the user's cache from the installation, so that the code outlives a reinstall."""
    with locked(installed.name, timeout_s=0) as folder, suppress(OSError):
        if folder and not is_intact(folder):
            copy(installed, folder.parent)
            prune()


def export(names: Collection[str], root: Path) -> None:
    """Make `root` hold the code of these entry points, and no earlier code."""
    for name in names:
        with locked(name):  # two exports that waited for the same compiler arrive here together
            if not is_intact(root / name):
                if not (folder := next(intact_folders(name), None)):
                    raise FileNotFoundError(f"{name} could not be saved in {user_cache()}.")
                copy(folder, root)
    for checksum in list(root.glob(f"*/{CHECKSUM}")):
        if checksum.parent.name not in names:
            remove(checksum.parent)
