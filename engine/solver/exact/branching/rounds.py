"""The ways in which one robot can serve a set of orders from its stop, in one trip or in several."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.model.plan import Tour, Visit
from engine.solver.exact.branching.completion import BASE, Completion, shortest_via
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.halts import Handover, Windows
from engine.solver.exact.branching.spans import Harm, Span, State, shifted, undominated, until, within
from engine.solver.exact.branching.subsets import members, sums
from engine.solver.exact.branching.tree import Step
from engine.solver.exact.instance import SLACK, Instance

Trips = tuple[tuple[int, ...], ...]
RIVALS_PER_STEP = 16


class Work(NamedTuple):
    """A robot that is dropped between `first` and `last` is back `minutes` later, but not before `back`.

    Without a span, each figure is only a bound on those of the real ways.
    """

    score: float
    kwh: float
    minutes: float
    back: float
    last: float
    first: float = 0
    span: Span | None = None
    trips: Trips = ()


class _Label(NamedTuple):
    span: Span  # it begins when the robot is dropped
    trips: Trips
    collected_kg: float  # on the latest trip


class Rounds:
    """Order i is at node i + 1. The ways are worked out only for the sets that the search asks about."""

    def __init__(self, instance: Instance, goal: Goal, stop: int, hours: tuple[float, float], check: Step) -> None:
        """`hours` are the earliest time at which a robot can set out, and the latest at which it can be back."""
        self.instance, self.stop, self.hours, self.windows = instance, stop, hours, Windows(instance, goal)
        self._robot, self._rates = instance.settings.robot, goal.rates(instance, instance.helper)
        self._km, self._minutes = instance.matrices(instance.helper, [stop, *instance.orders])
        self._kg = sums(instance.kg).tolist()
        shortest = shortest_via(np.array(self._km), range(len(self._km)))
        self._halts = {
            order: self.windows.halt(order + 1, [Handover(order, instance.helper_service[order])])
            for order in instance.orders
            if self._may_serve(order, shortest[BASE, order + 1], shortest[order + 1, BASE])
        }
        km, minutes = (shortest_via(np.array(lengths), [BASE]) for lengths in (self._km, self._minutes))
        no_load = np.zeros(len(self._kg))
        rest = Completion(list(self._halts.values()), km, minutes, self._rates, no_load, hours, check).leaving
        score, _, self.minutes, finish, self.last = (table[:, BASE] for table in rest)
        kg_km = shortest[BASE, 1:] * instance.kg + shortest[1:, BASE] * instance.pickup_kg
        self.score = score + sums((self._rates.per_kg_km * np.nan_to_num(kg_km)).tolist())
        self.back = np.maximum(finish, hours[0] + self.minutes)
        self._labels: dict[tuple[int, int, int], list[_Label]] = {}
        self._ways: dict[int, list[Work]] = {}
        self._bounds: dict[int, Work | None] = {}
        self._cutoff = self._width = math.inf
        self._cut_at = self._narrowed_to = math.inf  # the limits that have removed labels so far

    def restrict(self, cutoff: float, width: float) -> None:
        """From now on, only ways below the cutoff matter. A finite width limits the labels of each state."""
        if cutoff > self._cut_at or width > self._narrowed_to:
            self._labels, self._ways, self._bounds = {}, {}, {}
            self._cut_at = self._narrowed_to = math.inf
        self._cutoff, self._width = cutoff, width

    def _may_serve(self, order: int, out_km: float, back_km: float) -> bool:
        instance, robot, van = self.instance, self._robot, self.instance.settings.ev
        kg, pickup_kg, customer = instance.kg[order], instance.pickup_kg[order], instance.places[order]
        return (
            instance.ctx.helper_may_serve(customer)
            and self._km[BASE][order + 1] <= robot.radius_km + SLACK
            and max(kg, pickup_kg) <= min(robot.capacity_kg, van.capacity_kg - robot.mass_kg) + SLACK
            and customer.parcels <= van.capacity_parcels
            and self._kwh(out_km, kg) + self._kwh(back_km, pickup_kg) <= robot.usable_kwh + SLACK
        )

    def bound(self, orders: int) -> Work | None:
        """The best figures of any way, or None if there is no way. They tighten once `ways` has been asked."""
        if orders not in self._bounds:
            score, minutes, back, last = (one.item(orders) for one in (self.score, self.minutes, self.back, self.last))
            self._bounds[orders] = Work(score, 0, minutes, back, last) if minutes < math.inf else None
        return self._bounds[orders]

    def ways(self, orders: int, step: Step) -> list[Work]:
        if orders not in self._ways:
            self._ways[orders] = ways = list(map(_work, self._labels_at(BASE, orders, 0, step)))
            self._bounds[orders] = None
            if ways:
                score, kwh, minutes, back, last = zip(*(way[:5] for way in ways), strict=True)
                self._bounds[orders] = Work(min(score), min(kwh), min(minutes), min(back), max(last))
        return self._ways[orders]

    def _labels_at(self, node: int, done: int, aboard: int, step: Step) -> list[_Label]:
        """The undominated labels at a node, with the orders that are done and those still aboard."""
        if (key := (node, done, aboard)) not in self._labels:
            found = self._at_stop(done, step) if node == BASE else self._at_door(node - 1, done, aboard, step)
            self._labels[key] = self._without_dominated(list(found), done, step)
        return self._labels[key]

    def _at_stop(self, done: int, step: Step) -> Iterator[_Label]:
        if not done:
            first, last = (State(begin, begin, 0) for begin in self.hours)
            yield _Label((first, last), (), 0)
        for order in members(done):
            for label in self._labels_at(order + 1, done, 0, step):
                if (span := self._driven(label.span, order + 1, BASE, label.collected_kg)) is not None:
                    yield label._replace(span=span)

    def _at_door(self, order: int, done: int, aboard: int, step: Step) -> Iterator[_Label]:
        before, carried = done ^ 1 << order, aboard | 1 << order
        if self._kg[carried] > self._robot.capacity_kg + SLACK:
            return
        for origin in (BASE, *(other + 1 for other in members(before))):
            for span, trips, collected_kg in self._labels_at(origin, before, 0 if origin == BASE else carried, step):
                if origin == BASE:
                    loading = self._robot.service_min_per_kg * (collected_kg + self._kg[carried]) if trips else 0
                    span, trips, collected_kg = shifted(span, loading, 0, 0), (*trips, ()), 0
                arriving = self._driven(span, origin, order + 1, self._kg[carried] + collected_kg)
                collected_kg += self.instance.pickup_kg[order]
                for leaving in self.windows.visit(arriving, self._halts[order]) if arriving else ():
                    yield _Label(leaving, (*trips[:-1], (*trips[-1], order)), collected_kg)

    def _driven(self, span: Span, origin: int, target: int, kg: float) -> Span | None:
        km, rates = self._km[origin][target], self._rates
        span = shifted(
            span, self._minutes[origin][target], km * (rates.per_km + rates.per_kg_km * kg), self._kwh(km, kg)
        )
        fits = kg <= self._robot.capacity_kg + SLACK and span[0].kwh <= self._robot.usable_kwh + SLACK
        return until(span, self.hours[1]) if fits else None

    def _kwh(self, km: float, kg: float) -> float:
        return km * (self._robot.use_per_km + self._robot.use_per_km_kg * kg)

    def _without_dominated(self, labels: list[_Label], done: int, step: Step) -> list[_Label]:
        # A van that waits for its robots passes on the time that they gain to the orders of its later stops.
        later = self.instance.orders if self.instance.settings.ev.wait_for_robots else self._halts
        others = [order for order in later if not done >> order & 1]
        kept: list[tuple[_Label, Harm]] = []
        for label in sorted(labels, key=lambda one: (min(end.score for end in one.span), one.span[0].clock)):
            if len(kept) >= self._width:
                self._narrowed_to = min(self._narrowed_to, self._width)
                # The best ways of two jobs may need different departures, so each also keeps one for the earliest.
                if any(rival.span[0].begin == self.hours[0] for rival, _ in kept):
                    break
                if label.span[0].begin > self.hours[0]:
                    continue
            span = within(label.span, *(end.score - self._cutoff for end in label.span))
            if span is not label.span:
                self._cut_at = min(self._cut_at, self._cutoff)
            for number, (rival, harm) in enumerate(kept):
                if not span:
                    break
                if number % RIVALS_PER_STEP == 0:
                    step()
                if rival.collected_kg == label.collected_kg:
                    span = undominated(span, rival.span, harm)
            if span:
                kept.append((label._replace(span=span), Harm(self.windows.earliness_per_min(others, span[0].clock))))
        return [label for label, _ in kept]

    def tours(self, trips: Trips, name: str, carrier: str, dropped: float) -> list[Tour]:
        instance, clock, tours = self.instance, dropped, list[Tour]()
        stop = instance.places[self.stop].id
        for before, trip in zip(((), *trips), trips, strict=False):
            if before:
                handled_kg = sum(instance.pickup_kg[order] for order in before) + sum(instance.kg[one] for one in trip)
                clock += self._robot.service_min_per_kg * handled_kg
            visits, node = [Visit(place=stop, arrive=clock, start=clock, depart=clock)], BASE
            for order in trip:
                arrive, id = clock + self._minutes[node][order + 1], instance.places[order].id
                start = self.windows.start(order, arrive)
                clock, node = start + instance.helper_service[order], order + 1
                visits.append(Visit(place=id, arrive=arrive, start=start, depart=clock, serves=(id,)))
            clock += self._minutes[node][BASE]
            visits.append(Visit(place=stop, arrive=clock, start=clock, depart=clock))
            tours.append(Tour(vehicle=name, type="robot", carrier=carrier, visits=tuple(visits)))
        return tours


def _work(label: _Label) -> Work:
    first, last = label.span
    figures = min(first.score, last.score), first.kwh, last.clock - last.begin, first.clock
    return Work(*figures, last=last.begin, first=first.begin, span=label.span, trips=label.trips)
