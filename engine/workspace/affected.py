"""Which modes a change can affect. Only those are searched again."""

from collections.abc import Iterator

from engine.model.place import KINDS, Kind
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.model.settings.catalogue import Setting
from engine.studies.entries import Entry
from engine.studies.sweeps.axes import axes_of
from engine.workspace.differences import has_other_distances
from engine.workspace.run import ComparisonRun, fleet_values, settings_except

_ELECTRICITY = ("prices.electricity_per_kwh", "emissions.grid_kg_per_kwh")


class Change:
    """The difference between two scenarios as they are solved: of one day, and with their suggested sites."""

    def __init__(self, old: Scenario, new: Scenario) -> None:
        self._old, self._new = old, new
        settings = settings_except(ComparisonRun.ignored)
        self._settings = [each for each in settings if each.value(old.settings) != each.value(new.settings)]
        self._kinds = set(_changed_kinds(old, new))
        self._axes = axes_of(new)

    def affects(self, entry: Entry) -> bool:
        old, new, rules = self._old, self._new, entry.mode.rules
        return (
            any(self._depends_on(rules, setting) for setting in self._settings if setting.key not in entry.changes)
            or any(_calls_at(rules, kind) for kind in self._kinds)
            or (rules.own_fleet and fleet_values(old) != fleet_values(new))
            or (rules.helper == "drone" and old.zones_of("no-fly") != new.zones_of("no-fly"))
            or old.zones_of("no-fuel") != new.zones_of("no-fuel")
            or has_other_distances(old, new)
        )

    def _depends_on(self, rules: Rules, setting: Setting) -> bool:
        if setting.key in _ELECTRICITY:
            return bool(rules.helper) or rules.walk_to == "locker" or rules.road_groups != ("truck",)
        if setting.group == "alns":
            return rules.alns_paper is not None
        if setting.key in self._axes:
            return self._axes[setting.key].affects(rules)
        # Only numbers are axes, so a switch or a list counts wherever a number of its group does.
        return any(axis.affects(rules) for axis in self._axes.values() if axis.group == setting.group)


def _changed_kinds(old: Scenario, new: Scenario) -> Iterator[Kind]:
    """Removing a site matters only to the plans that use it, and the ledger finds those."""
    for kind in KINDS:
        was, now = old.of_kind(kind), new.of_kind(kind)
        if kind in ("customer", "depot"):
            is_changed = was != now
        else:  # a suggested site may get another number
            points = {site.point for site in was if site.suggested}
            is_changed = any(site.point not in points if site.suggested else site not in was for site in now)
        if is_changed:
            yield kind


def _calls_at(rules: Rules, kind: Kind) -> bool:
    if kind == "charger":
        return rules.charging
    return kind in ("customer", "depot", rules.walk_to, *rules.launch_from)
