"""Where a distance matrix came from, and which places it really measures."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field

from engine.model.base import Model, omitted

MatrixKey = Literal["road_km", "walk_km"]


class Survey(Model):
    matrix: MatrixKey
    source: Literal["osrm", "table"]
    # From each measured place to its street, by id. The distances of a place that is not here are estimates.
    gaps_km: dict[str, Annotated[float, Field(ge=0)]] = Field(repr=False)
    unreachable: tuple[str, ...] = omitted(())  # the source knew no way to or from these

    def carried_over(self, old_ids: Mapping[str, str]) -> Self:
        """For a new list of places. `old_ids` gives the former id of each that is still where it was measured."""
        unreachable = set(self.unreachable)
        return self.model_copy(
            update={
                "gaps_km": {id: self.gaps_km[old] for id, old in old_ids.items() if old in self.gaps_km},
                "unreachable": tuple(id for id, old in old_ids.items() if old in unreachable),
            }
        )
