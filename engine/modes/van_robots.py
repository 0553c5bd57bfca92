"""Electric vans that drop and collect robots (Fan et al. 2025)."""

from engine.model.rules import Rules
from engine.modes.mode import ROUNDS, Mode

MODE = Mode(
    name="van-robots",
    title="Vans with robots",
    summary="Electric vans set robots down at stops, and collect them when their rounds are done.",
    rules=Rules(fleet=("ev",), to_doors=False, helper="robot", launch_from=("stop",), trips="rounds", needs=("stop",)),
    family=ROUNDS,
    difficulty=12,
)
