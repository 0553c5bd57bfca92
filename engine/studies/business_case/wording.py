"""Words that a business case's verdict, warnings and tables share."""

from collections.abc import Mapping

from engine.model.own_vehicle import KEY_PREFIX
from engine.model.wording import counted
from engine.studies.business_case.document import Equipment, ModeCase
from engine.studies.business_case.pool import name_of
from engine.studies.business_case.years import Years
from engine.studies.entries import Entry
from engine.studies.measures import in_sentence

Modes = Mapping[Entry, ModeCase]  # the winner first


def currency_of(years: Years) -> str:
    return years.pool.terms[years.baseline].scenario.settings.prices.currency


def mode_name(entry: Entry) -> str:
    return "your " * (entry.mode.rules.own_fleet and not entry.variant) + in_sentence(entry.title)


def noun_for(kind: str) -> str:
    return f"“{name_of(kind)}” vehicle" if kind.startswith(KEY_PREFIX) else name_of(kind)


def to_buy_in_words(equipment: Equipment) -> str:
    return counted(equipment.to_buy, "more " * (equipment.to_buy < equipment.needed) + noun_for(equipment.kind))


def period_in_words(years: float) -> str:
    return f"{years:,.1f} years" if years >= 1 else counted(max(round(12 * years), 1), "month")
