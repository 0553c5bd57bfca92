"""The day's open orders, oldest first. The dispatcher only sees those that have been placed by a given time."""

from bisect import bisect_right

from engine.model.place import Place
from engine.model.scenario import Scenario

EPS = 1e-9


def _placed(order: Place) -> float:
    return order.ordered_at or 0.0


class OrderQueue:
    def __init__(self, scenario: Scenario, orders: list[Place]) -> None:
        self._scenario = scenario
        self._open = sorted(orders, key=_placed)
        self._all = list(self._open)

    def __len__(self) -> int:
        return len(self._open)

    @property
    def next_placed(self) -> float:
        """When the oldest open order is placed. There is nothing to decide before that."""
        return _placed(self._open[0])

    def waiting(self, now: float) -> list[Place]:
        return self._open[: bisect_right(self._open, now + EPS, key=_placed)]

    def placed_by(self, now: float) -> list[Place]:
        """Including the orders that are no longer open."""
        return self._all[: bisect_right(self._all, now + EPS, key=_placed)]

    def oldest(self, now: float, lift_kg: float, room_kg: float, parcels: int) -> list[Place]:
        """The orders placed by `now`, oldest first, up to the first that does not fit. Returns need room too."""
        load = []
        for order in self.waiting(now):
            kg = self._scenario.weight_kg(order)
            lift_kg, room_kg, parcels = lift_kg - kg, room_kg - max(kg, order.pickup_kg), parcels - order.parcels
            if min(lift_kg, room_kg, parcels) < -EPS:
                break
            load.append(order)
        return load

    def remove(self, ids: set[str]) -> None:
        self._open = [order for order in self._open if order.id not in ids]
