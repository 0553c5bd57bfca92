"""How messages about a file quote what is in it."""

from collections.abc import Iterable

LONGEST_QUOTE = 40
MOST_LISTED = 6


def quoted(text: str) -> str:
    one_line = " ".join(text.split())
    return f"'{one_line}'" if len(one_line) <= LONGEST_QUOTE else f"'{one_line[: LONGEST_QUOTE - 1]}…'"


def listed(items: Iterable[str], most: int = MOST_LISTED) -> str:
    """`a, b and c`, without repeats, and cut short if there are many."""
    words = list(dict.fromkeys(items))
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def rows_named(numbers: Iterable[int]) -> str:
    """`row 3`, or `rows 3, 4 and 9`."""
    distinct = sorted(set(numbers))
    return f"row{'s' * (len(distinct) > 1)} {listed(map(str, distinct))}"
