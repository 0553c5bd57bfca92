"""Named sets of settings: the parameters of five papers, and the prices and working rules of regions.

A paper's preset names every setting that its results depend on, so that earlier values cannot affect them, and keeps
the equipment of other modes. A region's names the prices and rules of every mode.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from statistics import median_low
from typing import TYPE_CHECKING, Any

from engine.model.errors import InputError, unknown
from engine.model.settings.catalogue import catalogue
from engine.model.settings.countries import OTHER, country_figures, derive_country, other_country
from engine.model.settings.fields import MONEY
from engine.model.settings.groups import Settings
from engine.model.settings.preset_files import Preset, PresetValue, read_file, read_paper, read_region

if TYPE_CHECKING:
    from engine.model.scenario import Scenario

__all__ = [
    "AUTOMATIC_REGION",
    "OTHER",
    "PAPERS",
    "PRESETS",
    "REGIONS",
    "Preset",
    "PresetValue",
    "country_figures",
    "notes_in_currency",
    "open_preset",
    "other_country",
    "preset_changes",
    "region_for",
    "region_values",
    "with_automatic_preset",
    "with_later_values",
]

PAPERS = ("li", "fan", "chen", "ma", "gong")
REGIONS = ("china", "us", "eu", "uk")
PRESETS = (*PAPERS, *REGIONS)
AUTOMATIC_REGION = "china"
_NOT_CONVERTED = "Prices in the fleet table and couriers' prices are not converted"


@lru_cache(maxsize=64)
def open_preset(name: str) -> Preset:
    """Open one of `PRESETS`, or a name from `other_country`."""
    if name in PAPERS:
        return read_paper(name)
    if name in REGIONS:
        return read_region(name)
    if name.partition(":")[0] == OTHER:
        return derive_country(name)
    raise InputError(unknown("preset", name, (*PRESETS, OTHER)))


def region_values(scenario: "Scenario") -> dict[str, PresetValue]:
    """The values of the scenario's regional preset, by key."""
    return {value.key: value for value in open_preset(scenario.region).values} if scenario.region else {}


def preset_changes(scenario: "Scenario", preset: Preset) -> dict[str, Any]:
    """All that applying a preset sets: its own values, and what keeps the others in step with them."""
    settings = catalogue()
    left_by_region = {
        key: settings[key].default
        for key, value in region_values(scenario).items()
        if settings[key].value(scenario.settings) == value.value
    }
    left_by_paper = {
        key: False for key, each in settings.items() if each.is_paper_switch and each.value(scenario.settings)
    }
    return _converted_prices(scenario, preset) | left_by_region | left_by_paper | preset.changes


def notes_in_currency(scenario: "Scenario", currency: str) -> tuple[str, ...]:
    """The notes after a change of currency. A planner's own prices are often typed before the region is chosen."""
    priced = any(each.has_own_prices for each in scenario.vehicles) or any(p.courier_cost for p in scenario.places)
    if not priced or currency == scenario.settings.prices.currency:
        return scenario.notes
    others = (note for note in scenario.notes if not note.startswith(_NOT_CONVERTED))
    return *others, f"{_NOT_CONVERTED}: they keep their numbers, which are now taken as {currency}."


def with_later_values(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """Complete a scenario that was saved before some groups existed. Their defaults are not the region's."""
    region, saved = document.get("region"), document.get("settings")
    if not (isinstance(region, str) and isinstance(saved, Mapping)):
        return document
    missing = Settings.model_fields.keys() - saved.keys() - {"alns"}  # no region sets that group
    if missing not in ({"year"}, {"year", "cargo_bike"}):
        return document  # it is complete, or was written by hand
    settings = dict(saved)
    with suppress(InputError):  # a wrong region is reported with its key
        for value in open_preset(region).values:
            group, _, name = value.key.partition(".")
            is_later = "cargo_bike" in missing or catalogue()[value.key].is_annual
            if is_later and isinstance(given := settings.get(group, {}), Mapping):
                settings[group] = {name: value.value, **given}
    return {**document, "settings": settings}


def with_automatic_preset(scenario: "Scenario", name: str = AUTOMATIC_REGION) -> "Scenario":
    """Apply a preset that nobody asked for, so that an algorithm may switch off those of its rules that it lacks."""
    applied = scenario.with_preset(name)
    switched_on = tuple(
        key
        for key, setting in catalogue().items()
        if setting.is_rule and setting.value(applied.settings) != setting.default
    )
    return applied.model_copy(update={"automatic_rules": switched_on})


def region_for(scenario: "Scenario") -> str | None:
    """The region around the middle of the places, or `OTHER`. None if they are not on the globe."""
    positions = [(place.lon, place.lat) for place in scenario.places if place.lon is not None and place.lat is not None]
    return region_at(*map(median_low, zip(*positions, strict=True))) if positions else None


@lru_cache(maxsize=64)
def region_at(lon: float, lat: float) -> str:
    import shapely  # only here, so that it does not delay every command

    outlines = read_file("outlines")["outline"]
    return next((o["region"] for o in outlines if shapely.contains_xy(shapely.Polygon(o["corners"]), lon, lat)), OTHER)


def _converted_prices(scenario: "Scenario", preset: Preset) -> dict[str, float]:
    """Every price in the preset's currency. Without a known rate, a region resets them and a paper leaves them."""
    prices = {key: setting for key, setting in catalogue().items() if MONEY in setting.unit}
    old, new = scenario.settings.prices.currency, preset.changes["prices.currency"]
    old_rate, new_rate = _per_usd(old, scenario.region), _per_usd(new, preset.name)
    if scenario.region is None and (old == new or not preset.is_regional):
        return {}
    if old_rate is None or new_rate is None:
        return {} if old == new else {key: setting.default for key, setting in prices.items()}
    if old_rate == new_rate:
        return {}
    return {
        key: min(float(f"{setting.value(scenario.settings) * new_rate / old_rate:.4g}"), setting.high or 0)
        for key, setting in prices.items()
    }


def _per_usd(currency: str, likely_preset: str | None) -> float | None:
    presets = (open_preset(name) for name in (likely_preset, *REGIONS) if name)
    return next((p.per_usd for p in presets if p.is_regional and p.changes["prices.currency"] == currency), None)
