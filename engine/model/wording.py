"""Small helpers for sentences that users read."""

from collections.abc import Iterable


def listed(items: Iterable[str]) -> str:
    """Join items as `a, b and c`."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def money(amount: float, currency: str) -> str:
    """`¥1,204.50`, or `CHF 1,204.50` for a currency written in letters."""
    sign = "−" if round(amount, 2) < 0 else ""
    return f"{sign}{currency}{' ' if currency[-1:].isalpha() else ''}{abs(amount):,.2f}"


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def whole_money(amount: float, currency: str) -> str:
    """`¥21,000`. Only an amount below 10 keeps its decimals."""
    return money(amount if abs(amount) < 10 else round(amount), currency).removesuffix(".00")


def rough_money(amount: float, currency: str, digits: int = 3) -> str:
    return whole_money(significant(amount, digits), currency)


def chance(share: float) -> str:
    """A whole percentage that reads as 0% or 100% only if it is."""
    if 1e-9 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 - 1e-9 else f"{share:.0%}"
