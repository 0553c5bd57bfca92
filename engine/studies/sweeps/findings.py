"""What a sweep has found, and the sentences that sum it up."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine.files.phrases import listed
from engine.model.plan import Objective, Plan
from engine.model.scenario import Scenario
from engine.model.wording import counted
from engine.studies.comparison import merit
from engine.studies.entries import Entry
from engine.studies.measures import MEASURES, Measure, in_sentence
from engine.studies.sweeps.axes import Axis
from engine.studies.sweeps.break_even import Rivalry, leader, rivalries
from engine.studies.sweeps.grid import Grid, Point, Spot, spread

ROOMY_FLEET = 4  # times the vehicles that any plan uses
NOTHING_SOLVED = "No point is solved."


class Swing(NamedTuple):
    """A bar of a tornado."""

    axis: Axis
    points: list[tuple[float, Point]]  # by rising value of the axis
    size: float  # from the least figure to the greatest, the scenario's own included


@dataclass(frozen=True)
class Findings:
    scenario: Scenario
    grid: Grid
    objective: Objective
    points: tuple[Point, ...]  # each entry's in turn, in the grid's order; then the probes
    stopped: bool = False
    failures: tuple[str, ...] = ()  # of single solves, at points that have a plan all the same

    @property
    def currency(self) -> str:
        return self.scenario.settings.prices.currency

    @property
    def entries(self) -> list[Entry]:
        return list(dict.fromkeys(point.entry for point in self.points))

    @property
    def affected(self) -> list[Entry]:
        return [entry for entry in self.entries if any(axis.bears_on(entry.mode.rules) for axis in self.grid.axes)]

    def given(self, entry: Entry | None = None) -> list[Point]:
        """The points at the values that were asked for."""
        return [point for point in self.points if not point.probe and entry in (None, point.entry)]

    @cached_property
    def rivalries(self) -> list[Rivalry]:
        return rivalries(self.grid, self.points)

    @cached_property
    def leaders(self) -> dict[Spot, Point]:
        rivals: dict[Spot, list[Point]] = {}
        for point in self.given():
            rivals.setdefault(point.spot, []).append(point)
        return {spot: best for spot, points in rivals.items() if (best := leader(points))}

    def swings(self, entry: Entry, measure: Measure) -> list[Swing]:
        """Of a tornado, widest first. Its first point is the scenario as it is."""
        own, *changed = self.given(entry)
        swings = []
        for index, axis in enumerate(self.grid.axes):
            points = [(value, point) for point in changed if (value := point.spot[index]) is not None]
            figures = [measure.of(each.plan.totals) for each in (own, *(point for _, point in points)) if each.plan]
            if figures and axis.bears_on(entry.mode.rules):
                swings.append(Swing(axis, points, max(figures) - min(figures)))
        return sorted(swings, key=lambda swing: -swing.size)

    @cached_property
    def sentences(self) -> list[str]:
        """The most telling comes first."""
        leading = {point.entry for point in self.leaders.values()}
        ranked = sorted(self.rivalries, key=lambda each: (each.mode not in leading, each.rival not in leading))
        turning, steady = ([each.sentence for each in ranked if bool(each.gaps) == turns] for turns in (True, False))
        describe = self._widest_swing if self.grid.tornado else self._best_and_worst
        responses = [sentence for entry in self.affected or self.entries if (sentence := describe(entry))]
        if len(self.affected) == 1 and not self.grid.tornado:
            return turning + responses + steady + self._wins() or [NOTHING_SOLVED]
        return turning + self._wins() + steady + responses or [NOTHING_SOLVED]

    @property
    def notes(self) -> list[str]:
        """Why a line may be flat, or may rise where more reach should lower it."""
        notes, plans = [], [point.plan for point in self.points if point.plan]
        for axis in self.grid.axes:
            unmoved = [in_sentence(entry.title) for entry in self.entries if not axis.bears_on(entry.mode.rules)]
            if unmoved and not (self.grid.tornado and len(unmoved) < len(self.entries)):
                notes.append(f"{axis.name} has no bearing on {listed(unmoved)}.")
            if axis.tunes_search:
                notes.append(f"{axis.name} tunes a search. Points share plans, so it shows only in the seeds' figures.")
        keys, settings = {axis.key for axis in self.grid.axes}, self.scenario.settings
        fleet, used = settings.truck.count + settings.ev.count, max((plan.totals.vehicles for plan in plans), default=0)
        if "fleet.electric_share" in keys and 0 < ROOMY_FLEET * used <= fleet:
            notes.append(
                f"No plan uses more than {used:,} of the {fleet:,} vehicles available, so the electric share limits "
                "the choice only near 0% and 100%. Set truck.count and ev.count to the fleet that you have."
            )
        orders = self.scenario.of_kind("customer")
        if "windows.scale" in keys and all(order.open is None and order.close is None for order in orders):
            notes.append("No customer has a time window, so there is none to stretch.")
        if len({(plan.mode, plan.totals.backup_orders) for plan in plans}) > len({plan.mode for plan in plans}):
            notes.append(
                "Points differ in how many orders go by back-up truck. A mode serves all that its own equipment can, "
                "even where a back-up truck would be cheaper."
            )
        return notes

    def _wins(self) -> list[str]:
        if len(self.entries) == 1 or len(self.grid.axes) == 1 or not self.leaders:
            return []
        if self.grid.tornado:
            return self._upsets()
        counts = Counter(point.entry for point in self.leaders.values()).most_common()
        shares = [f"{in_sentence(entry.title)} at {count:,}" for entry, count in counts]
        shares[0] += f" of {counted(len(self.leaders), 'point')}"
        return [f"Best on {MEASURES[self.objective].name}: {listed(shares)}."]

    def _upsets(self) -> list[str]:
        """The changes of a tornado that give first place to another mode."""
        own, *changes = self.grid.spots
        if own not in self.leaders:
            return []
        winner = self.leaders[own].entry
        upsets: dict[str, list[str]] = {}
        for spot in changes:
            if spot in self.leaders and (entry := self.leaders[spot].entry) != winner:
                upsets.setdefault(in_sentence(entry.title), []).append(self.grid.describe(spot, self.currency))
        turns = "; and ".join(f"to {name} given {', or '.join(causes)}" for name, causes in upsets.items())
        news = f"That changes {turns}." if upsets else "None of the changes tried alters that."
        return [f"Best on {MEASURES[self.objective].name} as things stand: {in_sentence(winner.title)}. {news}"]

    def _best_and_worst(self, entry: Entry) -> str | None:
        solved = [(point, point.plan) for point in self.given(entry) if point.plan]
        if not solved:
            return None
        measure, fewest = MEASURES[self.objective], min(plan.totals.unserved for _, plan in solved)
        values = {point.spot: merit(plan).value for point, plan in solved if plan.totals.unserved == fewest}
        (best, low), (worst, high) = (
            next(pair for pair in solved if values.get(pair[0].spot) == pick(values.values())) for pick in (min, max)
        )
        sentence = f"{entry.title}: {measure.name} "
        if best is worst:
            where = f"with {self._where(best)}" if len(values) == 1 else "at every point"
            sentence += f"is {self._figure(low)} {where}."
        else:
            sentence += (
                f"is lowest ({self._figure(low)}) with {self._where(best)}{self._and_beyond(best, values)}, "
                f"and highest ({self._figure(high)}) with {self._where(worst)}."
            )
            if measure.of(high.totals) - measure.of(low.totals) <= spread([best, worst], measure):
                sentence += " That is within the spread over seeds."
        if fewest:
            sentence += f" At best it leaves {counted(fewest, 'order')} unserved."
        if short := len(solved) - len(values):
            sentence += f" This leaves out {counted(short, 'point')} where fewer orders are served."
        return sentence

    def _and_beyond(self, best: Point, values: dict[Spot, float]) -> str:
        """Says where a line has gone flat."""
        spots = self.grid.spots
        later = spots[spots.index(best.spot) + 1 :]
        flat = len(self.grid.axes) == 1 and later and all(values.get(spot) == values[best.spot] for spot in later)
        return " or more" if flat else ""

    def _widest_swing(self, entry: Entry) -> str | None:
        measure = MEASURES[self.objective]
        if not (swings := self.swings(entry, measure)):
            return None
        axis, points, size = swings[0]
        ends = [(value, point.plan) for value, point in points if point.plan]
        if not size:
            return f"{entry.title}: none of these settings moves the {measure.name}."
        figures = [
            f"{self._figure(plan)} at {axis.write(value, self.currency)}"
            + f" (with {counted(plan.totals.unserved, 'order')} unserved)" * bool(plan.totals.unserved)
            for value, plan in ends[:1] + ends[1:][-1:]
        ]
        noisy = size <= spread([point for _, point in points], measure)
        return (
            f"{entry.title}: {measure.name} moves most with the {in_sentence(axis.name)}; it is {listed(figures)}."
            + " That is within the spread over seeds." * noisy
        )

    def _where(self, point: Point) -> str:
        return self.grid.describe(self.grid.felt_by(point.entry, point.spot), self.currency)

    def _figure(self, plan: Plan) -> str:
        return MEASURES[self.objective].read(plan.totals, self.currency)
