"""Fuel trucks to every door: the baseline of every comparison."""

from engine.model.rules import Rules
from engine.modes.mode import DOORSTEP, Mode

MODE = Mode(
    name="truck",
    title="Trucks",
    summary="Fuel trucks drive to every door.",
    rules=Rules(fleet=("truck",), plans_cold_chain=True),
    family=DOORSTEP,
)
