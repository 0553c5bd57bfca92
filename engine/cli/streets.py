"""The commands for streets."""

from collections.abc import Callable

COMMANDS: dict[str, Callable[..., None]] = {}
