"""Trucks that also wait for walkers (Li et al. 2025, section 4.4)."""

from engine.model.rules import Rules
from engine.modes.mode import HUBS, Mode

MODE = Mode(
    name="parked-pickup",
    title="Parked pickup",
    summary="Trucks deliver to doors, and wait at stops for customers who walk over.",
    rules=Rules(fleet=("truck",), walk_to="stop", needs=("stop",)),
    family=HUBS,
    difficulty=4,
)
