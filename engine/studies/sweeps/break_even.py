"""Where, along one setting, one mode overtakes another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from engine.model.plan import Plan
from engine.studies.comparison import BASELINE, merit
from engine.studies.entries import Entry
from engine.studies.measures import MEASURES, Measure, in_sentence
from engine.studies.sweeps.axes import Axis
from engine.studies.sweeps.grid import Grid, Point, spread


class Duel(NamedTuple):
    """Two plans at one value."""

    value: float
    ours: Plan
    theirs: Plan
    noise: float  # the wider of their spreads over seeds

    @property
    def won(self) -> bool:
        """Serving more orders comes first, so a plan that serves fewer never wins."""
        return merit(self.ours)[:3] < merit(self.theirs)[:3]

    @property
    def lead(self) -> float | None:
        """In the objective; None if the duel is decided before that."""
        ours, theirs = merit(self.ours), merit(self.theirs)
        if ours[:2] != theirs[:2]:
            return None
        aim = self.ours.objective
        return 0 if ours.value == theirs.value else self.theirs.totals.objective(aim) - self.ours.totals.objective(aim)


@dataclass(frozen=True)
class Rivalry:
    """`mode` wins somewhere, unless the two are level throughout."""

    axis: Axis
    mode: Entry
    rival: Entry
    duels: tuple[Duel, ...]  # by rising value

    @property
    def gaps(self) -> list[tuple[Duel, Duel]]:
        """The neighbouring duels between which the outcome turns."""
        return [(low, high) for low, high in pairwise(self.duels) if low.won != high.won]

    @property
    def values(self) -> list[float]:
        return [self._turn(low, high) for low, high in self.gaps]

    def midpoints(self) -> list[float]:
        """Where further solves would narrow the gaps."""
        ends = [(low.value, high.value) for low, high in self.gaps]
        middles = [(low + high) // 2 if self.axis.whole else float(f"{(low + high) / 2:.12g}") for low, high in ends]
        return [middle for middle, (low, high) in zip(middles, ends, strict=True) if low < middle < high]

    @property
    def sentence(self) -> str:
        name, rival = in_sentence(self.axis.name), in_sentence(self.rival.title)
        beats = f"{'beat' if _is_plural(self.mode) else 'beats'} {rival} on {self._measure.name}"
        if self.gaps:
            return f"{self.mode.title} {beats} when the {name} is {self._winning_ranges()}.{self._caveats()}"
        first, last = (self._write(duel.value) for duel in (self.duels[0], self.duels[-1]))
        opening = f"No break-even in {name} from {first} to {last}: {in_sentence(self.mode.title)}"
        if not self.duels[0].won:
            return f"{opening} and {rival} are level on {self._measure.name} throughout."
        leads = [duel.lead for duel in self.duels if duel.lead]
        margin = f", by at least {self._measure.write_gap(min(leads), self._currency)}" if leads else ""
        return f"{opening} {beats} throughout{margin}.{self._caveats()}"

    @property
    def _measure(self) -> Measure:
        return MEASURES[self.duels[0].ours.objective]

    @property
    def _currency(self) -> str:
        return self.duels[0].ours.scenario.settings.prices.currency

    def _write(self, value: float) -> str:
        return self.axis.write(value, self._currency)

    def _turn(self, low: Duel, high: Duel) -> float:
        """Where the lead passes through 0; if it does not move smoothly, the nearest value known to win."""
        if self.axis.whole or not low.lead or not high.lead:
            return low.value if low.won else high.value
        return low.value + (high.value - low.value) * low.lead / (low.lead - high.lead)

    def _winning_ranges(self) -> str:
        # No more digits than the width of the gap supports.
        turns = [
            self._write(round(self._turn(low, high), max(-math.floor(math.log10(high.value - low.value)), 0)))
            for low, high in self.gaps
        ]
        below, above = ("{} or less", "{} or more") if self.axis.whole else ("below {}", "above {}")
        ranges = [below.format(turns.pop(0))] if self.duels[0].won else []
        ranges += [
            first if first == last else f"between {first} and {last}"
            for first, last in zip(turns[::2], turns[1::2], strict=False)
        ]
        return ", or ".join([*ranges, above.format(turns[-1])] if len(turns) % 2 else ranges)

    def _caveats(self) -> str:
        """What a reader would otherwise take for a plain difference in the objective."""
        caveats = []
        for duel in self.duels:
            loser, winner = (duel.theirs, duel.ours) if duel.won else (duel.ours, duel.theirs)
            name = in_sentence(Entry.of(loser).title)
            if loser.totals.unserved > winner.totals.unserved:
                caveats.append(f" At some values it is decided by orders left unserved by {name}.")
            elif duel.lead is None:
                caveats.append(f" At some values back-up trucks do all the work of {name}, which then cannot win.")
        won, lost = ([duel for duel in self.duels if duel.won == side and duel.lead != 0] for side in (True, False))
        if len(won) < len(self.duels) and not lost:
            caveats.append(" Elsewhere they are level.")
        if any(side and all(duel.lead and abs(duel.lead) <= duel.noise for duel in side) for side in (won, lost)):
            caveats.append(" The lead is within the spread over seeds, so search longer before relying on it.")
        return "".join(dict.fromkeys(caveats))


def rivalries(grid: Grid, points: Sequence[Point]) -> list[Rivalry]:
    """Each entry against trucks (or else against the first), and any two that take first place from each other."""
    if grid.tornado or len(grid.axes) > 1:
        return []
    lines: dict[Entry, dict[float, Point]] = {point.entry: {} for point in points}
    for point in points:
        lines[point.entry][grid.filled(point.spot)[0]] = point
    baseline = next((entry for entry in lines if str(entry) == BASELINE), next(iter(lines)))
    pairs = {frozenset((entry, baseline)): (entry, baseline) for entry in lines if entry != baseline}
    leaders = [leader([line[value] for line in lines.values()]) for value in grid.values[0]]
    for before, after in pairwise(point.entry for point in leaders if point):
        if before != after:
            pairs.setdefault(frozenset((before, after)), (after, before))
    found = [_rivalry(grid.axes[0], mode, rival, lines) for mode, rival in pairs.values()]
    return [rivalry for rivalry in found if len(rivalry.duels) > 1]


def leader(points: Sequence[Point]) -> Point | None:
    """The winner among the entries at one spot, once each has a plan or has failed."""
    if not all(point.plan or point.error for point in points):
        return None
    ranked = [(merit(point.plan), index) for index, point in enumerate(points) if point.plan]
    return points[min(ranked)[1]] if ranked else None


def _rivalry(axis: Axis, mode: Entry, rival: Entry, lines: dict[Entry, dict[float, Point]]) -> Rivalry:
    duels = []
    for value in sorted(lines[mode].keys() & lines[rival].keys()):
        ours, theirs = lines[mode][value], lines[rival][value]
        if ours.plan and theirs.plan:
            duels.append(Duel(value, ours.plan, theirs.plan, spread([ours, theirs], MEASURES[ours.plan.objective])))
    if any(duel.won for duel in duels):
        return Rivalry(axis, mode, rival, tuple(duels))
    return Rivalry(axis, rival, mode, tuple(duel._replace(ours=duel.theirs, theirs=duel.ours) for duel in duels))


def _is_plural(entry: Entry) -> bool:
    return entry.mode.title.partition(" with ")[0].endswith("s")
