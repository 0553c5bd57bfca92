"""Solve a scenario with one mode, and audit a plan."""

from collections.abc import Sequence

from engine.ledger import evaluation
from engine.ledger.evaluation import evaluate_feasible
from engine.model.plan import Plan, Totals, Tour
from engine.model.scenario import Scenario
from engine.modes.algorithms import algorithm_named
from engine.modes.compiling import smallest_scenario
from engine.modes.days import one_day
from engine.modes.options import EFFORTS, Options
from engine.modes.registry import Mode, mode_named
from engine.modes.sites import with_needed_sites, with_sites_to_run_alone
from engine.same_day.orders import with_generated_orders
from engine.solver.budget import Budget, OnProgress, ShouldStop


def solve_with(
    scenario: Scenario,
    mode: str,
    options: Options,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Plan:
    chosen = mode_named(mode)
    algorithm_named(options.algorithm).check(mode)
    chosen.check(scenario)
    scenario = with_needed_sites(one_day(scenario), [chosen])
    scenario = algorithm_named(options.algorithm).noting_limits(scenario, mode)
    if chosen.rules.waves:
        scenario = with_generated_orders(scenario)
    tours: list[Tour] = []
    record = None
    on_progress, should_stop = on_progress or (lambda _: None), should_stop or (lambda: False)
    if chosen.has_work(scenario):
        # Imported here, so that reading and auditing files does not wait for numba or HiGHS.
        if options.algorithm == "exact":
            from engine.solver.exact.scope import without_automatic_rules
            from engine.solver.exact.solver import solve_exactly
            from engine.solver.exact.tracker import DEFAULT_SECONDS

            scenario = without_automatic_rules(scenario, chosen.rules)
            if options.budget == Budget():
                options = options.with_seconds(EFFORTS[options.effort] * DEFAULT_SECONDS)
            tours, record = solve_exactly(
                scenario,
                mode,
                chosen.rules,
                options.typed_objective,
                options.seed,
                options.budget,
                on_progress,
                should_stop,
            )
        else:
            from engine.modes.job import Job

            tours, record = Job(scenario, chosen, options, on_progress, should_stop).find_plan()
    plan = evaluation.evaluate(scenario, chosen.rules, tours, mode=mode, objective=options.objective, search=record)
    return _best_with_warm_starts(plan, chosen, options) if options.warm_starts and not chosen.rules.waves else plan


def _best_with_warm_starts(plan: Plan, mode: Mode, options: Options) -> Plan:
    """The ledger accepts plans that the search cannot represent, so an unchanged warm start may be the best."""
    feasible = evaluate_feasible(plan.scenario, mode.rules, options.warm_starts)
    tours, totals = min([(plan.tours, plan.totals), *feasible], key=lambda each: each[1].rank_key(plan.objective))
    return plan if totals is plan.totals else with_tours(plan, tours, totals)


def with_tours(plan: Plan, tours: Sequence[Tour], totals: Totals) -> Plan:
    """The plan with better tours from elsewhere. It keeps the record of its own search."""
    objective = totals.objective(plan.objective)
    figures: dict[str, object] = {"objective": objective, "cost": totals.cost}
    if plan.search and (totals.shortfall != plan.totals.shortfall or objective < (plan.search.bound or 0)):
        figures |= {"bound": None, "optimal": False}  # the proof did not cover these tours
    record = plan.search and plan.search.model_copy(update=figures)
    return re_evaluate(plan.model_copy(update={"tours": tuple(tours), "search": record}))


def precompile(mode: Mode, on_progress: OnProgress | None = None) -> None:
    """Compile the mode's search, or load it from the cache, so that its first solve starts at once."""
    solve_with(
        with_sites_to_run_alone(smallest_scenario(), mode),
        mode.name,
        Options(iterations=0),
        on_progress=lambda report: on_progress(report) if on_progress and report.stage == "compiling" else None,
    )


def audit(plan: Plan) -> list[str]:
    """The rules that the plan breaks or, if none, the totals that it misstates. A valid plan gives an empty list."""
    return evaluation.audit(plan, mode_named(plan.mode).rules)


def re_evaluate(plan: Plan) -> Plan:
    """Recompute the details that an audit does not check, such as loads. A file may lack or misstate them."""
    labels = {name: getattr(plan, name) for name in ("mode", "variant", "objective", "search")}
    return evaluation.evaluate(plan.scenario, mode_named(plan.mode).rules, plan.tours, **labels)
