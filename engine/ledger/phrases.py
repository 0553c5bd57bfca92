"""Numbers as they read in faults and reasons."""

from engine.model.clock import clock


def given(value: float) -> str:
    """A figure from the scenario, in full: `1,000,000`, not `1e+06`."""
    return f"{value:,.10g}"


def about(value: float) -> str:
    """A figure that was worked out, to four digits."""
    return given(float(f"{value:.4g}"))


def offset(time: float, proper: float) -> str:
    """Such as `0.2 min after 09:30`. Two clock times would read alike when they are seconds apart."""
    return f"{about(abs(time - proper))} min {'after' if time > proper else 'before'} {clock(proper)}"
