"""Batches of solves that run in the worker pool, among them the comparison of modes."""

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from engine.model.plan import Objective, Plan
from engine.model.scenario import Scenario
from engine.model.setting_keys import type_in
from engine.model.settings.catalogue import Setting, catalogue
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.model.today import Today
from engine.modes.algorithms import group_of
from engine.modes.days import covered_day
from engine.modes.options import Options
from engine.modes.registry import STANDARD_MODES, Mode
from engine.studies.compared_search import is_beside_trucks
from engine.studies.comparison import Comparison, rank_plans
from engine.studies.entries import Entry, prepare_entries, running_order, with_own_fleet
from engine.studies.ranking import MODE_ORDER
from engine.studies.strategies import Strategy
from engine.studies.today.routes import has_routes
from engine.studies.waiting import tries_both_ways
from engine.studies.workers.pool import Job, Pool
from engine.studies.workers.requests import Request
from engine.workspace.result_sites import added_sites, as_solved
from engine.workspace.sharing import Sharing

FLEET = "vehicles"  # among the things that a result ignores, this stands for the whole of the planner's own fleet


@dataclass(frozen=True)
class ComparisonQuestion:
    """The modes and search options of a comparison."""

    modes: tuple[str, ...] = field(default_factory=lambda: tuple(STANDARD_MODES))
    variants: tuple[str, ...] = ()
    objective: Objective = "cost"
    effort: str = "normal"

    @property
    def entries(self) -> list[str]:
        """The modes in their usual order, each followed by its variants."""
        return sorted((*self.modes, *self.variants), key=lambda text: MODE_ORDER.index(Entry.parse(text).mode.name))

    def entries_for(self, scenario: Scenario) -> list[str]:
        """The own fleet is compared whenever the scenario has one. Its variants wait for the types that they name."""
        types = {None, *(vehicle.name for vehicle in scenario.vehicles)}
        usable = [
            str(entry)
            for entry in map(Entry.parse, self.entries)
            if (scenario.vehicles or not entry.mode.rules.own_fleet) and types.issuperset(map(type_in, entry.changes))
        ]
        return with_own_fleet(scenario, usable)

    @property
    def options(self) -> Options:
        return Options(self.objective, effort=self.effort)


class JobGroup(NamedTuple):
    """Jobs that share a progress bar."""

    title: str
    subject: Mode | Strategy | int  # what is being solved; an int is an algorithm's position in a race, from 1
    jobs: list[Job]


@dataclass(frozen=True)
class Batch:
    scenario: Scenario  # with the sites that were suggested for it
    jobs: list[Job]
    suggested: str  # such as "1 depot and 9 stops"
    activity: ClassVar[str]
    ignored: ClassVar[tuple[str, ...]] = ()  # settings, or groups of them, that its plans do not depend on

    @property
    def plans(self) -> list[Plan]:
        return [plan for job in self.jobs if (plan := job.plan)]

    @property
    def pending(self) -> int:
        return sum(job.outcome is None for job in self.jobs)

    @property
    def job_groups(self) -> list[JobGroup]:
        entries = ((job.request.entry, job) for job in self.jobs)
        return [JobGroup(entry.title, entry.mode, [job]) for entry, job in entries]

    def stop(self) -> None:
        """Unlike `Pool.stop`, this leaves a queued job for the pool to drop when its turn comes."""
        for job in self.jobs:
            job.stopping = job.stopping or job.outcome is None

    def edits(self, scenario: Scenario) -> list[str]:
        return scenario_edits(self.scenario, as_solved(scenario, self), self.ignored)


@dataclass(frozen=True)
class ComparisonRun(Batch):
    question: ComparisonQuestion
    sharing: Sharing | None = field(default=None, compare=False)  # None for a run that was read from a file
    all_days: Scenario | None = field(default=None, compare=False)  # as the planner had it, if it has other days too
    # An update also has the figures before the change, and the plans that it started from, which may now be illegal.
    before: "ComparisonRun | None" = field(default=None, compare=False, repr=False)
    starts: tuple[Plan, ...] = field(default=(), compare=False, repr=False)
    # The latest ranking, with its inputs. A verdict is too slow to work out each time that a page is drawn.
    _ranked: list[tuple[list[object], Comparison]] = field(default_factory=list, compare=False, repr=False)
    activity = "Comparing"
    ignored = ("same_day", "resupply_drone")

    @classmethod
    def start(
        cls, pool: Pool, scenario: Scenario, question: ComparisonQuestion, previous: "ComparisonRun | None" = None
    ) -> "ComparisonRun":
        completed, entries = prepare_entries(scenario, question.entries_for(scenario))
        ordered = running_order(completed, entries)
        requests = [comparison_request(entry, entries, completed, question.options) for entry in ordered]
        if previous and previous.sharing:
            previous.sharing.cancel()
        jobs = sorted(submit_or_reuse(pool, requests, previous), key=lambda job: entries.index(job.request.entry))
        sharing, all_days = Sharing(pool, jobs, question.options), scenario if len(scenario.days) > 1 else None
        return cls(completed, jobs, added_sites(scenario, completed), question, sharing, all_days)

    @property
    def today(self) -> Today | None:
        """Today's routes, if the list has any. They arrive with the baseline's plan."""
        return next((job.outcome.today for job in self.jobs if job.outcome and job.outcome.today), None)

    @property
    def comparison(self) -> Comparison:
        """The plans so far, of which there must be one, ranked and set against Today."""
        plans, today = self.plans, self.today
        inputs: list[object] = [today, *plans]
        for known, comparison in self._ranked:
            if list(map(id, known)) == list(map(id, inputs)):
                return comparison
        self._ranked[:] = [(inputs, comparison := rank_plans(plans, today))]
        return comparison

    @property
    def interim(self) -> Comparison:
        """The same with only the verdict's headline, which is quick enough to follow each new plan."""
        return rank_plans(self.plans, self.today, headline_only=True)

    @property
    def is_same_day(self) -> bool:
        """A comparison opened from a file may be of same-day variants."""
        return any(job.request.entry.mode.rules.waves for job in self.jobs)

    @property
    def searching(self) -> list[Entry]:
        """The entries whose searches have not ended. In an update, they may have a repriced plan meanwhile."""
        awaited = self.sharing.awaited if self.sharing else ()
        return [job.request.entry for index, job in enumerate(self.jobs) if job.outcome is None or index in awaited]

    @property
    def awaits_today(self) -> bool:
        first = self.jobs[0].request
        return first.prices_today and self.today is None and first.entry in self.searching

    @property
    def searches(self) -> list[Job]:
        """The pool's jobs for an update."""
        return list(self.sharing.searches.values()) if self.sharing else []

    @property
    def only_repriced(self) -> list[Entry]:
        """The entries whose searches an update dropped on Stop."""
        dropped = [job.request.entry for job in self.searches if job.outcome and not job.plan]
        return [job.request.entry for job in self.jobs if job.plan and job.request.entry in dropped]

    @property
    def unfinished(self) -> list[Entry]:
        """The entries that the next update must search, whatever it changes."""
        return self.searching + self.only_repriced

    @property
    def is_complete(self) -> bool:
        """Whether every search ran to its end, and gave a plan."""
        is_cut_short = any(not job.plan or (job.plan.search and job.plan.search.stopped) for job in self.jobs)
        return not (self.pending or is_cut_short or any(job.stopping for job in self.searches))

    @property
    def pending(self) -> int:
        """The last job counts as unfinished until the plans have been shared."""
        return len(self.searching) or int(self.sharing is not None and self.sharing.running)

    def stop(self) -> None:
        super().stop()
        if self.sharing:
            self.sharing.stop()

    def cancel(self) -> None:
        """End the work of a run that a newer one replaces."""
        super().stop()
        if self.sharing:
            self.sharing.cancel()

    def edits(self, scenario: Scenario) -> list[str]:
        """Same-day variants depend on every setting."""
        return scenario_edits(self.scenario, as_solved(scenario, self), (FLEET,) if self.is_same_day else self.ignored)

    def changes(self, scenario: Scenario, question: ComparisonQuestion) -> list[str]:
        asked = self.question
        differs = {
            "the choice of modes": question.entries_for(scenario) != asked.entries_for(scenario),
            "the objective": question.objective != asked.objective,
            "the search time": question.effort != asked.effort,
        }
        return self.edits(scenario) + [what for what, changed in differs.items() if changed]


def comparison_request(entry: Entry, entries: list[Entry], scenario: Scenario, options: Options) -> Request:
    """The first entry is the baseline if there is one. Its worker also prices today's routes, and starts from them."""
    prices_today = entry == entries[0] and not entry.mode.rules.waves and has_routes(scenario)
    both_ways, beside_trucks = tries_both_ways(entry, entries), is_beside_trucks(entries)
    return Request(entry, scenario, options, None, both_ways, prices_today, beside_trucks)


def scenario_edits(
    solved: Scenario, scenario: Scenario, ignored: tuple[str, ...], algorithm: str = "alns"
) -> list[str]:
    """Name the parts of the scenario that changed since the solve. Any change puts the results out of date."""
    relevant = settings_except(ignored, algorithm)
    is_other_day = is_another_day(solved, scenario)
    differs = {
        "the day": is_other_day,
        "the places": scenario.places != solved.places and not is_other_day,
        "the distances": scenario.places == solved.places and scenario.geography != solved.geography,
        "the zones": scenario.zones != solved.zones,
        "the fleet": FLEET not in ignored and fleet_values(scenario, ignored) != fleet_values(solved, ignored),
        "the settings": any(each.value(scenario.settings) != each.value(solved.settings) for each in relevant),
    }
    return [what for what, changed in differs.items() if changed]


def is_another_day(one: Scenario, other: Scenario) -> bool:
    first, second = covered_day(one), covered_day(other)
    return bool(first and second) and first != second


def fleet_values(scenario: Scenario, ignored: tuple[str, ...] = ()) -> list[dict[str, object]]:
    """What a day's plans depend on in each vehicle type."""
    annual = {setting.name for setting in catalogue().values() if setting.is_annual}
    return [
        {name: value for name, value in vehicle if name not in annual and vehicle.key(name) not in ignored}
        for vehicle in scenario.vehicles
    ]


def settings_except(ignored: tuple[str, ...], algorithm: str = "alns") -> list[Setting]:
    """The settings that a day's plans depend on, apart from those ignored."""
    ignored += tuple(group for group in GENETIC_GROUPS if group != group_of(algorithm))
    daily = (setting for setting in catalogue().values() if not setting.is_annual)
    return [setting for setting in daily if {setting.key, setting.group}.isdisjoint(ignored)]


def submit_or_reuse(pool: Pool, requests: list[Request], previous: Batch | None) -> list[Job]:
    """Reuse the jobs of `previous` that have the same request, stop its other jobs, and submit the rest."""
    earlier = previous.jobs if previous else []
    reusable = [job for job in earlier if not job.stopping and (job.outcome is None or job.plan)]
    pool.stop([job for job in earlier if job.request not in requests])
    return [
        next((job for job in reusable if job.request == request), None) or pool.submit(request) for request in requests
    ]
