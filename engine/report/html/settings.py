"""Which settings some plans depend on, how their values are written, and how two scenarios differ in them."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from engine.model.clock import clock
from engine.model.place import Kind
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.model.settings.catalogue import Setting, catalogue
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.model.settings.groups import Peak, Settings, WavePoint
from engine.modes.algorithms import group_of
from engine.report.text import unit_in
from engine.studies.assumptions import affects
from engine.studies.entries import Entry
from engine.studies.sweeps.axes import SHARE, axes_of
from engine.workspace.differences import scenario_changes

_BODY = ("mass_kg", "rolling_resistance", "drag_coefficient", "frontal_area_m2", "rotating_mass")
_EFFICIENCIES = ("transmission_efficiency", "inverter_efficiency", "motor_efficiency")
# Settings or groups that apply only while another setting has a certain value.
_SWITCHED: dict[str, tuple[str, Any]] = {
    "roads.peaks": ("roads.traffic", "peaks"),
    "roads.waves": ("roads.traffic", "waves"),
    "roads.hourly": ("roads.traffic", "table"),
    "cold_chain": ("cold_chain.enabled", True),
    **{f"ev.{name}": ("ev.energy_model", "physics") for name in (*_BODY, *_EFFICIENCIES)},
}


def relevant_settings(
    plans: Sequence[Plan], scenarios: Sequence[Scenario] = (), assessed: Sequence[Entry] = ()
) -> list[Setting]:
    """List the settings that the plans depend on, including those that only one of `scenarios` switches on.

    `assessed` are the entries of a business case for the first of `scenarios`. They depend on annual settings too.
    """
    rules = {entry.mode.rules for entry in (*map(Entry.of, plans), *assessed)}
    searches = {group_of(plan.search.algorithm) for plan in plans if plan.search}
    versions = (*scenarios, *(plan.scenario for plan in plans))
    axes = axes_of(plans[0].scenario if plans else scenarios[0]) if rules else {}

    def is_relevant(setting: Setting) -> bool:
        if setting.group in GENETIC_GROUPS:
            return setting.group in searches
        if setting.group == "alns":
            return bool(assessed or setting.group in searches) and any(each.alns_paper for each in rules)
        if setting.is_annual:
            return any(affects(scenarios[0], setting.key, Entry(entry.mode)) for entry in assessed)
        key, needed = _SWITCHED.get(setting.key) or _SWITCHED.get(setting.group) or (setting.key, None)
        if key != setting.key and all(needed not in _values(catalogue()[key], each) for each in versions):
            return False
        # Only numeric settings are sweep axes, so a switch or a list is relevant if any axis in its group is.
        group_axes = [axis for name, axis in axes.items() if name.partition(".")[0] == setting.group]
        deciding = [axes[setting.key]] if setting.key in axes else group_axes
        return any(axis.affects(each) for axis in deciding for each in rules)

    return list(filter(is_relevant, catalogue().values()))


def _values(setting: Setting, scenario: Scenario) -> list[Any]:
    """The group's value, and those that own vehicle types have instead."""
    types = (vehicle.own_values for vehicle in scenario.vehicles if vehicle.like == setting.group)
    return [setting.value(scenario.settings), *(own[setting.name] for own in types if setting.name in own)]


def format_setting(setting: Setting, settings: Settings) -> tuple[str, str]:
    """Return the value and its unit."""
    unit = "%" if setting.unit == SHARE else unit_in(setting.unit, settings.prices.currency)
    value = setting.value(settings)
    has_unit = setting.form in ("number", "integer") and not setting.is_unlimited(value)
    return format_value(setting, value), unit if has_unit else ""


def format_value(setting: Setting, value: Any) -> str:
    match setting.form:
        case "clock":
            return clock(value)
        case "switch":
            return "yes" if value else "no"
        case "list":
            return "; ".join(map(_item, value)) or "none"
        case "number" | "integer" if setting.is_unlimited(value):
            return "no limit"
        case "number" | "integer":
            return _number(100 * value if setting.unit == SHARE else value)
    return str(value)


def _item(item: Peak | WavePoint | float | str) -> str:
    if isinstance(item, str):
        return item
    if isinstance(item, Peak):
        return f"{clock(item.at)}, width {_number(item.width_min)} min, depth {_number(item.depth)}"
    return f"{clock(item.at)} × {_number(item.factor)}" if isinstance(item, WavePoint) else _number(item)


def _number(value: float) -> str:
    """Format without an exponent, and with enough digits that a small value does not read as 0."""
    digits = 4 if value < 0.001 else 10
    return f"{Decimal(f'{value:.{digits}g}'):,f}"


def differences(old: Scenario, new: Scenario, plans: Sequence[Plan], rivals: Sequence[Plan] | None = None) -> str:
    """Describe the differences that affect the plans. Sites count only if the plans and `rivals` can use them."""
    kinds = _kinds_used(plans) & _kinds_used(rivals or plans)
    return "; ".join(scenario_changes(old, new, relevant_settings(plans, [old, new]), kinds))


def _kinds_used(plans: Sequence[Plan]) -> set[Kind]:
    kinds: set[Kind] = {"depot", "customer"}
    for rules in {Entry.of(plan).mode.rules for plan in plans}:
        kinds.update(rules.needs, rules.launch_from, ("charger",) if rules.charging else ())
    return kinds
