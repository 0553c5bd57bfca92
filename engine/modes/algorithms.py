"""The algorithms, and the modes that each can solve."""

from dataclasses import dataclass

from engine.model.errors import InputError, unknown
from engine.modes.registry import MODES


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    summary: str
    modes: tuple[str, ...]

    def check(self, mode: str) -> None:
        if mode not in self.modes:
            raise InputError(
                f"{self.name} does not solve {mode}; it solves {', '.join(self.modes)}. "
                f"For {mode}, choose from: {', '.join(algorithms_for(mode))}."
            )


_ALL = (
    Algorithm("alns", "ALNS", "Adaptive large neighbourhood search, the default.", tuple(MODES)),
    Algorithm(
        "exact",
        "Exact",
        "A mixed-integer model on HiGHS, which proves how far from optimal its plan is.",
        ("truck-drones", "mobile-lockers", "sidekick-drones"),
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(unknown("algorithm", name, ALGORITHMS))
    return ALGORITHMS[name]


def algorithms_for(mode: str) -> dict[str, Algorithm]:
    return {name: algorithm for name, algorithm in ALGORITHMS.items() if mode in algorithm.modes}
