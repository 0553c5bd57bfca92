"""The best tour of one vehicle for a given set of orders, by A* search over labels."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count
from operator import sub

import numpy as np

from engine.physics.globe import Floats
from engine.solver.exact.branching.completion import BASE, Completion, Rest, shortest_via
from engine.solver.exact.branching.halts import Halt
from engine.solver.exact.branching.spans import Span, between, undominated, until
from engine.solver.exact.branching.subsets import Masks, members, sums
from engine.solver.exact.branching.tree import Step, just_below
from engine.solver.exact.branching.vehicle import Found, Label, Vehicle
from engine.solver.exact.instance import SLACK

CACHED_SETS = 2048
DRONE_SHARES = (0.5, 1)


class TourSearch:
    """`bounds` has a lower bound on the score of each set of orders. A search raises it."""

    def __init__(self, vehicle: Vehicle, check: Step) -> None:
        self.vehicle = vehicle
        km, minutes = (shortest_via(lengths, vehicle.chargers) for lengths in (vehicle.km, vehicle.minutes))
        self._completion = Completion(vehicle.halts, km, minutes, vehicle.rates, vehicle.kg, vehicle.hours, check)
        self._mixed = {
            share: self._mixing_wages(share, km, minutes, check) for share in DRONE_SHARES if vehicle.paid_drones
        }
        self._next_halts = lru_cache(CACHED_SETS)(self._find_next_halts)
        self._soonest = self._soonest_handovers()
        self._due = (
            np.subtract(vehicle.windows.closes, self._soonest).tolist() if vehicle.windows.prices_lateness else []
        )
        self.bounds = self._first_bounds()
        self._found: dict[int, Found] = {}
        self._tried: dict[int, tuple[float, float]] = {}  # the width and the cutoff of the last search

    def _mixing_wages(self, share: float, km: Floats, minutes: Floats, check: Step) -> Floats:
        """A wage for the longer of two times is at least that for a mix of the truck's and the average drone's."""
        vehicle = self.vehicle
        per_flown_km = share * vehicle.wage_per_flown_km / vehicle.paid_drones
        halts = [
            halt._replace(score=halt.score + per_flown_km * sum(one.km for one in halt.handovers))
            for halt in vehicle.halts
        ]
        rates = vehicle.rates._replace(per_km=vehicle.rates.per_km - share * vehicle.wage_per_km)
        return Completion(halts, km, minutes, rates, vehicle.kg, vehicle.hours, check).leaving.total

    def best(self, orders: int, cutoff: float, width: float, step: Step) -> Found | None:
        """The best tour, if it is below the cutoff. A finite width limits the labels for each number of orders left."""
        if known := self._found.get(orders):
            cutoff = min(cutoff, just_below(known.score))
        tried_width, tried_cutoff = self._tried.get(orders, (0, -math.inf))
        if self.bounds[orders] < cutoff and (width > tried_width or cutoff > tried_cutoff):
            self.bounds[orders] = max(self.bounds[orders], self._search(orders, cutoff, width, step))
            self._tried[orders] = width, cutoff
        return self._found.get(orders)

    def _search(self, orders: int, cutoff: float, width: float, step: Step) -> float:
        """Record each better tour, and return a lower bound. An entry with a halt is extended only once it is due."""
        vehicle, numbers, skipped = self.vehicle, count(), math.inf
        heap: list[tuple[float, int, int, Label, Halt | None]] = []
        expanded: dict[tuple[int, int], list[Label]] = defaultdict(list)
        widths, best = Counter[int](), math.inf

        def push(bound: float, label: Label, halt: Halt | None = None) -> None:
            if bound < cutoff:
                left = label.remaining ^ halt.orders if halt else label.remaining
                heappush(heap, (bound, left.bit_count(), -next(numbers), label, halt))

        push(*self._bounded(vehicle.start(orders, vehicle.hours[0], vehicle.last_begin)))
        while heap and heap[0][0] < cutoff:
            bound, left, _, label, halt = heappop(heap)
            if widths[left] >= width:
                skipped = min(skipped, bound)
                continue
            step()
            if halt:
                for longer in vehicle.extend(label, halt):
                    own_bound, in_time = self._bounded(longer)
                    push(max(bound, own_bound), in_time)
            elif span := self._undominated(label, rivals := expanded[label.remaining, label.halt.node]):
                label = label._replace(span=span)
                rivals.append(label)
                widths[left] += 1
                for found in () if left else vehicle.finished(label, cutoff):
                    if found.score < cutoff:
                        self._found[orders], best, cutoff = found, found.score, just_below(found.score)
                for own_bound, next_halt in self._options(label, cutoff):
                    push(max(bound, own_bound), label, next_halt)
        return min(skipped, cutoff if best == math.inf else best)

    def _undominated(self, label: Label, rivals: list[Label]) -> Span | None:
        span: Span | None = label.span
        for rival in rivals:
            if span and not rival.sites & ~label.sites:
                harm = self.vehicle.harm(label.remaining, min(rival.span[0].clock, rival.span[1].clock))
                busier = max([0, *map(sub, sorted(rival.leads), sorted(label.leads))])
                span = undominated(span, rival.span, harm, rival.margin + busier)
        return span

    def _bounded(self, label: Label) -> tuple[float, Label]:
        """A bound on every tour that starts with the label, and the label without the times that are too late."""
        at, per_min = (label.remaining, label.halt.node), self.vehicle.rates.per_min
        score, total, _, finish, latest = (table.item(at) for table in self._completion.leaving)
        if (span := until(label.span, latest)) is None:
            return math.inf, label
        for share, table in self._mixed.items():
            total = max(total, table.item(at) + share * sum(label.leads) / len(label.leads))
        label = label if span is label.span else label._replace(span=span)
        # The bound is the larger of two lines, plus lateness. So it is lowest at an end, or where it bends or jumps.
        states, closings = [*span], self._closings(label)
        first, last = (per_min * (end.clock - finish) + total - score for end in span)
        if first * last < 0:
            states.append(between(span, first / (first - last)))
        for closes in closings:
            if (span[0].clock - closes) * (span[1].clock - closes) < 0:
                states.append(between(span, (closes - span[0].clock) / (span[1].clock - span[0].clock)))
        lateness = self.vehicle.windows.lateness
        bound = min(
            one.score
            + max(per_min * one.clock + total, per_min * finish + score)
            + sum(lateness(one.clock - closes) for closes in closings if one.clock > closes)
            for one in states
        )
        return bound + self._least_spoilage(label), label

    def _closings(self, label: Label) -> list[float]:
        """For each order that is left, the departure after which it is late even if it is served next."""
        return [self._due[label.halt.node][order] for order in members(label.remaining)] if self._due else []

    def _least_spoilage(self, label: Label) -> float:
        vehicle = self.vehicle
        if not vehicle.instance.settings.cold_chain.enabled:
            return 0
        soonest, age = self._soonest[label.halt.node], min(end.clock - end.begin for end in label.span)
        return sum(
            vehicle.spoilage(order, max(age + soonest[order], vehicle.windows.start(order, 0) - label.span[1].begin))
            for order in members(label.remaining)
        )

    def _options(self, label: Label, cutoff: float) -> Iterator[tuple[float, Halt]]:
        """The halts that could come next, each with a quick bound."""
        vehicle, rates, node = self.vehicle, self.vehicle.rates, label.halt.node
        numbers, nodes, rest = self._next_halts(label.remaining)
        minutes = vehicle.minutes[node, nodes]
        working = min(end.score + rates.per_min * end.clock for end in label.span) + rates.per_min * minutes
        waiting = min(end.score for end in label.span) + rates.per_min * rest.finish
        bounds = np.maximum(working + rest.total, waiting + rest.score)
        bounds += vehicle.km[node, nodes] * (rates.per_km + rates.per_kg_km * vehicle.load(label))
        in_time = min(end.clock for end in label.span) + minutes <= rest.latest + SLACK
        chosen = in_time & (bounds < cutoff) & (nodes != node)
        for bound, number in zip(bounds[chosen].tolist(), numbers[chosen].tolist(), strict=True):
            if not label.sites >> (halt := vehicle.halts[number]).node & 1:
                yield bound, halt

    def _find_next_halts(self, remaining: int) -> tuple[Masks, Masks, Rest]:
        _, numbers, rest = self._completion.arriving(np.array([remaining]))
        return numbers, self._completion.nodes[numbers], rest

    def _soonest_handovers(self) -> list[list[float]]:
        """The fewest minutes from leaving each node to handing over each order."""
        vehicle = self.vehicle
        offsets = np.full((len(vehicle.places), len(vehicle.instance.orders)), np.inf)
        for halt in vehicle.halts:
            for handover in halt.handovers:
                offsets[halt.node, handover.order] = handover.out
        quickest = shortest_via(vehicle.minutes, range(len(vehicle.places)))
        soonest = (quickest[:, :, None] + offsets).min(axis=1)
        return np.where(np.isfinite(soonest), soonest, 0).tolist()

    def _first_bounds(self) -> Floats:
        vehicle, rates = self.vehicle, self.vehicle.rates
        score, total, _, finish, latest = (table[:, BASE] for table in self._completion.leaving)
        total = np.max([total, *(table[:, BASE] for table in self._mixed.values())], axis=0)
        fits = vehicle.fits & np.isfinite(total)
        bounds = np.full(len(fits), np.inf)
        if vehicle.goal.is_finish:
            bounds[fits] = np.maximum(vehicle.hours[0] + total[fits], finish[fits])
        else:
            # A later start saves waiting, until it makes an order late.
            closings, waiting = self._due[BASE] if self._due else [], np.full(fits.sum(), np.inf)
            for begin in {min(max(at, vehicle.hours[0]), vehicle.last_begin) for at in (*closings, math.inf)}:
                late = sums([vehicle.windows.lateness(begin - closes) for closes in closings])[fits] if closings else 0
                waiting = np.minimum(waiting, late + rates.per_min * (finish[fits] - np.minimum(latest[fits], begin)))
            bounds[fits] = rates.fixed + np.maximum(total[fits], score[fits] + waiting)
        return bounds
