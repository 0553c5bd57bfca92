"""Sets of orders as bit masks, and tables that have an entry for every set."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.physics.globe import Floats

Masks = NDArray[np.int64]


def members(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def submasks(mask: int) -> Masks:
    found = np.zeros(1, dtype=np.int64)
    for bit in members(mask):
        found = np.concatenate([found, found | 1 << bit])
    return found


def with_lowest(mask: int) -> Masks:
    """The subsets that hold the lowest member. Each partition of the set has exactly one of them."""
    lowest = mask & -mask
    return submasks(mask ^ lowest) | lowest


def sums(sizes: Sequence[float]) -> Floats:
    table = np.zeros(1)
    for size in sizes:
        table = np.concatenate([table, table + size])
    return table


def by_size(orders: int) -> Iterator[Masks]:
    """The sets of one order, then those of two, and so on."""
    sizes = sums([1] * orders)
    return (np.flatnonzero(sizes == size) for size in range(1, orders + 1))


class Partitions:
    """For each set, the lowest score of a partition into at most so many parts. It is infinite if there is none."""

    def __init__(self, scores: Floats, combine: np.ufunc, max_parts: int, check: Callable[[], None]) -> None:
        layers = [(masks, _parts(masks)) for masks in by_size(len(scores).bit_length() - 1)]
        self.tables = [np.where(np.arange(len(scores)) == 0, 0, np.inf)]
        for _ in range(min(max_parts, len(layers))):
            check()
            fewer, table = self.tables[-1], self.tables[-1].copy()
            for masks, parts in layers:  # reversing the parts gives their complements, but for the lowest member
                rest = fewer[parts[:, ::-1] & (masks - 1)[:, None] & masks[:, None]]
                table[masks] = np.minimum(table[masks], combine(scores[parts], rest).min(axis=1))
            if np.array_equal(table, fewer):
                break
            self.tables.append(table)

    def into(self, parts: int) -> Floats:
        return self.tables[min(parts, len(self.tables) - 1)]


def _parts(masks: Masks) -> NDArray[np.int32]:
    """`with_lowest` for each of these sets, which are of one size."""
    left = masks.astype(np.int32)[:, None]
    parts = left & -left
    while (left := left & (left - 1)).any():
        parts = np.hstack([parts, parts | left & -left])
    return parts


def leaving_out(scores: Floats) -> tuple[Masks, Floats]:
    """For each set, the fewest members to leave out so that the rest has a finite score, and the lowest such score."""
    orders = len(scores).bit_length() - 1
    counts, scores = np.where(np.isfinite(scores), 0, orders + 1), scores.copy()
    for bit in range(orders):
        (count_without, count), (score_without, score) = (
            table.reshape(-1, 2, 1 << bit).swapaxes(0, 1) for table in (counts, scores)
        )
        better = (count_without + 1 < count) | ((count_without + 1 == count) & (score_without < score))
        count[better], score[better] = count_without[better] + 1, score_without[better]
    return counts, scores
