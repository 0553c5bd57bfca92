"""End a command with a plain message and the right exit code."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from engine.cli.terminal import tell
from engine.ledger.books import AuditError
from engine.model.errors import InputError

FAULT_FOUND, BAD_INPUT = 1, 2


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, AuditError) as error:
        tell(f"Error: {error}", style="red")
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAULT_FOUND) from None
