"""The upper levels of the tree for van-robots: the back-up orders, the number of working vans, and the robots' jobs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.physics.globe import Floats
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.rounds import Rounds
from engine.solver.exact.branching.routes import RouteSearch
from engine.solver.exact.branching.subsets import Partitions, with_lowest
from engine.solver.exact.branching.tree import Branch, Incumbent, Key, Step, depth_first
from engine.solver.exact.branching.van_routes import Setting, VanRouting
from engine.solver.exact.branching.vans import Job, Vans, Works, stops_of
from engine.solver.exact.instance import Instance
from engine.solver.exact.tracker import OutOfTimeError, limited

FIRST_PLAN_STEPS = 10_000
FIRST_PLAN_WIDTH, NARROW_WIDTH = 6, 20
LARGEST_JOB: dict[float, int] = {FIRST_PLAN_WIDTH: 3, NARROW_WIDTH: 5}  # in orders, for each width


class VanRobotSearch:
    narrow_width = NARROW_WIDTH

    def __init__(self, instance: Instance, goal: Goal, check: Step) -> None:
        self.goal, self.backup, self.vans = goal, RouteSearch(instance, goal, check), Vans(instance, goal)
        vans, rates = self.vans, self.vans.rates
        stops = filter(vans.can_reach, vans.stops) if vans.settings.count and vans.slots else ()
        every = (Rounds(instance, goal, stop, vans.robot_hours(stop), check) for stop in stops)
        self.rounds = {rounds.stop: rounds for rounds in every if np.isfinite(rounds.minutes[1:]).any()}
        self._lengths = {stop: self._lengths_at(rounds) for stop, rounds in self.rounds.items()}
        none = np.full(self.backup.all_orders + 1, np.inf)
        shortest = np.min([none, *self._lengths.values()], axis=0)
        self._longest = Partitions(shortest, np.maximum, len(instance.orders), check)
        self._carrying = {stop: vans.least_carrying(stop) for stop in self.rounds}
        scores = (rounds.score + self._carrying[stop] for stop, rounds in self.rounds.items())
        self._least_work = Partitions(np.min([none, *scores], axis=0), np.add, len(instance.orders), check).tables[-1]
        trips = [vans.least_travel(1 << stop, 0) for stop in self.rounds]
        self._idle_score = min((rates.per_km * km + rates.per_min * minutes for km, minutes in trips), default=0)
        self._one_van = rates.fixed + vans.robot_score + self._idle_score

    def _lengths_at(self, rounds: Rounds) -> Floats:
        """For each job, how long a van that drops and collects it is out at least, or else when it is home."""
        lead, tail = self.vans.lead[rounds.stop], self.vans.tail[rounds.stop]
        if self.goal.is_finish:
            return rounds.back + tail
        return lead + np.maximum(rounds.minutes, rounds.back - rounds.last) + tail

    def first_plan(self, best: Incumbent) -> None:
        """Search briefly. Back-up trucks take everything if that finds nothing."""
        step = limited(FIRST_PLAN_STEPS, self.backup.check)
        depth_first(self.roots(best, FIRST_PLAN_WIDTH, step), best, step)
        if best.key.missed == math.inf:
            self.backup.first_plan(best)

    def roots(self, best: Incumbent, width: float, step: Step) -> Iterator[Branch]:
        longest, everything = self._longest.tables[-1], self.backup.all_orders
        for own in np.flatnonzero(np.isfinite(longest)).tolist():
            key = self.backup.bound(everything ^ own)
            least = longest.item(own) if self.goal.is_finish else self._one_van + self._least_work.item(own)
            score = self.goal.combine(key.score, least if own else 0)
            yield Branch(Key(key.missed, score), partial(self._choose_count, own, best, width, step))

    def _choose_count(self, own: int, best: Incumbent, width: float, step: Step) -> Iterator[Branch]:
        backup, vans = Incumbent(), self.vans
        if depth_first(self.backup.roots(backup, width, step, self.backup.all_orders ^ own), backup, step):
            raise OutOfTimeError
        if not own:
            best.offer(backup.key, lambda: backup.tours)
        setting = Setting(vans, self.rounds, self.goal, self._idle_score, backup, best, width, step)
        # A working van drops or collects at least one robot.
        for count in range(1, min(vans.settings.count, own.bit_count() * (1 if vans.waits else 2)) + 1):
            if vans.may_carry(own, count):
                yield Branch(setting.key(self._bound({}, own, count)), partial(self._divide, setting, {}, own, count))

    def _divide(self, setting: Setting, works: Works, left: int, count: int) -> Iterator[Branch]:
        """Choose the job of the first order that is left."""
        if not left:
            yield from VanRouting(setting, works, count).share(tuple(works), tuple(works))
            return
        sets = with_lowest(left)
        self._restrict(setting)
        # Labelling a large job takes long, so a narrow search tries only small ones, and leaves room for the rest.
        if largest := LARGEST_JOB.get(setting.width):
            robots = left.bit_count() if self.vans.waits else count * self.vans.slots - len(works)
            sizes = np.bitwise_count(sets)
            sets = sets[(sizes <= largest) & (sizes >= left.bit_count() - largest * (robots - 1))]
        for stop, rounds in self.rounds.items():
            for orders in sets[np.isfinite(rounds.minutes[sets])].tolist():
                setting.step()
                if work := rounds.bound(orders):
                    job = Job(stop, orders)
                    bound = setting.key(self._bound({**works, job: work}, left ^ orders, count))
                    yield Branch(bound, partial(self._add_job, setting, works, job, left ^ orders, count))

    def _add_job(self, setting: Setting, works: Works, job: Job, left: int, count: int) -> Iterator[Branch]:
        rounds = self.rounds[job.stop]
        self._restrict(setting)
        if rounds.ways(job.orders, setting.step) and (work := rounds.bound(job.orders)):
            works = {**works, job: work}
            yield Branch(
                setting.key(self._bound(works, left, count)), partial(self._divide, setting, works, left, count)
            )

    def _restrict(self, setting: Setting) -> None:
        """A robot's work can take only what a better plan has left after one van."""
        others = setting.key(self._one_van)
        cutoff = math.inf if self.goal.is_finish else setting.best.cutoff(others.missed) - others.score
        for rounds in self.rounds.values():
            rounds.restrict(cutoff, setting.width)

    def _bound(self, works: Works, left: int, count: int) -> float:
        """A bound on the score of so many vans with these jobs, and with others for the orders that are left."""
        vans, rates, jobs = self.vans, self.vans.rates, tuple(works)
        robots, most = vans.least_robots(jobs), count * vans.slots
        if robots > most:
            return math.inf
        home = max((work.back + vans.tail[job.stop] for job, work in works.items()), default=0)
        more = left.bit_count() if vans.waits else min(most - robots, left.bit_count())
        if self.goal.is_finish:
            return max(home, self._longest.into(more).item(left))

        stops = stops_of(jobs)
        km, minutes = vans.least_travel(stops, stops if count == 1 or vans.waits else 0)
        minutes += vans.least_stays(jobs, works)
        driving = max(rates.per_km * km + rates.per_min * minutes, count * self._idle_score)
        length = max((self._lengths[job.stop].item(job.orders) for job in jobs), default=0)
        if count == 1 and jobs:
            length = max(length, home - min(work.last - vans.lead[job.stop] for job, work in works.items()))
            length = max(
                length, *(vans.lead[job.stop] + work.minutes + vans.tail[job.stop] for job, work in works.items())
            )
        score = math.inf
        for added in range(more if vans.waits else 0, more + 1):
            if (longest := self._longest.into(added).item(left)) < math.inf:
                # Where one van can drop a robot and another collect it, nobody need wait for a job.
                waiting = rates.per_km * km + rates.per_min * max(length, longest) * (count == 1 or vans.waits)
                used = max(robots, count) if vans.waits else robots + added
                score = min(score, max(driving, waiting) + used * vans.robot_score)
        score += sum(work.score + self._carrying[job.stop].item(job.orders) for job, work in works.items())
        return score + count * rates.fixed + self._least_work.item(left)
