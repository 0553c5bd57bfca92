"""Driverless lockers that carry robots (Li et al. 2025)."""

from engine.model.rules import Rules
from engine.modes.mode import HUBS, Mode

MODE = Mode(
    name="mobile-lockers",
    title="Mobile lockers",
    summary="A driverless locker parks at stops; customers walk to it, or its robots go to their doors.",
    rules=Rules(
        fleet=("mobile_locker",), to_doors=False, walk_to="stop", helper="robot", launch_from=("stop",), needs=("stop",)
    ),
    family=HUBS,
    difficulty=6,
)
