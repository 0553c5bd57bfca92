"""Solve several modes on one scenario and rank their plans."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event

from pydantic import Field

from engine.model.base import Document, Model, omit_if_default
from engine.model.plan import Objective, Plan
from engine.model.scenario import Scenario
from engine.model.today import TODAY, Today
from engine.modes.algorithms import algorithm_named
from engine.modes.compiling import ensure_compiled
from engine.modes.options import DEFAULT_EFFORT, Options, usable_cores
from engine.modes.registry import STANDARD_MODES
from engine.solver.budget import OnProgress, ShouldStop
from engine.studies.compared_search import is_beside_trucks, solve_compared
from engine.studies.entries import Entry, prepare_entries, running_order, with_own_fleet
from engine.studies.ranking import baseline_of, best_first, is_same_plan
from engine.studies.savings import Saving, saving
from engine.studies.sharing import PlanExchange
from engine.studies.start_from import StartFrom, checked_starts
from engine.studies.today.record import price_today, starting_from
from engine.studies.verdict import verdict
from engine.studies.waiting import compared_title, tries_both_ways
from engine.studies.workers.executors import POLL_S, InProcessExecutor

ITERATIONS_PER_STEP, MAX_ITERATIONS = 100, 100_000  # of ALNS, for each generation or node that the others get


class Standing(Model):
    """A plan compared with the baseline. The figures are None unless both serve the same number of orders."""

    title: str
    rank: int  # 1 is the winner
    same_as: str | None = omit_if_default(None)  # the title of a better-ranked entry with the very same plan
    cost_change: float | None = None  # relative: −0.2 is 20% cheaper
    co2_change: float | None = None
    co2_saved_kg: float | None = None
    abatement_benefit: float | None = None  # carbon price × CO2 saved (Chen et al. 2026, eq. 3)
    cost_per_tonne_avoided: float | None = None  # excludes the carbon price; negative if the plan also saves money


class Comparison(Document):
    """Plans for one day, ranked. The baseline is the planner's own fleet if there is one, and otherwise trucks.

    `today` is in neither `plans` nor `standings`. With it come the two savings, which add up to the winner's saving
    against Today. Each is None unless both of its plans serve the same orders; the verdict then says why.
    """

    objective: Objective
    verdict: str  # a headline, then one line for each further point
    standings: tuple[Standing, ...]  # in the order of `plans`
    baseline: str | None = omit_if_default(None)  # its title, if it is among the plans
    route_saving: Saving | None = omit_if_default(None)  # from better routes: Today to the baseline
    equipment_saving: Saving | None = omit_if_default(None)  # from other equipment: the baseline to the winner
    today: Today | None = omit_if_default(None, repr=False)  # if the list records today's routes
    plans: tuple[Plan, ...] = Field(repr=False)

    @property
    def winner(self) -> Plan:
        return by_rank(self)[0][1]


def by_rank(comparison: Comparison) -> list[tuple[Standing, Plan]]:
    return sorted(zip(comparison.standings, comparison.plans, strict=True), key=lambda pair: pair[0].rank)


def today_standing(comparison: Comparison) -> Standing | None:
    """Today against the baseline, for a row above the ranking. Its rank is 0."""
    if comparison.today is None:
        return None
    plan, baseline = comparison.today.plan, baseline_of(comparison.plans)
    return _against(plan, baseline if comparison.route_saving else None, title=TODAY, rank=0)


def compare(
    scenario: Scenario,
    modes: Iterable[str] | None = None,
    *,
    objective: str = "cost",
    algorithm: str = "alns",
    seed: int = 1,
    effort: str = DEFAULT_EFFORT,
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    start_from: StartFrom | None = None,
) -> Comparison:
    """Solve each mode on `threads` cores (by default all), and rank the plans.

    The default modes are all that the algorithm supports, except same-day. Each mode gets its own default budget,
    scaled by `effort`, unless `seconds` or `iterations` sets one budget for all.
    The modes share the plans that they find, and vans with robots get the better of waiting and driving on.
    A scenario's own fleet is always compared, and today's routes are priced if the list has any.
    To compare variants, add settings to a mode: `"mobile-lockers:mobile_locker.robots=4"`.
    With `start_from`, each mode goes on from an earlier plan, comparison or several plans, by default only briefly.
    """
    threads = usable_cores() if threads is None else threads
    options = replace(Options(objective, algorithm, seed, seconds, iterations, threads, effort=effort), threads=1)
    if modes is None:
        modes = [mode for mode in STANDARD_MODES if mode in algorithm_named(algorithm).modes]
    asked = [modes] if isinstance(modes, str) else list(modes)
    completed, entries = prepare_entries(scenario, with_own_fleet(scenario, asked))
    for name in asked:
        algorithm_named(algorithm).check(Entry.parse(name).mode.name)
    starts = checked_starts(start_from, completed, entries, algorithm)
    scenario = starts.with_sites(scenario, completed, entries)
    scenario = algorithm_named(algorithm).shared_scenario(scenario, (entry.mode for entry in entries))
    abandoned = Event()

    def is_stopped() -> bool:
        return abandoned.is_set() or bool(should_stop and should_stop())

    # First, because compiling holds the GIL, and would use up the time budget of another thread's search.
    ensure_compiled((entry.mode for entry in entries), algorithm, on_progress, threads)
    is_static = not entries[0].mode.rules.waves
    today = price_today(scenario, objective, on_progress, should_stop) if is_static else None

    def solve(entry: Entry) -> Plan:
        own = options if entry.mode.name in algorithm_named(algorithm).modes else _with_alns(options)
        own = starts.options(entry, scenario, own, short=effort is DEFAULT_EFFORT)
        return solve_compared(
            entry,
            scenario,
            starting_from(today, entry, own),
            on_progress,
            is_stopped,
            both_ways=tries_both_ways(entry, entries),
            beside_trucks=is_beside_trucks(entries),
        )

    with ThreadPoolExecutor(threads) as pool:
        try:
            ordered = running_order(scenario, entries)
            futures = [pool.submit(solve, entry) for entry in ordered]
            plans = dict(zip(ordered, map(_interruptible_result, futures), strict=True))
            found = [plans[entry] for entry in entries]
            return rank_plans(PlanExchange(entries, options).share(found, InProcessExecutor(), is_stopped), today)
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)


def _interruptible_result(future: Future[Plan]) -> Plan:
    """On Windows, Python handles Ctrl+C only once a wait has ended."""
    while not wait([future], POLL_S).done:
        pass
    return future.result()


def _with_alns(options: Options) -> Options:
    """For the own fleet, which is compared even under an algorithm that cannot solve it."""
    iterations = None if options.iterations is None else min(ITERATIONS_PER_STEP * options.iterations, MAX_ITERATIONS)
    return replace(options, algorithm="alns", iterations=iterations)


def rank_plans(plans: Sequence[Plan], today: Today | None = None, *, headline_only: bool = False) -> Comparison:
    """Rank plans that were solved for the same objective."""
    order, baseline = best_first(plans), baseline_of(plans)
    ranked = [plans[index] for index in order]
    standings = [_standing(ranked, order.index(index), baseline) for index in range(len(plans))]
    return Comparison(
        objective=plans[0].objective,
        verdict=verdict(ranked, today, headline_only=headline_only),
        standings=tuple(standings),
        baseline=compared_title(baseline) if baseline else None,
        route_saving=saving(today.plan, baseline) if today else None,
        equipment_saving=saving(baseline, ranked[0]) if today else None,
        today=today,
        plans=tuple(plans),
    )


def _standing(ranked: Sequence[Plan], position: int, baseline: Plan | None) -> Standing:
    plan = ranked[position]
    same_as = next((compared_title(other) for other in ranked[:position] if is_same_plan(plan, other)), None)
    return _against(plan, baseline, compared_title(plan), position + 1, same_as)


def _against(plan: Plan, baseline: Plan | None, title: str, rank: int, same_as: str | None = None) -> Standing:
    if baseline is None or baseline.totals.unserved != plan.totals.unserved:
        return Standing(title=title, rank=rank, same_as=same_as)
    totals, base = plan.totals, baseline.totals
    saved_kg = base.co2_kg - totals.co2_kg
    extra_cost = (totals.cost - plan.cost_lines.get("carbon", 0)) - (base.cost - baseline.cost_lines.get("carbon", 0))
    return Standing(
        title=title,
        rank=rank,
        same_as=same_as,
        co2_saved_kg=saved_kg,
        cost_change=totals.cost / base.cost - 1 if base.cost else None,
        co2_change=totals.co2_kg / base.co2_kg - 1 if base.co2_kg else None,
        abatement_benefit=saved_kg * plan.scenario.settings.prices.carbon_per_kg,
        cost_per_tonne_avoided=1000 * extra_cost / saved_kg if saved_kg > 1e-6 else None,
    )
