"""The algorithms, and the modes that each can solve."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.errors import InputError, unknown
from engine.model.scenario import Scenario
from engine.model.vehicles import Fleet
from engine.model.wording import listed
from engine.modes.registry import MODES, Mode


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    summary: str
    modes: tuple[str, ...]
    genetic_module: str | None = None  # the module that configures a genetic method; imported only for a solve
    finds_fronts: bool = False

    @property
    def step(self) -> str:
        """The name of one of its iterations."""
        return "generation" if self.genetic_module else "node" if self.name == "exact" else "iteration"

    def check(self, mode: str) -> None:
        if mode not in self.modes:
            raise InputError(
                f"{self.name} does not solve {mode}; it solves {', '.join(self.modes)}. "
                f"For {mode}, choose from: {', '.join(algorithms_for(mode))}."
            )

    def shared_scenario(self, scenario: Scenario, modes: Iterable[Mode]) -> Scenario:
        """The rules that `exact` switches off must be off for every plan that is compared with its own."""
        if self.name == "exact":
            from engine.solver.exact.scope import without_automatic_rules

            for mode in (each for each in modes if each.name in self.modes):
                scenario = without_automatic_rules(scenario, mode.rules)
        return scenario

    def noting_limits(self, scenario: Scenario, mode: str) -> Scenario:
        """Note that a genetic method runs as published, and the choices that its chromosome then lacks."""
        group, rules = group_of(self.name), MODES[mode].rules
        if not (self.genetic_module and getattr(scenario.settings, group).as_published):
            return scenario
        notes = [f"{self.title} runs as published. Turn off {group}.as_published for better plans."]
        may_reload = rules.allows_reloads_and_one_way and any(
            vehicle.settings.reloads for vehicle in Fleet(scenario).available(rules)
        )
        choices = {
            "reloads": may_reload,
            "later windows": any(order.more_windows for order in scenario.places),
            "couriers": scenario.has_couriers,
        }
        if lacking := [name for name, is_open in choices.items() if is_open]:
            notes.append(f"{self.title} uses {listed(lacking)} only for orders that it cannot serve otherwise.")
        return scenario.model_copy(update={"notes": (*scenario.notes, *notes)})


_ALL = (
    Algorithm("alns", "ALNS", "Adaptive large neighbourhood search, the default.", tuple(MODES), finds_fronts=True),
    Algorithm(
        "ga-sa",
        "GA-SA",
        "A genetic search in which annealing decides who survives (after Chen et al. 2026).",
        ("truck", "mixed-fleet", "truck-drones", "mobile-lockers"),
        "engine.solver.genetic.methods.chen",
    ),
    Algorithm(
        "ga-vns",
        "GA-VNS",
        "A genetic search with variable neighbourhood search (after Fan et al. 2025).",
        ("van-robots",),
        "engine.solver.genetic.methods.fan",
    ),
    Algorithm(
        "pareto-ga",
        "Pareto GA",
        "A genetic search for a whole front, seeded from clusters in space and time (after Gong et al. 2026).",
        ("truck", "mixed-fleet"),
        "engine.solver.genetic.methods.gong",
        finds_fronts=True,
    ),
    Algorithm(
        "exact",
        "Exact",
        "Branch and bound, which proves how far from optimal its plan is.",
        ("truck", "mixed-fleet", "truck-drones", "sidekick-drones", "mobile-lockers", "van-robots"),
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(unknown("algorithm", name, ALGORITHMS))
    return ALGORITHMS[name]


def group_of(algorithm: str) -> str:
    """The name of the algorithm's settings group."""
    return algorithm.replace("-", "_")


def algorithms_for(mode: str) -> dict[str, Algorithm]:
    return {name: algorithm for name, algorithm in ALGORITHMS.items() if mode in algorithm.modes}
