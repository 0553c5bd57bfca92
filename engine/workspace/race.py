"""A race runs several algorithms on one scenario, each with the same time limit."""

from dataclasses import dataclass

from engine.model.errors import InputError
from engine.model.plan import Plan, SearchRecord
from engine.model.scenario import Scenario
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.modes.algorithms import ALGORITHMS
from engine.modes.contestants import Contestant
from engine.modes.options import Options
from engine.studies.entries import Entry
from engine.studies.workers.pool import Pool
from engine.studies.workers.requests import Request
from engine.workspace.run import Batch, JobGroup, submit_or_reuse

RaceResult = tuple[JobGroup, Plan, SearchRecord]


def race_scenario(plan: Plan, current: Scenario) -> Scenario:
    """The plan's scenario with the current settings of the algorithms. Each contestant says if it runs as published."""
    bare, groups = plan.scenario.model_copy(update={"notes": ()}), ("alns", *GENETIC_GROUPS)
    of_searches = {note for each in ALGORITHMS.values() for note in each.noting_limits(bare, plan.mode).notes}
    notes = tuple(note for note in plan.scenario.notes if note not in of_searches)
    settings = plan.scenario.settings.model_copy(update={group: getattr(current.settings, group) for group in groups})
    scenario = plan.scenario.model_copy(update={"settings": settings, "notes": notes})
    return scenario.with_settings({f"{group}.as_published": False for group in groups})


@dataclass(frozen=True)
class Race(Batch):
    contestants: tuple[Contestant, ...]
    notes: tuple[str, ...] = ()  # what was changed in the scenario so that all of them can solve it
    activity = "Racing"

    @classmethod
    def start(
        cls, pool: Pool, plan: Plan, current: Scenario, chosen: list[Contestant], seconds: float, previous: Batch | None
    ) -> "Race":
        if not chosen:
            raise InputError("Choose at least one algorithm to race.")
        entry, scenario = Entry.of(plan), race_scenario(plan, current)
        shared = scenario
        for each in chosen:
            shared = ALGORITHMS[each.algorithm].shared_scenario(shared, [entry.mode])
        requests = [
            Request(
                entry, shared.with_settings(each.switches), Options(plan.objective, each.algorithm, seconds=seconds)
            )
            for each in chosen
        ]
        notes = tuple(note for note in shared.notes if note not in scenario.notes)
        return cls(scenario, submit_or_reuse(pool, requests, previous), "", tuple(chosen), notes)

    def is_for(self, plan: Plan) -> bool:
        if any(each is plan for each in self.plans):  # its scenario may lack the rules that `exact` has no model of
            return True
        request = self.jobs[0].request
        requested = (request.entry, request.options.objective, self.scenario)
        return requested == (Entry.of(plan), plan.objective, race_scenario(plan, self.scenario))

    def is_outdated(self, current: Scenario) -> bool:
        """Whether a contestant would now run with other settings."""
        return any(each.settings_in(current) != each.settings_in(self.scenario) for each in self.contestants)

    @property
    def job_groups(self) -> list[JobGroup]:
        pairs = enumerate(zip(self.contestants, self.jobs, strict=True), 1)
        return [JobGroup(each.title, number, [job]) for number, (each, job) in pairs]

    @property
    def results(self) -> list[RaceResult]:
        return [(group, plan, plan.search) for group in self.job_groups if (plan := group.jobs[0].plan) and plan.search]
