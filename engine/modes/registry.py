"""Every delivery mode, in the order in which comparisons show them."""

from engine.model.errors import InputError, unknown
from engine.modes import (
    fixed_lockers,
    mixed_fleet,
    mobile_lockers,
    parked_pickup,
    same_day,
    sidekick_drones,
    truck,
    truck_drones,
    van_robots,
)
from engine.modes.mode import Mode

_ALL = (
    truck.MODE,
    mixed_fleet.MODE,
    truck_drones.MODE,
    sidekick_drones.MODE,
    mobile_lockers.MODE,
    fixed_lockers.MODE,
    parked_pickup.MODE,
    van_robots.MODE,
    same_day.MODE,
)
MODES = {mode.name: mode for mode in _ALL}
# These plan a day whose orders are all known, and so can be compared with each other.
STATIC_MODES = {name: mode for name, mode in MODES.items() if not mode.rules.waves}


def mode_named(name: str) -> Mode:
    if name not in MODES:
        raise InputError(unknown("mode", name, MODES))
    return MODES[name]
