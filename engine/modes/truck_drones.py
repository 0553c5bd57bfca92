"""Parked trucks that launch drones (Chen et al. 2026)."""

from engine.model.rules import Rules
from engine.modes.mode import HUBS, Mode

MODE = Mode(
    name="truck-drones",
    title="Trucks with drones",
    summary="A truck parks, and its drones each take one parcel out and come back.",
    rules=Rules(fleet=("truck",), helper="drone", launch_from=("depot", "stop", "customer")),
    family=HUBS,
    difficulty=9,
)
