"""One comparison, from the click that starts it to its last plan."""

from collections import Counter
from dataclasses import dataclass, field

from dashboard.solving.pool import Job, Pool
from dashboard.solving.worker import Request
from dashboard.words import listed
from engine import Plan, Scenario
from engine.model.plan import Objective
from engine.model.wording import counted
from engine.modes.registry import MODES
from engine.search.budget import Budget
from engine.studies.entries import Entry, line_up

EFFORTS = {"Quick": 0.3, "Normal": 1.0, "Thorough": 10.0}  # times the engine's own budget


@dataclass(frozen=True)
class Question:
    """What the planner asks of a scenario."""

    modes: tuple[str, ...] = field(default_factory=lambda: tuple(MODES))
    variants: tuple[str, ...] = ()
    objective: Objective = "cost"
    effort: str = "Normal"

    @property
    def entries(self) -> list[str]:
        """In the registry's order, each variant after its mode."""
        order = list(MODES)
        return sorted((*self.modes, *self.variants), key=lambda text: order.index(Entry.parse(text).mode.name))

    def seconds(self, scenario: Scenario) -> float:
        return EFFORTS[self.effort] * (Budget().or_default(len(scenario.of_kind("customer"))).seconds or 0)


@dataclass(frozen=True)
class Run:
    scenario: Scenario  # with the sites that were suggested for it
    question: Question
    jobs: list[Job]
    suggested: str  # such as "1 depot and 9 stops"

    @classmethod
    def start(cls, pool: Pool, scenario: Scenario, question: Question, previous: "Run | None" = None) -> "Run":
        """Takes over from `previous`: its jobs are kept where they answer the same request, and otherwise stopped."""
        completed, entries = line_up(scenario, question.entries)
        options = {"objective": question.objective, "seconds": question.seconds(completed)}
        earlier = previous.jobs if previous else []
        reusable = [job for job in earlier if not job.stopping and (job.outcome is None or job.plan)]
        requests = [Request(entry, completed, options) for entry in entries]
        pool.stop([job for job in earlier if job.request not in requests])
        jobs = [
            next((job for job in reusable if job.request == request), None) or pool.submit(request)
            for request in requests
        ]
        return cls(completed, question, jobs, added_sites(scenario, completed))

    @property
    def plans(self) -> list[Plan]:
        return [plan for job in self.jobs if (plan := job.plan)]

    @property
    def pending(self) -> int:
        return sum(job.outcome is None for job in self.jobs)

    def changes(self, scenario: Scenario, question: Question) -> list[str]:
        """The inputs that differ from those it was solved with. Any of them makes it stale."""
        solved, asked = self.scenario, self.question
        layouts = [(each.places, each.road_km, each.walk_km) for each in (scenario, solved)]
        differs = {
            "the places": layouts[0] != layouts[1],
            "the settings": scenario.settings != solved.settings,
            "the choice of modes": question.entries != asked.entries,
            "the objective": question.objective != asked.objective,
            "the search time": question.effort != asked.effort,
        }
        return [what for what, changed in differs.items() if changed]


def added_sites(before: Scenario, after: Scenario) -> str:
    known = {place.id for place in before.places}
    kinds = Counter(place.kind for place in after.places if place.id not in known)
    return listed(counted(count, kind) for kind, count in kinds.items())
