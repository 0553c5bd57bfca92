"""Put an export on disk."""

from pathlib import Path
from uuid import uuid4

from engine.model.errors import InputError


def write_export(path: Path, contents: bytes) -> None:
    """Whole or not at all, so that a failure leaves any earlier file as it was."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(contents)
            return
        draft = path.resolve().with_name(f".{uuid4().hex}.tmp")
        try:
            draft.write_bytes(contents)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
