"""Divide the orders among vehicles that go to doors. A set's tour is searched only if its bound leaves it a chance."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.model.plan import Tour
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.labelling import TourSearch
from engine.solver.exact.branching.subsets import Partitions, leaving_out, members, with_lowest
from engine.solver.exact.branching.tree import Branch, Incumbent, Key, Step
from engine.solver.exact.branching.vehicle import Found, Vehicle, tours_of
from engine.solver.exact.instance import Instance
from engine.solver.exact.plans import missed

FIRST_PLAN_WIDTH = 24


class Route(NamedTuple):
    search: TourSearch
    orders: int
    found: Found


class RouteSearch:
    """What is known of the tours. It is shared by all searches for one goal."""

    narrow_width = 100

    def __init__(self, instance: Instance, goal: Goal, check: Step) -> None:
        """`check` can end the filling of the tables, and the search for the first plan."""
        self.check = check
        self.instance, self.goal, self.all_orders = instance, goal, (1 << len(instance.orders)) - 1
        self.searches = [TourSearch(Vehicle(instance, goal, *kind), check) for kind in instance.door_vehicles()]
        self.counts = {one.vehicle.type: one.vehicle.type.settings.count for one in self.searches}
        self.vehicles, self.combine = sum(self.counts.values()), np.maximum if goal.is_finish else np.add
        self._per_served = missed(instance, 0, not instance.rules.to_doors)
        self.per_unserved = missed(instance, 1, 0) - self._per_served
        lowest = np.min([np.full(self.all_orders + 1, np.inf), *(one.bounds for one in self.searches)], axis=0)
        self._rest = list(map(leaving_out, Partitions(lowest, self.combine, self.vehicles, check).tables))

    def rest(self, used: int) -> tuple[np.ndarray, np.ndarray]:
        """Bounds on the unserved orders and the score of each set, once so many vehicles are used."""
        return self._rest[min(self.vehicles - used, len(self._rest) - 1)]

    def bound(self, orders: int) -> Key:
        unserved, score = (table.item(orders) for table in self.rest(0))
        return Key(self._per_served * orders.bit_count() + self.per_unserved * unserved, score)

    def spare(self, routes: tuple[Route, ...]) -> list[TourSearch]:
        used = Counter(route.search.vehicle.type for route in routes)
        return [one for one in self.searches if used[one.vehicle.type] < self.counts[one.vehicle.type]]

    def key(self, orders: int, routes: tuple[Route, ...]) -> Key:
        """The rank of a plan for these orders."""
        unserved = orders.bit_count() - sum(route.orders.bit_count() for route in routes)
        score = self.goal.combine(0, *(route.found.score for route in routes))
        return Key(self._per_served * orders.bit_count() + self.per_unserved * unserved, score)

    def roots(self, best: Incumbent, width: float, step: Step, orders: int | None = None) -> list[Branch]:
        orders = self.all_orders if orders is None else orders
        return [Branch(self.bound(orders), partial(_Tree(self, orders, best, width, step).divide, orders, ()))]

    def first_plan(self, best: Incumbent) -> None:
        """Add each order where it costs least."""
        routes: tuple[Route, ...] = ()
        for order in sorted(members(self.all_orders), key=lambda order: -self.instance.kg[order]):
            routes = min(self._plans_with(routes, 1 << order), key=partial(self.key, self.all_orders), default=routes)
        best.offer(self.key(self.all_orders, routes), partial(_tours, routes))

    def _plans_with(self, routes: tuple[Route, ...], order: int) -> Iterator[tuple[Route, ...]]:
        for number, orders in enumerate([*(route.orders | order for route in routes), order]):
            others = routes[:number] + routes[number + 1 :]
            cutoff = math.inf
            for search in sorted(self.spare(others), key=lambda one: one.bounds[orders]):
                if found := search.best(orders, cutoff, FIRST_PLAN_WIDTH, self.check):
                    cutoff = min(cutoff, found.score)
                    yield *others, Route(search, orders, found)


class _Tree:
    """Each level takes the first order that is left, and either chooses its route or leaves it unserved."""

    def __init__(self, known: RouteSearch, orders: int, best: Incumbent, width: float, step: Step) -> None:
        self.known, self.orders, self.best, self.width, self.step = known, orders, best, width, step
        self._seen: dict[tuple[object, ...], Key] = {}

    def divide(self, left: int, routes: tuple[Route, ...]) -> Iterator[Branch]:
        known, key = self.known, self._so_far(left, routes)
        if not left:
            self.best.offer(key, partial(_tours, routes))
            return
        state = left, *sorted(route.search.vehicle.type.group for route in routes)
        if state in self._seen and self._seen[state] <= key:
            return
        self._seen[state] = key
        yield self._branch(left & (left - 1), routes)
        for search in known.spare(routes):
            sets = with_lowest(left)
            unserved, rest = (table[left ^ sets] for table in known.rest(len(routes) + 1))
            missing = key.missed + known.per_unserved * unserved
            scores = known.combine(known.combine(key.score, search.bounds[sets]), rest)
            worth = scores < np.where(missing < self.best.key.missed, np.inf, self.best.key.score)
            for orders, *bound in zip(*(each[worth].tolist() for each in (sets, missing, scores)), strict=True):
                yield Branch(Key(*bound), partial(self._add_route, left, routes, search, orders))

    def _add_route(self, left: int, routes: tuple[Route, ...], search: TourSearch, orders: int) -> Iterator[Branch]:
        others = self._with_rest(self._so_far(left, routes), left ^ orders, len(routes) + 1)
        cutoff = self.best.cutoff(others.missed) - (0 if self.known.goal.is_finish else others.score)
        if found := search.best(orders, cutoff, self.width, self.step):
            yield self._branch(left ^ orders, (*routes, Route(search, orders, found)))

    def _branch(self, left: int, routes: tuple[Route, ...]) -> Branch:
        bound = self._with_rest(self._so_far(left, routes), left, len(routes))
        return Branch(bound, partial(self.divide, left, routes))

    def _so_far(self, left: int, routes: tuple[Route, ...]) -> Key:
        """The rank if the orders that are left were served for nothing."""
        key = self.known.key(self.orders, routes)
        return key._replace(missed=key.missed - self.known.per_unserved * left.bit_count())

    def _with_rest(self, key: Key, left: int, used: int) -> Key:
        unserved, score = (table.item(left) for table in self.known.rest(used))
        return Key(key.missed + self.known.per_unserved * unserved, self.known.goal.combine(key.score, score))


def _tours(routes: tuple[Route, ...]) -> list[Tour]:
    return tours_of((route.search.vehicle, route.found) for route in routes)
