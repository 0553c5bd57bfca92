"""The points of a sweep: where they lie, and what is known of each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from engine.model.errors import InputError
from engine.model.plan import Plan, Totals
from engine.model.scenario import Scenario
from engine.studies.entries import Entry
from engine.studies.measures import Measure, in_sentence
from engine.studies.sweeps.axes import Axis, axis_named
from engine.studies.sweeps.values import MOST_POINTS, Given, read_values, swung, usual_values

Spot = tuple[float | None, ...]  # a value for each axis; None leaves it as the scenario has it


@dataclass(frozen=True)
class Grid:
    axes: tuple[Axis, ...]
    values: tuple[tuple[float, ...], ...]  # along each axis, rising
    own: tuple[float, ...]  # the scenario's value on each axis
    tornado: bool  # one axis at a time, in place of every combination

    @classmethod
    def over(cls, scenario: Scenario, vary: Mapping[str, Given], tornado: bool) -> "Grid":
        if not vary:
            raise InputError("Choose at least one setting to vary, such as robot.speed_kmh.")
        axes, propose = tuple(map(axis_named, vary)), swung if tornado else usual_values
        values = tuple(
            propose(axis, scenario) if given is None else read_values(axis, given)
            for axis, given in zip(axes, vary.values(), strict=True)
        )
        if (count := (sum if tornado else math.prod)(map(len, values))) > MOST_POINTS:
            advice = "Give fewer values" + ", or vary one setting at a time in a tornado" * (
                len(axes) > 2 and not tornado
            )
            raise InputError(f"These values make {count:,} points, and a sweep has at most {MOST_POINTS}. {advice}.")
        for first, second in [] if tornado else combinations(axes, 2):
            if both := sorted({*first.sets} & {*second.sets}):
                raise InputError(f"{first.key} and {second.key} both set {both[0]}. Vary only one of them.")
        return cls(axes, values, tuple(axis.read(scenario) for axis in axes), tornado)

    @property
    def spots(self) -> list[Spot]:
        """The last axis changes fastest. A tornado begins with the scenario as it is."""
        if not self.tornado:
            return list(product(*self.values))
        unchanged = (None,) * len(self.axes)
        changes = [(index, value) for index, values in enumerate(self.values) for value in values]
        return [unchanged, *((*unchanged[:index], value, *unchanged[index + 1 :]) for index, value in changes)]

    def check(self, entry: Entry) -> None:
        for axis in self.axes:
            if axis.bears_on(entry.mode.rules) and (both := sorted(entry.changes.keys() & axis.sets)):
                raise InputError(f"The variant {entry} fixes {both[0]}, which the sweep varies. Drop one of the two.")

    def felt_by(self, entry: Entry, spot: Spot) -> Spot:
        """Without the values that have no bearing on the entry's mode, so that one solve serves for all of those."""
        pairs = zip(self.axes, spot, strict=True)
        return tuple(value if axis.bears_on(entry.mode.rules) else None for axis, value in pairs)

    def filled(self, spot: Spot) -> tuple[float, ...]:
        return tuple(own if value is None else value for own, value in zip(self.own, spot, strict=True))

    def scenario_at(self, scenario: Scenario, spot: Spot) -> Scenario:
        for axis, value in zip(self.axes, spot, strict=True):
            if value is not None:
                scenario = axis.apply(scenario, value)
        return scenario

    def steps_between(self, first: Spot, second: Spot) -> float:
        """In mean steps of each axis, so that units do not matter."""
        return math.hypot(
            *(
                (a - b) * (len(values) - 1) / (values[-1] - values[0] or 1)
                for a, b, values in zip(self.filled(first), self.filled(second), self.values, strict=True)
            )
        )

    def describe(self, spot: Spot, currency: str) -> str:
        """Such as "robot speed 4.8 km/h and robot radius 1 km"."""
        pairs = [(axis, value) for axis, value in zip(self.axes, spot, strict=True) if value is not None]
        words = [
            f"{in_sentence(axis.name)} {'at ' * (not axis.unit)}{axis.write(value, currency)}" for axis, value in pairs
        ]
        return " and ".join(words) or "the scenario's own values"


@dataclass(frozen=True)
class Point:
    """One mode or variant at one spot. It has neither plan nor error until it is solved."""

    entry: Entry
    spot: Spot
    plan: Plan | None = None
    seeds: tuple[Totals, ...] = ()  # what each seed's search from scratch gave
    error: str | None = None
    probe: bool = False  # added between the given values, to narrow a break-even

    def seed_range(self, measure: Measure) -> tuple[float, float] | None:
        values = [measure.of(totals) for totals in self.seeds]
        return (min(values), max(values)) if len(values) > 1 else None


def spread(points: Sequence[Point], measure: Measure) -> float:
    """The widest spread over seeds at any of the points."""
    return max((ends[1] - ends[0] for point in points if (ends := point.seed_range(measure))), default=0)
