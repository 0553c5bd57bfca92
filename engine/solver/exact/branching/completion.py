"""Bounds on the rest of a tour, for every set of orders still to be served, by dynamic programming (Held and Karp).

They leave out the battery, the goods collected and the score of missed windows, and let a site be used again.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.physics.globe import Floats
from engine.solver.exact.branching.goal import Rates
from engine.solver.exact.branching.halts import Halt
from engine.solver.exact.branching.subsets import Masks, by_size
from engine.solver.exact.instance import SLACK

BASE = 0  # the node at which a tour starts and ends
CELLS_AT_ONCE = 1 << 20


class Rest(NamedTuple):
    """Each figure is the best of any way to finish, so they need not belong to the same way."""

    score: Floats  # without that of time
    total: Floats  # with the score of the time driven and worked
    minutes: Floats  # without waiting
    finish: Floats  # however early the rest starts
    latest: Floats  # the last time at which it can start


def shortest_via(lengths: Floats, nodes: Iterable[int]) -> Floats:
    """With a matrix of distances or times, the direct way need not be the shortest (Floyd and Warshall)."""
    for node in nodes:
        lengths = np.minimum(lengths, lengths[:, node, None] + lengths[node])
    return lengths


class Completion:
    """`leaving` has a row for each set of orders, and a column for the node that the vehicle leaves."""

    def __init__(
        self,
        halts: Sequence[Halt],
        km: Floats,
        minutes: Floats,
        rates: Rates,
        kg: Floats,
        hours: tuple[float, float],
        check: Callable[[], None],
    ) -> None:
        self._per_min, nodes = rates.per_min, len(km)
        self.nodes = np.array([halt.node for halt in halts], dtype=np.int64)
        self.orders = np.array([halt.orders for halt in halts], dtype=np.int64)
        figures = np.array([(halt.score, halt.minutes, halt.done, halt.latest) for halt in halts]).reshape(-1, 4)
        self._score, self._minutes, self._done, self._latest = figures.T
        self._earliest = np.full(nodes, np.inf)  # departure from each node
        np.minimum.at(self._earliest, self.nodes, self._done)
        self._earliest[BASE] = hours[0]

        self.leaving = rest = _impossible(len(kg), nodes)
        rest.score[0], rest.minutes[0], rest.finish[0] = rates.per_km * km[:, BASE], minutes[:, BASE], hours[0]
        rest.total[0], rest.latest[0] = rest.score[0] + rates.per_min * minutes[:, BASE], hours[1] - minutes[:, BASE]
        for layer in by_size(len(kg).bit_length() - 1):
            for masks in np.array_split(layer, 1 + len(layer) * max(len(halts), nodes**2) // CELLS_AT_ONCE):
                check()
                self._fill(masks, km * (rates.per_km + rates.per_kg_km * kg[masks])[:, None, None], minutes)

    def arriving(self, masks: Masks) -> tuple[Masks, Masks, Rest]:
        """Each halt that can come next for one of the sets: the set's position, the halt's, and the rest with it."""
        rows, halts = np.nonzero(self.orders & ~masks[:, None] == 0)
        left, nodes = masks[rows] ^ self.orders[halts], self.nodes[halts]
        in_time = self._done[halts] <= self.leaving.latest[left, nodes] + SLACK
        rows, halts, after = rows[in_time], halts[in_time], (left[in_time], nodes[in_time])
        score, total, minutes, finish, latest = (table[after] for table in self.leaving)
        own_score, own_minutes = self._score[halts], self._minutes[halts]
        rest = Rest(
            own_score + score,
            own_score + self._per_min * own_minutes + total,
            own_minutes + minutes,
            np.maximum(self._done[halts] + minutes, finish),
            np.minimum(self._latest[halts], latest - own_minutes),
        )
        return rows, halts, rest

    def _fill(self, masks: Masks, driving: Floats, minutes: Floats) -> None:
        """A halt without orders finds its own set still impossible, so it counts only through `shortest_via`."""
        rows, halts, through = self.arriving(masks)
        at = _impossible(len(masks), len(minutes))
        for table, values in zip(at, through, strict=True):
            (np.maximum if table is at.latest else np.minimum).at(table, (rows, self.nodes[halts]), values)
        latest = at.latest[:, None] - minutes
        allowed = (self._earliest[:, None] <= latest + SLACK) & ~np.eye(len(minutes), dtype=bool)
        self.leaving.latest[masks] = latest.max(axis=2, where=allowed, initial=-np.inf)
        legs = (driving, driving + self._per_min * minutes, minutes, np.zeros_like(minutes))
        for table, after, leg in zip(self.leaving, at, legs, strict=False):
            table[masks] = (after[:, None] + leg).min(axis=2, where=allowed, initial=np.inf)


def _impossible(sets: int, nodes: int) -> Rest:
    return Rest(*(np.full((sets, nodes), value) for value in (np.inf, np.inf, np.inf, np.inf, -np.inf)))
