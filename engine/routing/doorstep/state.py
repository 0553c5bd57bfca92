"""What the doorstep family keeps beside the shared routes: its chargers, and room to plan stops at them."""

from typing import NamedTuple

from engine.search.records import Table


class Charging:
    kwh_per_min: float  # that reach the battery, after cooling
    partial: bool
    labels: int  # in use
    cutoff: float  # the value from which a way is of no interest


class Label:
    """One way to get as far as some halt or charger."""

    alive: bool
    place: int
    halt: int  # the last one served
    parent: int
    leaves: float
    used_kwh: float  # since the battery was last full
    spent_kwh: float  # the same, or 0 if the rest of the route needs no charge, so that only time and value count
    value: float
    waited: float
    # With partial charging, the time for each kWh beyond `paid_kwh` is added to the last stop as it is used.
    paid_kwh: float
    waited_since: float
    room_since: float


class Doorstep(NamedTuple):
    charging: Charging
    chargers: Table[Table[int]]  # for each place, the nearest first
    labels: Table[Label]
