"""The rules that define a delivery mode. The solvers follow them and the ledger enforces them."""

from dataclasses import dataclass
from typing import Literal

from engine.model.place import Kind
from engine.model.plan import VehicleGroup
from engine.model.settings.fields import LI, MA
from engine.model.settings.groups import Settings


@dataclass(frozen=True)
class Rules:
    fleet: tuple[VehicleGroup, ...]  # the mode's own road vehicles
    own_fleet: bool = False  # those are the scenario's `vehicles`, and not the groups of settings
    to_doors: bool = True  # whether those vehicles deliver to doors; if not, back-up trucks do
    walk_to: Literal["stop", "locker"] | None = None
    helper: Literal["drone", "robot"] | None = None  # what the road vehicles carry
    launch_from: tuple[Kind, ...] = ()
    # "shuttle": a trip serves one order and returns to the same visit of its carrier.
    # "rounds": a trip serves several orders, and one battery charge must last the day.
    # "sidekick": a flight serves several orders and may land at a later visit.
    trips: Literal["shuttle", "rounds", "sidekick"] = "shuttle"
    waves: bool = False  # orders arrive during the day, and one truck is reloaded for each wave
    charging: bool = False
    plans_cold_chain: bool = False  # if not, the search ignores the cold chain and only the ledger prices it
    needs: tuple[Kind, ...] = ()  # kinds of site that the mode requires, besides a depot

    def max_parcels_per_flight(self, capacity: int) -> int:
        """A drone that shuttles from a parked truck takes a single parcel."""
        return min(capacity, 1) if self.trips == "shuttle" else capacity

    @property
    def allows_reloads_and_one_way(self) -> bool:
        """Whether `reloads` and `returns` hold. Otherwise a tour takes one load, and ends at its depot."""
        return self.helper != "drone" and self.trips == "shuttle"

    @property
    def alns_paper(self) -> str | None:
        """The paper that gives an ALNS of its own for this mode."""
        return LI if self.walk_to else MA if self.trips == "sidekick" else None

    @property
    def road_groups(self) -> tuple[VehicleGroup, ...]:
        """The mode's own road vehicles, plus the back-up truck if they do not deliver to doors."""
        return self.fleet if self.to_doors else (*self.fleet, "truck")


def published_alns(settings: Settings, rules: Rules) -> str | None:
    """The paper whose ALNS searches this mode in place of Lastleg's, if any."""
    return rules.alns_paper if settings.alns.as_published else None
