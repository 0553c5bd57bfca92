"""From a scenario to the audited plans of a Pareto front."""

from dataclasses import replace

from engine.model.criteria import Criterion, figures, undominated
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.options import Options
from engine.modes.solving import solve_with
from engine.search.budget import OnProgress, ShouldStop


def find_front(
    scenario: Scenario,
    mode: str,
    criteria: tuple[Criterion, Criterion],
    options: Options,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> list[Plan]:
    """One search's front, best first by the first criterion. It is at least as good as `options.starts`."""
    aims = [name if name != "satisfaction" else "time" for name in criteria]
    plans = [solve_with(scenario, mode, replace(options, objective=aim), on_progress, should_stop) for aim in aims]
    return [plans[index] for index in undominated([figures(plan.totals, criteria) for plan in plans])]
