"""Fuel trucks and electric vans together (Gong et al. 2026)."""

from engine.model.rules import Rules
from engine.modes.mode import DOORSTEP, Mode

MODE = Mode(
    name="mixed-fleet",
    title="Mixed fleet",
    summary="Each route gets a fuel truck or an electric van, which charges on the way if it must.",
    rules=Rules(fleet=("truck", "ev"), charging=True, plans_cold_chain=True),
    family=DOORSTEP,
    difficulty=1.5,
)
