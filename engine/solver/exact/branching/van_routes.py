"""The lower levels of the tree for van-robots, where the robots' jobs and the number of working vans are fixed.

They choose which van drops and which collects each robot, then each van's route, then each robot's trips.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, permutations, product
from typing import NamedTuple

from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.rounds import Rounds
from engine.solver.exact.branching.timetable import Timetable
from engine.solver.exact.branching.tree import Branch, Incumbent, Key, Step
from engine.solver.exact.branching.van_tours import VanTours
from engine.solver.exact.branching.vans import Figures, Jobs, VanRoute, Vans, Works, stops_of

MAX_STOPS_IN_ANY_ORDER = 5  # in a narrow search


class Setting(NamedTuple):
    """What all branches with the same back-up orders share."""

    vans: Vans
    rounds: Mapping[int, Rounds]
    goal: Goal
    idle_score: float  # the least that a van adds by going to any stop
    backup: Incumbent  # the best plan for the orders that no robot serves
    best: Incumbent
    width: float
    step: Step

    def key(self, score: float) -> Key:
        return Key(self.backup.key.missed, self.goal.combine(self.backup.key.score, score))


class VanRouting:
    def __init__(self, setting: Setting, works: Works, count: int) -> None:
        self.setting, self.vans, self.works, self.count = setting, setting.vans, works, count

    def share(self, to_drop: Jobs, to_collect: Jobs, outlines: tuple[Figures, ...] = ()) -> Iterator[Branch]:
        """Give the next van its jobs. Vans are alike, so it takes the first job that is left."""
        vans, later = self.vans, self.count - len(outlines) - 1
        if later < 0:
            yield from self._route(outlines, ())
            return
        for dropped in self._shares(to_drop, later, takes_first=True):
            undropped = _without(to_drop, dropped)
            for collected in [dropped] if vans.waits else self._shares(to_collect, later, takes_first=not dropped):
                self.setting.step()
                uncollected = _without(to_collect, collected)
                if len(undropped) + len(uncollected) * (not vans.waits) < later or not dropped + collected:
                    continue
                if outline := vans.outline(dropped, collected, self.works):
                    bound = self._bound((*outlines, outline), self.works, self._rest(undropped, uncollected, later))
                    yield Branch(bound, partial(self.share, undropped, uncollected, (*outlines, outline)))

    def _shares(self, jobs: Jobs, later: int, takes_first: bool) -> Iterator[Jobs]:
        """The jobs that a van could take, so that the vans after it have room for the others."""
        room, first = len(jobs) if self.vans.waits else self.vans.slots, jobs[:takes_first]
        for size in range(max(len(jobs) - later * room, len(first)), min(room, len(jobs)) + 1):
            yield from (first + others for others in combinations(jobs[len(first) :], size - len(first)))

    def _rest(self, undropped: Jobs, uncollected: Jobs, later: int) -> float:
        """A bound on the score of the vans that have no jobs yet."""
        vans, rates = self.vans, self.vans.rates
        if not later or self.setting.goal.is_finish:
            return 0
        km, minutes = vans.least_travel(stops_of(undropped + uncollected), 0)
        driving = max(rates.per_km * km + rates.per_min * minutes, later * self.setting.idle_score)
        robots = vans.least_robots(undropped) * vans.robot_score + sum(self.works[job].score for job in undropped)
        return later * rates.fixed + driving + rates.per_min * vans.least_stays(undropped, self.works) + robots

    def _route(self, figures: tuple[Figures, ...], routes: tuple[VanRoute, ...]) -> Iterator[Branch]:
        """Replace the next outline by a route."""
        vans, number = self.vans, len(routes)
        if number >= self.count:
            yield from self._balance(figures, routes)
            return
        dropped, collected = tuple(figures[number].drops), () if vans.waits else tuple(figures[number].returns)
        for drops in self._likely_orders(dropped) or permutations(_by_stop(dropped)):
            for collections in self._likely_orders(collected) or self._collections(collected):
                for start, end in product(vans.depots, repeat=2):
                    yield from self._with_route(figures, routes, VanRoute(start, drops, collections, end))

    def _likely_orders(self, jobs: Jobs) -> list[tuple[Jobs, ...]]:
        """A narrow search takes many stops only by the shortest path or by urgency. Empty means every order."""
        visits = {visit[0].stop: visit for visit in _by_stop(jobs)}
        if self.setting.width == math.inf or len(visits) <= MAX_STOPS_IN_ANY_ORDER:
            return []
        shortest = tuple(visits[stop] for stop in self.vans.shortest_order(stops_of(jobs)))
        urgent = tuple(sorted(shortest, key=lambda visit: min(self.works[job].last for job in visit)))
        return [shortest, shortest[::-1], urgent]

    def _with_route(
        self, figures: tuple[Figures, ...], routes: tuple[VanRoute, ...], route: VanRoute
    ) -> Iterator[Branch]:
        self.setting.step()
        if own := self.vans.figures(route, self.works):
            figures = _replaced(figures, len(routes), own)
            yield Branch(self._bound(figures, self.works), partial(self._route, figures, (*routes, route)))

    def _collections(self, jobs: Jobs) -> Iterator[tuple[Jobs, ...]]:
        if not jobs:
            yield ()
        for group in _by_stop(jobs):
            sizes = range(1 if group[0].stop in self.vans.shortcuts else len(group), len(group) + 1)
            for visit in (visit for size in sizes for visit in combinations(group, size)):
                for rest in self._collections(_without(jobs, visit)):
                    if not rest or rest[0][0].stop != visit[0].stop:
                        yield visit, *rest

    def _balance(self, figures: tuple[Figures, ...], routes: tuple[VanRoute, ...]) -> Iterator[Branch]:
        """Each depot must get back as many vans as it sent, if need be by vans that only drive between depots."""
        vans, surplus = self.vans, Counter(route.end for route in routes) - Counter(route.start for route in routes)
        if not surplus:
            yield from self._choose_trips(figures, routes, self.works)
        elif len(routes) < min(vans.settings.count, self.count * len(vans.depots)):
            for depot in (depot for depot in vans.depots if depot != min(surplus)):
                yield from self._with_route(figures, routes, VanRoute(min(surplus), (), (), depot))

    def _choose_trips(
        self, figures: tuple[Figures, ...], routes: tuple[VanRoute, ...], works: Works
    ) -> Iterator[Branch]:
        """Jobs are taken in the order of their drops, so that the times before each are exact."""
        setting = self.setting
        unknown = ((number, job) for number, van in enumerate(figures) for job in van.drops if not works[job].span)
        if (chosen := next(unknown, None)) is None:
            score, departures = self._timetable(figures, works).best()
            tours = partial(VanTours(self.vans, setting.rounds, works).of, routes, departures)
            setting.best.offer(setting.key(score), lambda: [*tours(), *setting.backup.tours])
            return
        number, job = chosen
        for way in setting.rounds[job.stop].ways(job.orders, setting.step):
            setting.step()
            changed = {**works, job: way}
            if own := self.vans.figures(routes[number], changed) if self.vans.waits else figures[number]:
                timed = _replaced(figures, number, own)
                yield Branch(self._bound(timed, changed), partial(self._choose_trips, timed, routes, changed))

    def _timetable(self, figures: Sequence[Figures], works: Works) -> Timetable:
        return Timetable(figures, works, self.setting.goal, self.vans.rates.per_min)

    def _bound(self, figures: Sequence[Figures], works: Works, rest: float = 0) -> Key:
        return self.setting.key(self._timetable(figures, works).bound() + rest)


def _by_stop(jobs: Jobs) -> list[Jobs]:
    return [tuple(job for job in jobs if job.stop == stop) for stop in sorted({job.stop for job in jobs})]


def _without(jobs: Jobs, taken: Jobs) -> Jobs:
    return tuple(job for job in jobs if job not in taken)


def _replaced(figures: tuple[Figures, ...], number: int, own: Figures) -> tuple[Figures, ...]:
    return *figures[:number], own, *figures[number + 1 :]
