"""Times are minutes after midnight, and run past 1440 into the next day."""

DAY_MIN = 1440
LATEST_MIN = 1_000_000


def clock(minutes: float) -> str:
    """570 reads `09:30`, and 1500 reads `01:00 +1d`."""
    days, rest = divmod(round(minutes), DAY_MIN)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" {days:+d}d" if days else "")
