"""Drones that leave a moving truck and rejoin it (Ma et al. 2025)."""

from dataclasses import replace

from engine.model.rules import Rules
from engine.modes import truck_drones
from engine.modes.mode import SIDEKICKS, Mode

MODE = Mode(
    name="sidekick-drones",
    title="Sidekick drones",
    summary="Drones leave a truck at one visit, serve customers while it drives on, and land at a later visit.",
    rules=Rules(fleet=("truck",), helper="drone", launch_from=("depot", "customer"), trips="sidekick"),
    family=SIDEKICKS,
    difficulty=30,
    forerunner=replace(truck_drones.MODE, rules=replace(truck_drones.MODE.rules, launch_from=("customer",))),
)
