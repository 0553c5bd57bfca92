"""Write to the terminal. Text from users' files is shown as it is, never obeyed as markup or escape codes."""

import re
import sys
from collections.abc import Iterable

from rich.console import Console

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
UNWRAPPED_WIDTH = 200


def harmless(text: str) -> str:
    """With control characters spelled out, as `\\x1b`."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def console(stderr: bool = False) -> Console:
    """A pipe has no width, and tables in it are not squeezed to one."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else UNWRAPPED_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def say(text: str = "", style: str | None = None) -> None:
    console().print(harmless(text), style=style, soft_wrap=True)


def tell(text: str, style: str | None = None) -> None:
    """On stderr, so that it stays out of piped results."""
    console(stderr=True).print(harmless(text), style=style, soft_wrap=True)


def tell_each(label: str, sentences: Iterable[str]) -> None:
    for sentence in dict.fromkeys(sentences):
        tell(f"{label}: {sentence}")


def write_data(text: str) -> None:
    """Exactly, and in UTF-8 whatever the locale, unless a person is looking."""
    if sys.stdout.isatty():
        sys.stdout.write(harmless(text))
    else:
        sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()
