"""The departures of vans that drop and collect robots. A van that collects another's robot depends on its departure."""

import math
from collections.abc import Sequence
from itertools import pairwise, permutations, product

from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.spans import beginning_at
from engine.solver.exact.branching.vans import Figures, Works
from engine.solver.exact.instance import SLACK
from engine.solver.exact.milp.highs import solve_linear
from engine.solver.exact.milp.program import Expr, Program

MAX_PERMUTED = 4


class Timetable:
    """Van `b` is home no sooner than `finish[b]`, nor than `lags[a][b]` after van `a` has left."""

    def __init__(self, vans: Sequence[Figures], works: Works, goal: Goal, per_min: float) -> None:
        self.vans, self.works, self.goal, self.per_min = vans, works, goal, per_min
        self.numbers = range(len(vans))
        self.first, self.last = [van.first for van in vans], [van.last for van in vans]
        self.finish = [van.finish for van in vans]
        self.lags = [[vans[a].minutes if a == b else -math.inf for b in self.numbers] for a in self.numbers]
        self.is_feasible = self._link()

    def _link(self) -> bool:
        first, last, backs = self.first, self.last, {}
        for a, van in enumerate(self.vans):
            for job, (lead, earliest) in van.drops.items():
                work = self.works[job]
                if earliest > work.last + SLACK:
                    return False
                if earliest < work.first - SLACK:
                    first[a] = max(first[a], work.first - lead)
                last[a] = min(last[a], work.last - lead)
                backs[job] = a, lead + work.minutes, max(earliest + work.minutes, work.back)
        for b, van in enumerate(self.vans):
            for job, (tail, due) in van.returns.items():
                a, minutes, back = backs.get(job) or (b, -math.inf, self.works[job].back)  # its van is not known yet
                if back > due + SLACK:
                    return False
                last[a], self.lags[a][b] = min(last[a], due - minutes), max(self.lags[a][b], minutes + tail)
                self.finish[b] = max(self.finish[b], back + tail, first[a] + minutes + tail)
        for a in self.numbers:
            if first[a] > last[a] + SLACK:
                return False
            first[a] = min(first[a], last[a])
            self.finish[a] = max(self.finish[a], first[a] + self.lags[a][a])
        return True

    @property
    def _is_coupled(self) -> bool:
        return bool(self.per_min) and any(self.lags[a][b] > -math.inf for a, b in permutations(self.numbers, 2))

    def bound(self) -> float:
        if not self.is_feasible:
            return math.inf
        if self.goal.is_finish:
            return max(self.finish)
        alone = sum(self._best_alone(a)[0] for a in self.numbers)
        if len(self.vans) > MAX_PERMUTED or not self._is_coupled:
            return alone
        # However departures are paired with arrivals, their differences add up to the paid time.
        paid = max(
            sum(max(self.lags[a][b], self.finish[b] - self.last[a]) for a, b in enumerate(partners))
            for partners in permutations(self.numbers)
        )
        scores = sum(min(self._score(a, begin) for begin in self._breakpoints(a)) for a in self.numbers)
        return max(alone, scores + self.per_min * paid)

    def best(self) -> tuple[float, list[float]]:
        """The score and the departures, for exact figures and works."""
        if self.goal.is_finish:
            return max(self.finish), self.first
        if not self._is_coupled:
            departures = [self._best_alone(a)[1] for a in self.numbers]
            return self._total(departures), departures
        pieces = [list(pairwise(self._breakpoints(a))) for a in self.numbers]
        return min((self._total(departures), departures) for departures in map(self._best_within, product(*pieces)))

    def _score(self, a: int, begin: float) -> float:
        """Of the van and the robots that it drops, without paid time."""
        score = self.vans[a].score
        for job, (lead, earliest) in self.vans[a].drops.items():
            work = self.works[job]
            score += beginning_at(work.span, max(begin + lead, earliest)).score if work.span else work.score
        return score

    def _breakpoints(self, a: int) -> list[float]:
        """The departures between which `_score` is linear."""
        kinks = {earliest - lead for job, (lead, earliest) in self.vans[a].drops.items() if self.works[job].span}
        return [self.first[a], *sorted(kink for kink in kinks if self.first[a] < kink < self.last[a]), self.last[a]]

    def _best_alone(self, a: int) -> tuple[float, float]:
        """The score and the departure that would be best if the other vans left as early as they can."""
        lag, finish = self.lags[a][a], self.finish[a]
        no_wait = min(max(finish - lag, self.first[a]), self.last[a])
        return min(
            (self._score(a, begin) + self.per_min * max(lag, finish - begin), begin)
            for begin in (no_wait, *self._breakpoints(a))
        )

    def _total(self, departures: list[float]) -> float:
        homes = (max(self.finish[b], *(departures[a] + self.lags[a][b] for a in self.numbers)) for b in self.numbers)
        return sum(map(self._score, self.numbers, departures)) + self.per_min * (sum(homes) - sum(departures))

    def _best_within(self, pieces: Sequence[tuple[float, float]]) -> list[float]:
        program, objective = Program(), Expr()
        departures = [first + program.continuous(last - first) for first, last in pieces]
        for b, (first, last) in enumerate(pieces):
            slope = (self._score(b, last) - self._score(b, first)) / (last - first) if last - first > SLACK else 0
            home = self.finish[b] + program.continuous()
            objective.add(departures[b], slope - self.per_min).add(home, self.per_min)
            for a in self.numbers:
                if self.lags[a][b] > -math.inf:
                    program.at_most(departures[a] + self.lags[a][b], home)
        solution = solve_linear(program, objective)
        return [
            min(max(one.value(solution), first), last) for one, (first, last) in zip(departures, pieces, strict=True)
        ]
