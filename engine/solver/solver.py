"""The Python side of a search: it builds the state, plans the phases, and turns the best routes into tours."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar, Protocol

import numpy as np

from engine.model.plan import Objective, OperatorUse, Tour, VehicleGroup, Visit
from engine.solver import params
from engine.solver.alns.helper_count import HelperCountTrials
from engine.solver.alns.phases import construction, improvement
from engine.solver.alns.published import PUBLISHED_OPERATORS, adapt_as_published, published_phases
from engine.solver.alns.route_pool import best_slots
from engine.solver.budget import ShouldStop
from engine.solver.jit import Rng, compile_for, is_compiled, table
from engine.solver.operators import trip_moves, vehicle_moves  # noqa: F401  (they register operators)
from engine.solver.operators.registry import OPERATORS, STAGES
from engine.solver.phase_runner import Phase, within_share
from engine.solver.routes.builder import new_archive, new_pool
from engine.solver.routes.objective import TypicalLeg, set_objective
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import INF, LOAD_WARM_START, NO_SOLUTION, NONE, OperatorStats, Stage, State
from engine.solver.routes.warm_start import TaskFields, TourReader, archive_plan


class Search(Protocol):
    """What a `PhaseRunner` runs: a `Solver`, or a wrapper around one."""

    def is_compiled(self) -> bool: ...
    def compile(self) -> None: ...
    def advance(self) -> None: ...
    def best_tours(self) -> list[Tour]: ...


class Solver(ABC):
    """One ALNS run. Each variant subclasses it."""

    compiled_operators: ClassVar[Mapping[str, float]]  # as passed to `use_operators`
    alns_entry: ClassVar[Any]
    genetic_entry: ClassVar[Any]  # compiled separately, so that ALNS need not wait for it

    def __init__(self, data: ProblemData, rng: Rng) -> None:
        self.data = data
        self.should_stop: ShouldStop = lambda: False  # checked during long work between two phases
        self._trials: HelperCountTrials | None = None
        self.state, self.leg = self.build(rng)
        priors = {name: prior for name, prior in self.priors.items() if self.uses_operator(name)}
        if paper := data.published_alns:
            priors = dict.fromkeys(PUBLISHED_OPERATORS[paper], 1)
        self.operator_names = sorted(priors, key=lambda name: STAGES.index(OPERATORS[name].stage))
        self.state = self.state._replace(**self._operator_tables(priors))
        if paper:
            adapt_as_published(self.state, self.operator_names)

    @abstractmethod
    def build(self, rng: Rng) -> tuple[State, TypicalLeg]: ...

    @abstractmethod
    def tours_of(self, slot: int, name: str, group: VehicleGroup) -> Iterator[Tour]:
        """The tours of a vehicle and its helpers. The route in `slot` has just been evaluated."""

    @abstractmethod
    def read_tasks(self, tour: Tour, trips: Sequence[Tour], reader: TourReader) -> Iterator[TaskFields]:
        """The inverse of `tours_of`, for a warm start. Tasks that this problem does not allow are left out."""

    @property
    def priors(self) -> Mapping[str, float]:
        return self.compiled_operators

    def uses_operator(self, name: str) -> bool:
        """Whether an operator can have any effect on this problem."""
        if name in params.EVALUATION_OPERATORS:
            return self.data.estimates_only
        if name in params.COURIER_OPERATORS:
            return self.state.problem.has_couriers
        if name in params.TRIP_OPERATORS:
            return any(map(self.data.max_reloads, self.data.fleet))
        if name == "helper_removal":
            return self.helper_limits is not None
        if name == "reorder_launch":
            return self.data.drones_need_driver
        return name != "change_vehicle" or len(self.state.vehicle_types) > 1

    @property
    def schedule(self) -> params.CoolingSchedule:
        return params.TIME_DEPENDENT_SCHEDULE if self.data.is_time_dependent else params.DEFAULT_SCHEDULE

    @property
    def helper_limits(self) -> Any:
        """The variant's record for `HelperCountTrials`, or None if other numbers of helpers are not worth a trial."""
        return None

    @property
    def has_independent_routes(self) -> bool:
        """Whether routes share no limit or cost besides the fleet, as set partitioning requires."""
        return True

    @property
    def wants_first_stage(self) -> bool:
        """Whether a simpler variant should get most of the budget; see `TwoStageSearch`."""
        return False

    def phases(self, objective: Objective, warm_starts: Sequence[Sequence[Tour]] = ()) -> Iterator[Phase]:
        if paper := self.data.published_alns:
            self.allocate_archive(1 if warm_starts else 0)
            yield from published_phases(
                paper, self.state, objective, self.leg, self.schedule, warm_starts, self.archive_warm_start
            )
            return
        is_medium = params.SMALL_INSTANCE_ORDERS < self.data.num_orders <= params.POOL_MAX_ORDERS
        has_routes = self.data.num_slots >= params.POOL_MIN_ROUTES and self.has_independent_routes
        uses_pool = is_medium and has_routes and objective != "time"
        self.allocate_archive(1 if warm_starts or uses_pool else 0)
        if uses_pool:
            max_tasks = min(len(self.state.tasks[0]), params.POOL_MAX_TASKS)
            self.state = self.state._replace(pool=new_pool(params.POOL_SIZE, max_tasks))
        state = self.state
        set_objective(state, objective, self.leg)
        is_warm_start = yield from construction(state, warm_starts, self.archive_warm_start)
        restarts = params.RESTARTS * (self.data.num_orders <= params.SMALL_INSTANCE_ORDERS)
        self._trials = None if self.helper_limits is None else HelperCountTrials(state, self.helper_limits)
        yield from improvement(
            state, objective, self.leg, self.schedule, is_warm_start, restarts, self._trials, self.should_stop
        )

    def allocate_archive(self, rows: int) -> None:
        problem, width = self.state.problem, len(self.state.tasks[0])
        tasks = problem.num_slots * width if problem.has_chargers else problem.num_orders * (1 + problem.has_trips)
        self.state = self.state._replace(archive=new_archive(rows, problem.num_slots, tasks))

    def archive_warm_start(self, tours: Sequence[Tour]) -> None:
        """Write a plan to the last row of the archive, for the command LOAD_WARM_START."""
        self.state.iteration.archive_row = len(self.state.archive.entries) - 1
        archive_plan(self.state, self.data, tours, self.read_tasks)

    def is_compiled(self) -> bool:
        return is_compiled(type(self).alns_entry, self.state, NONE)

    def compile(self) -> None:
        _ = self._entry

    def advance(self) -> None:
        self._entry(self.state, NONE)

    @cached_property
    def _entry(self) -> Callable[[State, int], None]:
        return compile_for(type(self).alns_entry, self.state, NONE)

    def evaluate(self, slot: int) -> None:
        """Fill `state.times` for the route in this slot."""
        self._entry(self.state, slot)

    def best_tours(self) -> list[Tour]:
        if self._trials:  # Stop may have ended a trial with fewer helpers than the best solution has
            self._trials.restore_limits()
        tours: list[Tour] = []
        for slot, (name, group) in self.best_vehicles().items():
            self.evaluate(slot)
            tours += self.tours_of(slot, name, group)
        return tours

    def best_vehicles(self) -> dict[int, tuple[str, VehicleGroup]]:
        """The name and group of the vehicle in each slot of the best solution, in order of departure."""
        state, counts, vehicles = self.state, Counter[str](), {}
        for slot in sorted(best_slots(state).tolist(), key=lambda slot: state.routes[slot].depart):
            type = self.data.fleet[vehicle_of(state, slot).fleet_index]
            prefix = f"{type.name} " if type.name else f"{type.group.replace('_', '-')}-"
            counts[prefix] += 1
            vehicles[slot] = f"{prefix}{counts[prefix]}", type.group
        return vehicles

    def operator_uses(self) -> Iterator[OperatorUse]:
        for name, stats in zip(self.operator_names, self.state.operators, strict=True):
            counts = {field: getattr(stats, field) for field in ("uses", "weight", "improvements", "new_bests")}
            yield OperatorUse(name=OPERATORS[name].label, stage=OPERATORS[name].stage, **counts)

    def visit(
        self,
        place: int,
        arrive: float,
        start: float | None = None,
        depart: float | None = None,
        serves: Sequence[int] = (),
    ) -> Visit:
        """A visit of a tour. Without `start` and `depart`, it takes no time."""
        places = self.data.places
        start, depart = (arrive if time is None else time for time in (start, depart))
        served = tuple(places[order].id for order in serves)
        return Visit(place=places[place].id, arrive=arrive, start=start, depart=depart, serves=served)

    def own_visit(self, slot: int, position: int, serves: Sequence[int] = ()) -> Visit:
        """The vehicle's visit that starts with this task, as last evaluated."""
        task, times = self.state.tasks[slot][position], self.state.times[position]
        visit = self.visit(task.site, times.arrive, times.start, times.depart, serves)
        if not self.state.problem.has_breaks:
            return visit
        offers = (task.break_before, times.break_before_at), (task.break_after, times.break_after_at)
        return with_breaks(visit, [start for is_taken, start in offers if is_taken])

    def launch(self, place: int, takes_off: float) -> Visit:
        """The first visit of a helper's trip."""
        return self.visit(place, takes_off - self.state.problem.launch_min, depart=takes_off)

    def landing(self, place: int, arrive: float, recovered: float) -> Visit:
        """The last visit of a helper's trip. A drone hovers until its recovery starts."""
        return self.visit(
            place, arrive, max(recovered - self.state.problem.recover_min, arrive), max(recovered, arrive)
        )

    def visit_positions(self, slot: int) -> Iterator[tuple[int, list[int]]]:
        """The place of each of the route's visits, with the positions of its tasks."""
        sites = (self.state.tasks[slot][position].site for position in range(self.state.routes[slot].num_tasks))
        for site, group in groupby(enumerate(sites), key=lambda pair: pair[1]):
            yield site, [position for position, _ in group]

    def with_depots(self, slot: int, visits: list[Visit]) -> tuple[Visit, ...]:
        """Add the route's depot before and after the visits, unless they start or end there already."""
        route, depot = self.state.routes[slot], vehicle_of(self.state, slot).depot
        end = self.state.times[route.num_tasks]
        first, last = self.visit(depot, route.depart), self.visit(depot, end.arrive, end.start, end.depart)
        starts_there, ends_there = visits[0].place == first.place, visits[-1].place == last.place and len(visits) > 1
        is_one_way = vehicle_of(self.state, slot).end != depot
        return (*[first] * (not starts_there), *visits, *[last] * (not ends_there and not is_one_way))

    def _operator_tables(self, priors: Mapping[str, float]) -> dict[str, Any]:
        names, compiled = self.operator_names, list(self.compiled_operators)
        stages = [OPERATORS[name].stage for name in names]
        totals = {stage: sum(priors[name] for name in names if OPERATORS[name].stage == stage) for stage in stages}
        weights = [priors[name] / totals[stage] for name, stage in zip(names, stages, strict=True)]
        ends = np.cumsum([stages.count(stage) for stage in totals])
        indices = [compiled.index(name) for name in names]
        return {
            "stages": table(Stage, len(ends), first=[0, *ends[:-1]], end=ends),
            "operators": table(OperatorStats, len(names), index=indices, prior=weights, weight=weights),
        }


def with_breaks(visit: Visit, starts: Sequence[float]) -> Visit:
    """Add the breaks that start at these times. INF stands for no break."""
    return visit.model_copy(update={"break_starts": tuple(dict.fromkeys(float(at) for at in starts if at < INF))})


class TwoStageSearch:
    """Solve with a simpler, faster variant first, and let the main solver refine the result."""

    def __init__(self, simple: Solver, main: Solver) -> None:
        # They share the iteration count and the best score, so that the runner sees one search.
        simple.state = simple.state._replace(run=main.state.run, best=main.state.best)
        self.simple, self.main, self.active = simple, main, simple

    def phases(self, objective: Objective) -> Iterator[Phase]:
        main = self.main
        yield from within_share(params.FIRST_STAGE_SHARE, self.simple.phases(objective))
        if main.should_stop():
            return
        main.allocate_archive(1)
        set_objective(main.state, objective, main.leg)
        main.archive_warm_start(self.simple.best_tours())
        self.active = main
        main.state.iteration.command, main.state.best.unassigned = LOAD_WARM_START, NO_SOLUTION
        main.advance()  # now, so that there is a solution if the user stops the search
        yield from improvement(main.state, objective, main.leg, params.REFINEMENT_SCHEDULE, True)

    def is_compiled(self) -> bool:
        return self.simple.is_compiled() and self.main.is_compiled()

    def compile(self) -> None:
        self.simple.compile()
        self.main.compile()

    def advance(self) -> None:
        self.active.advance()

    def best_tours(self) -> list[Tour]:
        return self.active.best_tours()
