"""Parcel lockers that trucks fill (Li et al. 2025, section 4.4)."""

from engine.model.rules import Rules
from engine.modes.mode import HUBS, Mode

MODE = Mode(
    name="fixed-lockers",
    title="Fixed lockers",
    summary="Trucks fill the lockers worth opening, and take the other orders to the door.",
    rules=Rules(fleet=("truck",), walk_to="locker", needs=("locker",)),
    family=HUBS,
    difficulty=2,
)
