"""Small helpers for sentences that users read."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def money(amount: float, currency: str) -> str:
    """`¥1,204.50`, or `CHF 1,204.50` for a currency written in letters."""
    sign = "−" if round(amount, 2) < 0 else ""
    return f"{sign}{currency}{' ' if currency[-1:].isalpha() else ''}{abs(amount):,.2f}"
