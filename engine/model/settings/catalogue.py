"""The settings as a flat list of `group.name` keys, for forms, the command line and the reference page."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from engine.model.clock import parse_clock
from engine.model.errors import InputError, unknown
from engine.model.settings.fields import CLOCK, NO_LIMIT
from engine.model.settings.groups import Settings

Form = Literal["number", "integer", "clock", "switch", "choice", "text", "list"]
_TYPE_CHANGE = re.compile(r"(\s*vehicles\..+?\.\w+\s*)=(.*)", re.DOTALL)  # a type's name may hold an =
_FORMS: dict[Any, Form] = {
    float: "number",
    int: "integer",
    bool: "switch",
    str: "text",
    Literal: "choice",
    tuple: "list",
}
# Limits that have a number by default, and that a paper or a planner may lift.
_LIMITS = ("capacity_kg", "capacity_parcels", "payload_kg", "battery_kwh", "range_km", "radius_km", "flights_per_halt")
_ANNUAL = ("purchase_price", "life_years", "grounded_share")
_PAPER_SWITCHES = ("as_published", "late_per_address", "leaves_with_truck", "linear_spoilage", "moving_time_only")
GROUP_TITLES = {group: field.title or group for group, field in Settings.model_fields.items()}


@dataclass(frozen=True)
class Setting:
    group: str
    name: str
    form: Form
    label: str
    help: str
    unit: str
    source: str
    default: Any
    low: float | None
    high: float | None
    slider: tuple[float, float, float] | None
    choices: tuple[str, ...]
    is_rule: bool  # a rule of real operations, which the default switches off

    @property
    def key(self) -> str:
        return f"{self.group}.{self.name}"

    @property
    def is_limit(self) -> bool:
        """Whether `NO_LIMIT` means no limit here. As a price, it is an ordinary number in some currencies."""
        return self.default == NO_LIMIT or self.name in _LIMITS

    @property
    def is_numeric(self) -> bool:
        return self.form in ("number", "integer", "clock")

    @property
    def is_annual(self) -> bool:
        """Whether only the business case uses it, so that it changes no day's plan."""
        return self.group == "year" or self.name in _ANNUAL

    @property
    def is_paper_switch(self) -> bool:
        """Whether it puts one paper's own rule or method in place of Lastleg's. Other presets turn it off."""
        return self.name in _PAPER_SWITCHES

    @property
    def is_words(self) -> bool:
        """Whether it is a list that is typed as text, with commas between the items."""
        return self.name == "skills"

    def is_unlimited(self, value: Any) -> bool:
        return self.is_limit and value == NO_LIMIT

    def value(self, settings: Settings) -> Any:
        return getattr(getattr(settings, self.group), self.name)


@cache
def catalogue() -> dict[str, Setting]:
    entries = [
        _entry(group, name, field) for group, values in Settings() for name, field in type(values).model_fields.items()
    ]
    return {entry.key: entry for entry in entries}


def group_settings(group: str) -> dict[str, Setting]:
    """The settings of one group, by name."""
    return {setting.name: setting for setting in catalogue().values() if setting.group == group}


def apply_changes(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Return `settings` with new values for some keys. A value may be text, as typed after `--set key=`."""
    data = settings.model_dump()
    for key, value in changes.items():
        if key not in catalogue():
            raise InputError(unknown("setting", key, catalogue()))
        setting = catalogue()[key]
        data[setting.group][setting.name] = parse_value(setting, value) if isinstance(value, str) else value
    return Settings.from_dict(data)


def parse_changes(assignments: list[str]) -> dict[str, str]:
    """Split each `group.name=value`."""
    for assignment in assignments:
        if "=" not in assignment:
            raise InputError(f"'{assignment}' is not of the form group.name=value, such as robot.speed_kmh=4.8.")
    pairs = (own.groups() if (own := _TYPE_CHANGE.fullmatch(text)) else text.split("=", 1) for text in assignments)
    return {key.strip(): value.strip() for key, value in pairs}


def parse_value(setting: Setting, text: str) -> Any:
    """A typed value, as far as pydantic cannot read it from text."""
    if setting.form == "clock" and ":" in text:
        if (minutes := parse_clock(text)) is not None:
            return minutes
        raise InputError(f"{setting.key}: It must be a time such as 09:30, or minutes after midnight, not '{text}'.")
    if setting.is_words and not text.lstrip().startswith("["):
        return split_list(text)
    if setting.form == "list":
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise InputError(f"{setting.key}: It must be a list written as JSON, not '{text}'.") from None
    return text


def split_list(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


def _entry(group: str, name: str, field: FieldInfo) -> Setting:
    extra: Any = field.json_schema_extra
    low, high = (
        next((getattr(rule, bound) for rule in field.metadata if hasattr(rule, bound)), None) for bound in ("ge", "le")
    )
    form: Form = "clock" if extra.get("unit") == CLOCK else _FORMS[get_origin(field.annotation) or field.annotation]
    return Setting(
        group=group,
        name=name,
        form=form,
        label=field.title or name,
        help=field.description or "",
        unit=extra.get("unit", ""),
        source=extra["source"],
        default=field.default,
        low=low,
        high=high,
        slider=extra.get("slider"),
        choices=get_args(field.annotation) if form == "choice" else (),
        is_rule=extra.get("is_rule", False),
    )
