"""What one van's share of the robots' jobs implies for its score and its times, at each stage of detail."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.physics.globe import Floats
from engine.solver.exact.branching.completion import shortest_via
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.rounds import Work
from engine.solver.exact.branching.subsets import members, sums
from engine.solver.exact.instance import SLACK, Instance

ANY_DEPOT = -1


class Job(NamedTuple):
    """What a robot does between a drop and a collection."""

    stop: int  # the index of a place
    orders: int


Jobs = tuple[Job, ...]
Works = Mapping[Job, Work]


class VanRoute(NamedTuple):
    """Each visit has the jobs of one stop. A van that waits for its robots has no collection pass."""

    start: int
    drops: tuple[Jobs, ...]
    collections: tuple[Jobs, ...]
    end: int


class Figures(NamedTuple):
    """A van that leaves between `first` and `last` is home `minutes` later, but not before `finish`.

    In a collection pass it may also have to wait for robots, which `Timetable` adds.
    """

    score: float  # without time and the robots' work
    first: float
    last: float
    minutes: float
    finish: float
    drops: dict[Job, tuple[float, float]]  # the robot sets out so many minutes after the van, but not before a time
    returns: dict[
        Job, tuple[float, float]
    ]  # the van is home so many minutes after the robot is back, which is by a time


class _Shortest:
    """Shortest paths through sets of stops, as if all depots were one place."""

    def __init__(self, lengths: Floats, depots: list[int], stops: list[int]) -> None:
        merged = np.zeros((len(lengths) + 1, len(lengths) + 1))
        merged[:-1, :-1], merged[-1, :-1], merged[:-1, -1] = lengths, lengths[depots].min(0), lengths[:, depots].min(1)
        self.between: list[list[float]] = shortest_via(merged, [*stops, ANY_DEPOT]).tolist()
        self.through = cache(self._through)

    def order(self, stops: int, here: int = ANY_DEPOT) -> Iterator[int]:
        """The stops of the mask, along the shortest path."""
        while stops:
            _, here = min((self.between[here][to] + self.through(stops ^ 1 << to, 0, to), to) for to in members(stops))
            stops ^= 1 << here
            yield here

    def _through(self, first: int, then: int, here: int = ANY_DEPOT) -> float:
        """From here through one mask of stops, then through another, and to a depot."""
        if not first:
            return self.through(then, 0, here) if then else self.between[here][ANY_DEPOT]
        return min(self.between[here][stop] + self.through(first ^ 1 << stop, then, stop) for stop in members(first))


class Vans:
    def __init__(self, instance: Instance, goal: Goal) -> None:
        self.instance, self.type = instance, instance.ctx.fleet.of_group("ev")
        self.settings, self.rates = instance.settings.ev, goal.rates(instance, self.type)
        self.waits, self.handling, self.slots = (
            self.settings.wait_for_robots,
            self.settings.handling_min,
            self.settings.robots,
        )
        self.robot_score = goal.cost * instance.helper_fixed_cost
        self.depots, self.stops = instance.of_kind("depot"), instance.of_kind("stop")
        self._use, self._robot_kg = instance.ctx.energy_use(self.type), instance.settings.robot.mass_kg
        self._rides_kg = 0 if self.waits else self._robot_kg  # a robot that is taken along does not belong to one job
        self._kg, self._pickup_kg, self._parcels = (
            sums(sizes).tolist() for sizes in (instance.kg, instance.pickup_kg, instance.parcels)
        )
        self.km, self.minutes = instance.matrices(self.type, list(range(len(instance.places))))
        self._least_km, self._least_minutes = (
            _Shortest(np.array(lengths), self.depots, self.stops) for lengths in (self.km, self.minutes)
        )
        self.hours = {place: instance.hours(place) for place in (*self.depots, *self.stops)}
        self.hours |= {one: (self.hours[one][0], min(self.hours[one][1], goal.deadline)) for one in self.depots}
        self._opens, self._closes = (
            min(self.hours[one][0] for one in self.depots),
            max(self.hours[one][1] for one in self.depots),
        )
        # The fewest minutes from a depot until robots set out from a stop, and from their return to a depot.
        self.lead = {stop: self._least_minutes.between[ANY_DEPOT][stop] + self.handling for stop in self.stops}
        self.tail = {stop: self.handling + self._least_minutes.between[stop][ANY_DEPOT] for stop in self.stops}
        self.shortcuts = {stop for stop in self.stops if self._is_shortcut(stop)}

    def _is_shortcut(self, stop: int) -> bool:
        """Only then can it pay to collect robots at a stop twice, instead of taking them all on the second visit."""
        sites = [*self.depots, *self.stops]
        return any(
            lengths[origin][stop] + delay + lengths[stop][target] < lengths[origin][target] - 1e-9
            for lengths, delay in ((self.km, 0), (self.minutes, self.handling))
            for origin in sites
            for target in sites
        )

    def robot_hours(self, stop: int) -> tuple[float, float]:
        """The earliest that a robot can set out from the stop, and the latest that it can be back."""
        opens, closes = self.hours[stop]
        first = max(self._opens + self.lead[stop], opens + self.handling)
        return first, min(closes - self.handling, self._closes - self.tail[stop])

    def can_reach(self, stop: int) -> bool:
        first, last = self.robot_hours(stop)
        return first <= last + SLACK and self._kwh(self._least_km.through(1 << stop, 0), 0) <= self._usable_kwh

    @property
    def _usable_kwh(self) -> float:
        return self.settings.usable_kwh + SLACK

    def _kwh(self, km: float, kg_km: float) -> float:
        return self._use.per_km * km + self._use.per_km_kg * kg_km

    def _score(self, km: float, kg_km: float, robots: int) -> float:
        return self.rates.fixed + self.rates.per_km * km + self.rates.per_kg_km * kg_km + robots * self.robot_score

    def may_carry(self, orders: int, vans: int) -> bool:
        room_kg = vans * (self.settings.capacity_kg - self._robot_kg + SLACK)
        fits = max(self._kg[orders], self._pickup_kg[orders]) <= room_kg
        return fits and self._parcels[orders] <= vans * self.settings.capacity_parcels

    def least_travel(self, dropping: int, collecting: int) -> tuple[float, float]:
        """Bounds on the kilometres and minutes of driving and handling, given the masks of stops of both passes."""
        visits, then = dropping.bit_count() + collecting.bit_count(), 0 if self.waits else collecting
        return self._least_km.through(dropping, then), self._least_minutes.through(
            dropping, then
        ) + visits * self.handling

    def shortest_order(self, stops: int) -> list[int]:
        return list(self._least_km.order(stops))

    def least_carrying(self, stop: int) -> Floats:
        """For each job at the stop, a bound on the score of the weight that vans take there and back."""
        out, back = self._least_km.between[ANY_DEPOT][stop], self._least_km.between[stop][ANY_DEPOT]
        return self.rates.per_kg_km * (
            out * np.add(self._kg, self._rides_kg) + back * np.add(self._pickup_kg, self._rides_kg)
        )

    def least_stays(self, jobs: Jobs, works: Works) -> float:
        """The minutes for which vans that wait for their robots stand at the stops."""
        longest: dict[int, float] = defaultdict(float)
        for job in jobs if self.waits else ():
            longest[job.stop] = max(longest[job.stop], works[job].minutes)
        return sum(longest.values())

    def least_robots(self, jobs: Jobs) -> int:
        return max(Counter(job.stop for job in jobs).values(), default=0) if self.waits else len(jobs)

    def outline(self, dropped: Jobs, collected: Jobs, works: Works) -> Figures | None:
        """Bounds for a van whose jobs are known, but not its depots and the order of its visits."""
        km, minutes = self.least_travel(stops_of(dropped), stops_of(collected))
        robots, fetched, least_km = self.least_robots(dropped), self.least_robots(collected), self._least_km.between
        kg_km = km * robots * (self._robot_kg - self._rides_kg)
        kg_km += sum((self._kg[job.orders] + self._rides_kg) * least_km[ANY_DEPOT][job.stop] for job in dropped)
        kg_km += sum(
            (self._pickup_kg[job.orders] + self._rides_kg) * least_km[job.stop][ANY_DEPOT] for job in collected
        )
        out, back = orders_of(dropped), orders_of(collected)
        heaviest = max(self._kg[out] + robots * self._robot_kg, self._pickup_kg[back] + fetched * self._robot_kg)
        if not self._fits(max(robots, fetched), heaviest, out, km, kg_km):
            return None
        drops = {job: (self.lead[job.stop], self.robot_hours(job.stop)[0]) for job in dropped}
        returns = {job: (self.tail[job.stop], self.robot_hours(job.stop)[1]) for job in collected}
        minutes += self.least_stays(dropped, works)
        score = self._score(km, kg_km, robots)
        return Figures(score, self._opens, self._closes - minutes, minutes, self._opens + minutes, drops, returns)

    def _fits(self, robots: int, kg: float, orders: int, km: float, kg_km: float) -> bool:
        return (
            robots <= self.slots
            and kg <= self.settings.capacity_kg + SLACK
            and self._parcels[orders] <= self.settings.capacity_parcels
            and self._kwh(km, kg_km) <= self._usable_kwh
        )

    def visits(self, route: VanRoute) -> Iterator[tuple[Jobs, bool]]:
        """The jobs of each visit to a stop, and whether it drops their robots. Otherwise it collects them."""
        for jobs in route.drops:
            yield jobs, True
            if self.waits:
                yield jobs, False
        yield from ((jobs, False) for jobs in route.collections)

    def figures(self, route: VanRoute, works: Works) -> Figures | None:
        """These are exact once the works are."""
        if (robots := self.robots(route, works)) is None:
            return None
        count, orders = len(set(robots.values())), orders_of(tuple(robots))
        load = heaviest = self._kg[orders] + count * self._robot_kg
        here, (first, last) = route.start, self.hours[route.start]
        km = kg_km = minutes = 0.0
        finish, drops = first, dict[Job, tuple[float, float]]()
        for jobs, is_drop in (*self.visits(route), ((), False)):
            place = jobs[0].stop if jobs else route.end
            (opens, closes), leg_km, driving = self.hours[place], self.km[here][place], self.minutes[here][place]
            km, kg_km, here = km + leg_km, kg_km + leg_km * load, place
            minutes, finish = minutes + driving, max(finish + driving, opens)
            for job in jobs if self.waits and not is_drop else ():
                minutes = max(minutes, drops[job][0] + works[job].minutes)
                finish = max(finish, drops[job][1] + works[job].minutes, works[job].back)
            minutes, finish = minutes + self.handling * bool(jobs), finish + self.handling * bool(jobs)
            if finish > closes + SLACK:
                return None
            last = min(last, closes - minutes)
            if is_drop:
                drops |= dict.fromkeys(jobs, (minutes, finish))
                load -= self._kg[orders_of(jobs)] + len(jobs) * self._robot_kg
            else:
                load += self._pickup_kg[orders_of(jobs)] + len(jobs) * self._robot_kg
            heaviest = max(heaviest, load)
        if not self._fits(count, heaviest, orders, km, kg_km):
            return None
        return Figures(self._score(km, kg_km, count), first, last, minutes, finish, drops, self._returns(route))

    def _returns(self, route: VanRoute) -> dict[Job, tuple[float, float]]:
        returns, tail, due = dict[Job, tuple[float, float]](), 0.0, self.hours[route.end][1]
        stops = [route.end, *(jobs[0].stop for jobs in reversed(route.collections))]
        for (following, stop), jobs in zip(pairwise(stops), reversed(route.collections), strict=True):
            driving = self.minutes[stop][following]
            tail, due = tail + driving + self.handling, min(due - driving, self.hours[stop][1]) - self.handling
            returns |= dict.fromkeys(jobs, (tail, due))
        return returns

    def robots(self, route: VanRoute, works: Works) -> dict[Job, int] | None:
        """The number of the robot that does each job, with as few robots as their batteries allow."""
        jobs = [job for visit in route.drops for job in visit]
        if not self.waits:
            return {job: number for number, job in enumerate(jobs)}
        counts = range(self.least_robots(tuple(jobs)), min(self.slots, len(jobs)) + 1)
        shared = (self._shared(jobs, works, count, {}) for count in counts)
        return next((robots for robots in shared if robots is not None), None)

    def _shared(self, jobs: Sequence[Job], works: Works, count: int, given: dict[Job, int]) -> dict[Job, int] | None:
        if len(given) == len(jobs):
            return given
        job, usable_kwh = jobs[len(given)], self.instance.settings.robot.usable_kwh
        for robot in range(min(count, len(set(given.values())) + 1)):
            own = [other for other, number in given.items() if number == robot]
            kwh = math.fsum(works[one].kwh for one in (*own, job))
            if kwh > usable_kwh + SLACK or any(other.stop == job.stop for other in own):
                continue
            if (robots := self._shared(jobs, works, count, given | {job: robot})) is not None:
                return robots
        return None


def stops_of(jobs: Jobs) -> int:
    return sum({1 << job.stop for job in jobs})


def orders_of(jobs: Jobs) -> int:
    return sum(job.orders for job in jobs)
