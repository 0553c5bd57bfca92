"""What both methods keep as they run: the best plan so far, and a lower bound on the objective."""

from engine.model.plan import Improvement, Objective, Tour
from engine.solver.exact.instance import Instance
from engine.solver.exact.plans import RankKey, rank_key
from engine.solver.exact.tracker import BudgetTracker

OPTIMALITY_GAP = 1e-6  # relative to the objective, or to 10 if that is more; it allows for rounding


class Proof:
    def __init__(self, instance: Instance, objective: Objective, tracker: BudgetTracker) -> None:
        self.instance, self.objective, self.tracker = instance, objective, tracker
        self.tours: list[Tour] = []
        self.best = rank_key(instance, [], objective)
        self.convergence: list[Improvement] = []
        self.bound, self.optimal = 0.0, False

    def solve(self) -> None:
        raise NotImplementedError

    def improves(self, found: RankKey) -> bool:
        """Whether a plan is the best so far. If so, its figures are recorded."""
        if self.convergence and not found.beats(self.best):
            return False
        self.best = found
        self.convergence.append(
            Improvement(
                seconds=self.tracker.elapsed,
                iteration=self.tracker.nodes,
                objective=found.objective,
                unserved=found.unserved,
                backup_orders=found.backup_orders,
            )
        )
        return True

    def conclude(self, bound: float, misses_fewest: bool) -> None:
        closed = self.best.objective - bound <= OPTIMALITY_GAP * max(self.best.objective, 10)
        self.bound, self.optimal = self.best.objective if closed else bound, closed and misses_fewest
