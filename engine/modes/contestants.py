"""The contestants of a race: a mode's algorithms, their forms as published, and the papers' baselines."""

from dataclasses import dataclass, field

from engine.model.scenario import Scenario
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.modes.algorithms import algorithms_for, group_of
from engine.modes.registry import MODES, Mode


@dataclass(frozen=True)
class Contestant:
    title: str
    algorithm: str
    switches: dict[str, bool] = field(default_factory=dict, hash=False)

    @property
    def is_published(self) -> bool:
        return self.switches.get(f"{group_of(self.algorithm)}.as_published", False)

    def settings_in(self, scenario: Scenario) -> object:
        """Its algorithm's parameters, with its own switches set. Only the genetic algorithms have any."""
        group = group_of(self.algorithm)
        return getattr(scenario.with_settings(self.switches).settings, group) if group in GENETIC_GROUPS else None

    def refusal(self, scenario: Scenario, mode: Mode) -> str | None:
        if self.algorithm != "exact" or not mode.has_work(scenario):
            return None
        from engine.solver.exact.scope import refusal  # only this algorithm has limits of its own

        return refusal(scenario, mode.rules)


def _switched(title: str, algorithm: str, as_published: bool = True, **switches: bool) -> Contestant:
    group, switches = group_of(algorithm), switches | {"as_published": as_published}
    return Contestant(title, algorithm, {f"{group}.{name}": is_on for name, is_on in switches.items()})


_BASELINES = (
    # Fan et al. (2025), table 3
    _switched("GA alone", "ga-vns", genetic=True, vns=False, annealing=False),
    _switched("VNS alone", "ga-vns", genetic=False, vns=True, annealing=False),
    _switched("SA alone", "ga-vns", genetic=False, vns=False, annealing=True),
    # Gong et al. (2026), table 3
    _switched("GA alone", "pareto-ga", clustering=False, vns=False, ranking=False),
    _switched("GA with clustering", "pareto-ga", clustering=True, vns=False, ranking=False),
    _switched("GA with clustering and VNS", "pareto-ga", clustering=True, vns=True, ranking=False),
)


def contestants(mode: str) -> dict[str, Contestant]:
    """The contestants by title. Lastleg's own come first, whichever form the scenario's settings choose."""
    algorithms = algorithms_for(mode)
    from_papers = [name for name, each in algorithms.items() if each.genetic_module]
    from_papers = ["alns", *from_papers] if MODES[mode].rules.alns_paper else from_papers
    own = [
        _switched(each.title, name, as_published=False) if name in from_papers else Contestant(each.title, name)
        for name, each in algorithms.items()
    ]
    published = [_switched(f"{algorithms[name].title} as published", name) for name in from_papers]
    return {each.title: each for each in (*own, *published, *_BASELINES) if each.algorithm in algorithms}
