"""Lexicographic optimisation by branch and bound: missed orders and the objective together, then cost."""

import math
from contextlib import suppress

from engine.ledger.evaluation import evaluate
from engine.model.plan import Objective, Tour
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.insertion import plan_by_insertion
from engine.solver.exact.branching.routes import RouteSearch
from engine.solver.exact.branching.tree import Incumbent, Key, depth_first
from engine.solver.exact.branching.van_robots import VanRobotSearch
from engine.solver.exact.instance import Instance
from engine.solver.exact.plans import RankKey, missed
from engine.solver.exact.proof import Proof
from engine.solver.exact.tracker import BudgetTracker, OutOfTimeError, limited

Search = RouteSearch | VanRobotSearch
# Before the proof, a search that keeps few labels for each tour looks for a good plan.
NARROW_STEPS = 60_000
NARROW_SHARE = 0.25


class BranchingSolver(Proof):
    """The ledger prices each better plan, so a proof closes only if the ledger agrees with the search."""

    def __init__(self, instance: Instance, objective: Objective, tracker: BudgetTracker) -> None:
        super().__init__(instance, objective, tracker)
        self.incumbent = Incumbent(self._keep_if_better)

    def solve(self) -> None:
        try:
            search = self._search_for(Goal.of(self.objective))
            search.first_plan(self.incumbent)
        except OutOfTimeError:
            self._keep_if_better(plan_by_insertion(self.instance, Goal.of(self.objective)))
            return
        left = self._minimise(search, self.incumbent)
        fewest = missed(self.instance, self.best.unserved, self.best.backup_orders)
        # A branch that may miss fewer orders has no bound on the plans that miss as many as the best.
        bounds = [key.score if key.missed >= fewest else 0 for key in (self.incumbent.key, *left)]
        self.conclude(min(bounds), misses_fewest=all(key.missed >= fewest for key in left))
        if self.optimal and self.objective != "cost" and self.tracker.left(self.tracker.seconds) > 0:
            goal, tied = Goal.tie_break(self.objective, self.best), Incumbent(self._keep_if_better)
            tied.key = Key(fewest, goal.score(self.best))
            with suppress(OutOfTimeError):
                self._minimise(self._search_for(goal), tied)
            self.bound = self.best.objective

    def _search_for(self, goal: Goal) -> Search:
        search = VanRobotSearch if self.instance.rules.trips == "rounds" else RouteSearch
        return search(self.instance, goal, self.tracker.check_first_plan)

    def _minimise(self, search: Search, best: Incumbent) -> list[Key]:
        tracker = self.tracker
        step = limited(NARROW_STEPS, tracker.counting(tracker.after(NARROW_SHARE), NARROW_SHARE))
        depth_first(search.roots(best, search.narrow_width, step), best, step)
        step = tracker.counting(tracker.seconds)
        return depth_first(search.roots(best, math.inf, step), best, step)

    def _keep_if_better(self, tours: list[Tour]) -> None:
        instance = self.instance
        totals = evaluate(instance.ctx.given, instance.rules, tours, mode="").totals
        if self.improves(RankKey(*totals.shortfall, totals.objective(self.objective), totals.cost)):
            self.tours = tours
