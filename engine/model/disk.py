"""Read and write whole files. What fails raises InputError, naming the file and the cause."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from engine.model.errors import InputError

_ENGINE = Path(__file__).resolve().parent.parent
# A wheel holds the samples and presets inside the package; a checkout holds them beside it.
DATA_FOLDER = (_ENGINE if (_ENGINE / "data").is_dir() else _ENGINE.parent) / "data"


def read_whole(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def write_whole(path: str | os.PathLike[str], contents: str | bytes) -> None:
    """Whole or not at all, so that a failure leaves any earlier file as it was. Text goes out as it is, in UTF-8."""
    target, data = Path(path), contents.encode() if isinstance(contents, str) else contents
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            target.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(target)), data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid4().hex}.tmp")
    try:
        draft.write_bytes(data)
        with suppress(OSError):  # there may be no earlier file, or no permissions on this disk
            shutil.copymode(target, draft)  # a customer list that was private stays so
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
