"""Estimates, written with no more digits than their uncertainty supports."""

import math

from engine.model.wording import significant, whole_money
from engine.studies.business_case.document import Percentiles

KG_PER_TONNE = 1000


def rounded(value: float, spread: Percentiles | None = None) -> float:
    """Round to two digits of the spread, but keep two to four digits of the value. Without a spread, keep three."""
    width = spread.p90 - spread.p10 if spread else 0
    if not value or width <= 1e-9 * abs(value):
        return significant(value, 3)
    digits = 2 + math.floor(math.log10(abs(value))) - math.floor(math.log10(width))
    return significant(value, min(max(digits, 2), 4))


def money_within(amount: float, currency: str, spread: Percentiles) -> str:
    return whole_money(rounded(amount, spread), currency)


def money_range(spread: Percentiles, currency: str) -> str:
    """From p10 to p90, or one amount if they read alike."""
    return span(*(money_within(end, currency, spread) for end in (spread.p10, spread.p90)))


def rough_mass(kg: float, spread: Percentiles | None = None, in_tonnes: bool | None = None) -> str:
    """`12.4 t` or `850 kg`. Figures that stand together choose one unit with `in_tonnes`."""
    if not (kg >= KG_PER_TONNE if in_tonnes is None else in_tonnes):
        return f"{rounded(kg, spread):,.{int(0 < kg < 10)}f} kg"
    tonnes = rounded(kg, spread) / KG_PER_TONNE
    return f"{tonnes:,.{0 if tonnes >= 100 or not tonnes else 1 if tonnes >= 1 else 2}f} t"


def mass_range(spread: Percentiles, in_tonnes: bool) -> str:
    return span(*(rough_mass(end, spread, in_tonnes) for end in (spread.p10, spread.p90)))


def span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"
