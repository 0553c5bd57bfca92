"""Lexicographic optimisation: missed orders, then the objective, then cost. Each stage is split by fleet size."""

import math
from collections.abc import Sequence

from engine.model.plan import Objective
from engine.solver.exact.heuristic import Heuristic
from engine.solver.exact.instance import Instance
from engine.solver.exact.milp.fleet import FleetModel
from engine.solver.exact.milp.highs import HighsSolver, Outcome
from engine.solver.exact.milp.requirements import FleetSize, Limits, Requirements
from engine.solver.exact.network import networks_of
from engine.solver.exact.plans import Criterion, missed, rank_key, tie_tolerance, tours_of
from engine.solver.exact.proof import Proof
from engine.solver.exact.route import Schedule
from engine.solver.exact.tracker import BudgetTracker, OutOfTimeError

# Each step gets this share of the remaining time.
HEURISTIC_SHARE = 0.25
MISSED_ORDERS_SHARE = 0.5
RELAXATION_SHARE = 0.1
BEST_PLAN_SIZE_SHARE = 0.75
OTHER_SIZE_SHARE = 0.5


class MilpSolver(Proof):
    def __init__(self, instance: Instance, objective: Objective, seed: int, tracker: BudgetTracker) -> None:
        super().__init__(instance, objective, tracker)
        self.seed, self.networks = seed, networks_of(instance)
        self.plan: list[Schedule] = []

    def solve(self) -> None:
        until = self.tracker.after(HEURISTIC_SHARE)
        heuristic = Heuristic(self.instance, self.networks, self.objective, self.seed)
        for plan in heuristic.plans(lambda: self.tracker.left(until) <= 0):
            self._keep_if_better(plan)
        self.prove()

    def prove(self) -> None:
        missed_bound = self._minimise("missed", self.tracker.after(MISSED_ORDERS_SHARE))
        bound = self._minimise(self.objective, self.tracker.seconds)
        self.conclude(bound, misses_fewest=self._figure("missed") - missed_bound < 0.9)
        if self.optimal and self.objective != "cost":
            self._minimise("cost", self.tracker.seconds)
            self.bound = self.best.objective

    def _keep_if_better(self, plan: list[Schedule]) -> None:
        if self.improves(rank_key(self.instance, plan, self.objective)):
            self.plan, self.tours = plan, tours_of(plan)

    def _figure(self, criterion: Criterion) -> float:
        if criterion == "missed":
            return missed(self.instance, self.best.unserved, self.best.backup_orders)
        return self.best.cost if criterion == "cost" else self.best.objective

    def _requirements(self, criterion: Criterion) -> Requirements:
        """Only plans that would be no worse than the best so far are of interest."""
        best = self.best
        if criterion != "missed":
            criteria: list[Criterion] = [self.objective, criterion]
            figures = {name: self._figure(name) + tie_tolerance(self._figure(name)) / 10 for name in criteria}
            return Requirements(self.instance, self.networks, Limits(best.unserved, best.backup_orders, figures))
        needs = Requirements(self.instance, self.networks, Limits(best.unserved, best.backup_orders, {}))
        if needs.all_served:
            return needs
        return Requirements(self.instance, self.networks, Limits(best.unserved, len(self.instance.orders), {}))

    def _minimise(self, criterion: Criterion, until: float) -> float:
        """Improve the best plan on one criterion, and return a lower bound for that criterion."""
        needs, tracker = self._requirements(criterion), self.tracker
        sizes = needs.sizes(by_helpers=criterion == "cost" and self.instance.helper_fixed_cost > 0)
        bounds = {size: self._trivial_bound(criterion, needs, size) for size in sizes}

        def still_open() -> list[FleetSize]:
            return [size for size in sizes if bounds[size] < self._cutoff(criterion)]

        def explore(size: FleetSize, share: float, branch: bool) -> None:
            outcome = self._explore(criterion, size, tracker.after(share, until), branch)
            bounds[size] = max(bounds[size], outcome.bound)
            if outcome.finished:
                sizes.remove(size)

        # Relaxations rule out most sizes, and give the others a bound in case the time runs out.
        for size in still_open():
            explore(size, RELAXATION_SHARE, branch=False)
        # A second pass gives the remaining time to the sizes that were cut short.
        for again in (False, True) if math.isfinite(until) else (False,):
            tried: set[FleetSize] = set()
            while tracker.nodes < tracker.max_nodes:
                if not (left := [one for one in still_open() if one not in tried]):
                    break
                size = min(left, key=lambda one: (not one.contains(self.plan), bounds[one]))
                share = BEST_PLAN_SIZE_SHARE if size.contains(self.plan) else OTHER_SIZE_SHARE
                explore(size, 1 if again or len(left) == 1 else share, branch=True)
                tried.add(size)
        return min([*bounds.values(), self._figure(criterion)])

    def _trivial_bound(self, criterion: Criterion, needs: Requirements, size: FleetSize) -> float:
        if criterion == "missed":
            return missed(self.instance, needs.min_unserved, len(needs.backup_only))
        return size.vehicles.start * needs.min_fixed_cost if criterion == "cost" else 0.0

    def _cutoff(self, criterion: Criterion) -> float:
        return self._figure(criterion) - (0.5 if criterion == "missed" else 2 * tie_tolerance(self._figure(criterion)))

    def _explore(self, criterion: Criterion, size: FleetSize, until: float, branch: bool) -> Outcome:
        tracker, needs = self.tracker, self._requirements(criterion)
        vehicles = range(size.vehicles.start, min(size.vehicles.stop, needs.max_vehicles() + 1))
        if not vehicles:
            return Outcome(self._figure(criterion), finished=True)
        try:
            fleet = FleetModel(needs, size._replace(vehicles=vehicles), lambda: tracker.check(until))
        except OutOfTimeError:
            return Outcome(-math.inf, finished=False)
        for name, limit in needs.limits.figures.items():
            if name != criterion:
                fleet.program.at_most(fleet.figures[name], limit)
        figure, cutoff = fleet.figures[criterion], self._cutoff(criterion)
        highs = HighsSolver(fleet.program, figure, cutoff, lambda: tracker.left(until))
        relaxed = highs.tighten(fleet.violated_cuts)
        if relaxed.finished or not branch or tracker.left(until) <= 0:
            return relaxed
        nodes_before = tracker.nodes

        def take(solution: Sequence[float]) -> None:
            for plan in fleet.plans(solution):
                self._keep_if_better(plan)

        def count(nodes: int) -> None:
            tracker.nodes = max(tracker.nodes, nodes_before + nodes)

        outcome = highs.branch(self.seed, tracker.max_nodes - nodes_before, take, count)
        count(outcome.nodes)
        return outcome._replace(bound=max(outcome.bound, relaxed.bound))
