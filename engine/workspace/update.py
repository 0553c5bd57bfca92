"""Bring a comparison up to date after a change: reprice its plans, and let the affected modes search on from them."""

from dataclasses import replace

from engine.ledger.evaluation import AuditError, evaluate_record
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.model.today import Today
from engine.modes.registry import MODES
from engine.studies.entries import Entry, prepare_entries, running_order
from engine.studies.ranking import baseline_mode
from engine.studies.waiting import chosen_way
from engine.studies.warm_starts import WarmStarts
from engine.studies.workers.pool import Job, Pool
from engine.studies.workers.requests import Outcome, Request
from engine.workspace.affected import Change
from engine.workspace.result_sites import added_sites
from engine.workspace.run import ComparisonQuestion, ComparisonRun, comparison_request
from engine.workspace.sharing import Sharing

DRAWING_S = 0.2  # the searches take every core, so they wait while the page shows the repriced plans


def start_update(
    pool: Pool, scenario: Scenario, question: ComparisonQuestion, previous: ComparisonRun
) -> ComparisonRun:
    """The new run holds the plans that are still legal at once. The searches of `previous` are cancelled."""
    completed, entries = prepare_entries(scenario, question.entries_for(scenario))
    unfinished = previous.unfinished
    starts = WarmStarts({Entry.of(plan): plan for plan in (*previous.starts, *previous.plans)}.values())
    completed = starts.with_sites(scenario, completed, entries)
    previous.cancel()  # only now that the scenario cannot be refused, because a cancelled run never finishes
    change, earlier = Change(previous.scenario, completed), {job.request.entry: job for job in previous.jobs}

    jobs, affected = [], []
    for entry in entries:
        request, old = comparison_request(entry, entries, completed, question.options), earlier.get(entry)
        plan = starts.repriced(entry, entries, completed, question.objective)
        today = _repriced_today(previous.today, completed, question.objective) if request.prices_today else None
        is_today_kept = not request.prices_today or bool(today and not change.affects(Entry(MODES[today.plan.mode])))
        is_kept = is_today_kept and entry not in unfinished and not change.affects(entry) and _fits(old, request, plan)
        if not is_kept:
            affected.append(entry)
        # `stopping` marks a job without a full search, which an explicit comparison then solves again.
        stopping = not is_kept or earlier[entry].stopping
        jobs.append(Job(request, outcome=Outcome(plan, today=today) if plan or today else None, stopping=stopping))

    before, searches = figures_before(previous, bool(unfinished)), {}
    is_short = question.options == before.question.options == previous.question.options
    indices = [entries.index(entry) for entry in running_order(completed, affected)] if affected else []
    if any(job.plan for job in jobs):
        pool.pause(DRAWING_S)
    for index in sorted(indices, key=lambda index: _has_figures(jobs[index])):  # empty rows are filled first
        request = jobs[index].request
        options = starts.options(request.entry, completed, request.options, is_short)
        searches[index] = pool.submit(replace(request, options=options))
    return ComparisonRun(
        completed,
        jobs,
        added_sites(scenario, completed),
        question,
        Sharing(pool, jobs, question.options, searches) if searches else None,
        scenario if len(scenario.days) > 1 else None,
        before=before,
        starts=tuple(starts.plans),
    )


def figures_before(previous: ComparisonRun, is_unfinished: bool) -> ComparisonRun:
    """Changes in quick succession count as one, since the figures between them were never complete."""
    if is_unfinished and previous.before:
        return previous.before
    return replace(previous, jobs=list(previous.jobs), sharing=None, before=None, starts=())


def with_ranges_of(run: ComparisonRun, scenario: Scenario) -> ComparisonRun:
    """The same plans, for a scenario that differs in nothing that they depend on. The verdict reads its ranges."""
    solved = run.scenario.with_settings_of(scenario).model_copy(update={"vehicles": scenario.vehicles})

    def moved(plan: Plan) -> Plan:
        own = solved.with_settings({**Entry.of(plan).changes, **chosen_way(plan)})
        return plan.model_copy(update={"scenario": own})

    def moved_job(job: Job) -> Job:
        outcome = job.outcome or Outcome()
        today = outcome.today and outcome.today.model_copy(update={"plan": moved(outcome.today.plan)})
        outcome = replace(outcome, plan=outcome.plan and moved(outcome.plan), today=today)
        return Job(replace(job.request, scenario=solved), outcome=outcome, stopping=job.stopping)

    return replace(run, scenario=solved, jobs=list(map(moved_job, run.jobs)), all_days=run.all_days and scenario)


def _fits(old: Job | None, request: Request, plan: Plan | None) -> bool:
    """Whether the earlier job answered the same question, and the ledger finds no change in its plan."""
    if not (old and old.plan and plan):
        return False
    is_same_question = (old.request.options, old.request.both_ways) == (request.options, request.both_ways)
    return is_same_question and old.plan.totals == plan.totals


def _has_figures(job: Job) -> bool:
    return bool(job.outcome and job.plan and (job.outcome.today or not job.request.prices_today))


def _repriced_today(today: Today | None, scenario: Scenario, objective: str) -> Today | None:
    """Today's tours at the new prices, if their timetable still holds. Otherwise a worker must derive them again."""
    if today is None or (mode := baseline_mode(scenario)) != today.plan.mode:
        return None
    if today.plan.scenario.of_kind("customer") != scenario.of_kind("customer"):
        return None
    try:
        fresh = evaluate_record(scenario, MODES[mode].rules, today.plan.tours, mode=mode, objective=objective)
    except AuditError:
        return None
    return fresh.model_copy(update={"assumptions": today.assumptions}) if fresh.violations == today.violations else None
