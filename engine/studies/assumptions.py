"""The uncertain assumptions of a scenario. One assumption may move several settings, such as every driver's wage."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.model.ranges import Range, leading_key, ranges_of
from engine.model.scenario import Scenario
from engine.model.setting_keys import setting_of, type_in, value_of
from engine.studies.entries import Entry
from engine.studies.sweeps.axes import Axis, axes_of

JOINT_NAMES = {
    "truck.cost_per_h": "Driver's hourly cost",
    "truck.min_paid_h": "Driver's minimum pay",
    "truck.overtime_per_h": "Overtime premium",
    "truck.service_min": "Driver's time at a door",
    "truck.park_min": "Time to park",
}


@dataclass(frozen=True)
class Assumption:
    axis: Axis  # of the leading setting
    name: str
    values: dict[str, float]  # the present value of each setting that it moves, the leading one first
    ranges: dict[str, Range]

    @property
    def key(self) -> str:
        return self.axis.key

    @property
    def value(self) -> float:
        return self.values[self.key]

    @property
    def range(self) -> Range:
        return self.ranges[self.key]

    def changes_at(self, value: float) -> dict[str, float]:
        """Its settings when the leading one has this value. The others go as far towards the ends of their ranges."""
        side = int(value > self.value)
        reach = self.range[side] - self.value
        share = (value - self.value) / reach if reach else 0
        others = {key: max(at + share * (self.ranges[key][side] - at), 0) for key, at in self.values.items()}
        return others | {self.key: value}

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        changes = self.changes_at(value).items()
        return scenario.with_settings({key: round(at) if self.axis.is_integer else at for key, at in changes})


def assumptions_of(
    scenario: Scenario, entries: Sequence[Entry], ranges: dict[str, Range] | None = None
) -> list[Assumption]:
    """Those that can affect one of the entries, on a day or over a year. `ranges` replace the scenario's."""
    ranges = ranges_of(scenario) if ranges is None else ranges
    ranges = {key: (low, high) for key, (low, high) in ranges.items() if low < high}
    axes, followers = axes_of(scenario), defaultdict(list)
    for key in ranges:
        lead = leading_key(scenario, key)
        followers[lead if lead in ranges else key].append(key)
    assumptions = []
    for lead, keys in followers.items():
        if any(affects(scenario, key, entry) for key in keys for entry in entries):
            keys.sort(key=lambda key: key != lead)
            name = JOINT_NAMES.get(lead, axes[lead].name) if len(keys) > 1 else axes[lead].name
            values = {key: value_of(scenario, key) for key in keys}
            assumptions.append(Assumption(axes[lead], name, values, {key: ranges[key] for key in keys}))
    return assumptions


def affects(scenario: Scenario, key: str, entry: Entry) -> bool:
    """A value that a variant sets is the planner's choice, and no assumption."""
    setting, axes = setting_of(scenario, key), axes_of(scenario)
    if key in entry.changes:
        return False
    if not setting.is_numeric:  # the group of a switch or a choice tells which modes use it
        return any(axis.group == setting.group and axis.affects(entry.mode.rules) for axis in axes.values())
    if axes[key].tunes_search or not _is_in_use(scenario, key):
        return False
    if setting.is_annual:  # it counts wherever its group's equipment does
        return setting.group == "year" or axes[f"{key.rpartition('.')[0]}.fixed_cost"].affects(entry.mode.rules)
    return axes[key].affects(entry.mode.rules)


def _is_in_use(scenario: Scenario, key: str) -> bool:
    """A preset also has ranges for rules that the scenario does not use."""
    settings, kind = scenario.settings, key.rpartition(".")[0]
    if key in scenario.ranges or type_in(key):
        return True
    conditions = {
        "windows.late_": lambda: not settings.windows.hard,
        "cold_chain.": lambda: settings.cold_chain.enabled,
        "day.courier_co2_kg": lambda: scenario.has_couriers,
        f"{kind}.capacity_m3": lambda: any(place.volume_m3 for place in scenario.places),
        f"{kind}.reload_min": lambda: bool(scenario.vehicles or getattr(getattr(settings, kind), "reloads", 0)),
    }
    return all(holds() for start, holds in conditions.items() if key.startswith(start))
