"""Orders that come in during the day, with resupply by drone (Ma et al. 2025)."""

from engine.model.rules import Rules
from engine.modes.mode import SIDEKICKS, Mode

MODE = Mode(
    name="same-day",
    title="Same-day",
    summary="One truck with sidekick drones delivers in waves, and a larger drone brings it the new orders.",
    rules=Rules(
        fleet=("truck",),
        helper="drone",
        launch_from=("depot", "stop", "customer"),
        trips="sidekick",
        waves=True,
        needs=("stop",),
    ),
    family=SIDEKICKS,
)
