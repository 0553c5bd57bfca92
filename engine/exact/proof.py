"""Work down the order of merit, and for each criterion through the sizes of the fleet."""

import math
from collections.abc import Sequence

from engine.exact.allowance import Allowance, OutOfTimeError
from engine.exact.cuts import broken_cuts
from engine.exact.fleet import Demand, Fleet, Limits
from engine.exact.highs import Outcome, Solver
from engine.exact.network import networks_of
from engine.exact.plans import Aim, missed, standing, tie
from engine.exact.route import Timetable
from engine.exact.start import Starter
from engine.exact.town import Town
from engine.model.plan import Improvement, Objective

# Shares of the time that is left.
FOR_THE_START = 0.25
FOR_MISSED_ORDERS = 0.5
FOR_THE_LIKELIEST_SIZE = 0.9
FOR_ANOTHER_SIZE = 0.4
PROVEN_WITHIN = 1e-6  # of the figure, or of 10 if that is more: what rounding in HiGHS can account for


class Proof:
    """The best plan so far, and how good a plan can be."""

    def __init__(self, town: Town, objective: Objective, seed: int, allowance: Allowance) -> None:
        self.town, self.objective, self.seed, self.allowance = town, objective, seed, allowance
        self.networks = networks_of(town)
        self.plan: list[Timetable] = []
        self.best = standing(town, self.plan, objective)
        self.convergence: list[Improvement] = []
        self.bound, self.optimal = 0.0, False

    def start(self) -> None:
        until = self.allowance.after(FOR_THE_START)
        starter = Starter(self.town, self.networks, self.objective, self.seed)
        for plan in starter.plans(lambda: self.allowance.left(until) <= 0):
            self._offer(plan)

    def prove(self) -> None:
        fewest_missed = self._minimise("missed", self.allowance.after(FOR_MISSED_ORDERS))
        bound = self._minimise(self.objective, self.allowance.seconds)
        closed = self.best.objective - bound <= PROVEN_WITHIN * max(self.best.objective, 10)
        self.optimal = closed and self._figure("missed") - fewest_missed < 0.9
        if self.optimal and self.objective != "cost":
            self._minimise("cost", self.allowance.seconds)
        self.bound = self.best.objective if closed else bound

    def _offer(self, plan: list[Timetable]) -> None:
        found = standing(self.town, plan, self.objective)
        if found.beats(self.best) or not self.convergence:
            self.plan, self.best = plan, found
            self.convergence.append(
                Improvement(
                    seconds=self.allowance.elapsed,
                    iteration=self.allowance.nodes,
                    objective=found.objective,
                    unserved=found.unserved,
                    backup_orders=found.backup_orders,
                )
            )

    def _figure(self, aim: Aim) -> float:
        if aim == "missed":
            return missed(self.town, self.best.unserved, self.best.backup_orders)
        return self.best.cost if aim == "cost" else self.best.objective

    def _demand(self, aim: Aim) -> Demand:
        """Only plans that would be no worse than the best so far are of interest."""
        best = self.best
        if aim != "missed":
            figures = {name: self._figure(name) + tie(self._figure(name)) / 10 for name in (self.objective, aim)}
            return Demand(self.town, self.networks, Limits(best.unserved, best.backup_orders, figures))
        demand = Demand(self.town, self.networks, Limits(best.unserved, best.backup_orders, {}))
        if demand.all_served:
            return demand
        return Demand(self.town, self.networks, Limits(best.unserved, len(self.town.orders), {}))

    def _minimise(self, aim: Aim, until: float) -> float:
        """Returns a bound. A model for one size of fleet is far tighter than one for all, so the least go first."""
        demand = self._demand(aim)
        fewest, beyond = demand.fewest_vehicles(), len(self.town.orders) + 1
        ladder = [range(fewest, fewest + 1), range(fewest + 1, fewest + 2), range(fewest + 2, max(beyond, fewest + 3))]
        bounds = {sizes: self._plain_bound(aim, demand, sizes) for sizes in ladder}
        # A second pass gives what time is left to those that had to make way.
        for again in (False, True)[: 1 + math.isfinite(until)]:
            for sizes in list(ladder):
                demand = self._demand(aim)
                possible = range(sizes.start, min(sizes.stop, demand.most_vehicles() + 1))
                bounds[sizes] = max(bounds[sizes], self._plain_bound(aim, demand, sizes))
                if not possible or bounds[sizes] >= self._cutoff(aim):
                    outcome = Outcome(self._figure(aim), finished=True)
                else:
                    is_last = again or possible[-1] == demand.most_vehicles()
                    outcome = self._explore(aim, demand, possible, until, is_last)
                bounds[sizes] = max(bounds[sizes], outcome.bound)
                if outcome.finished:
                    ladder.remove(sizes)
        return min(*bounds.values(), self._figure(aim))

    def _plain_bound(self, aim: Aim, demand: Demand, sizes: range) -> float:
        if aim == "missed":
            return missed(self.town, demand.fewest_unserved, len(demand.backup_only))
        return sizes.start * demand.fixed_cost if aim == "cost" else 0.0

    def _cutoff(self, aim: Aim) -> float:
        return self._figure(aim) - (0.5 if aim == "missed" else 2 * tie(self._figure(aim)))

    def _explore(self, aim: Aim, demand: Demand, sizes: range, until: float, is_last: bool) -> Outcome:
        allowance = self.allowance
        long, short = (allowance.after(share, until) for share in (FOR_THE_LIKELIEST_SIZE, FOR_ANOTHER_SIZE))

        def deadline() -> float:
            return until if is_last else long if len(self.plan) <= sizes[-1] else short

        try:
            fleet = Fleet(self.town, demand, sizes, lambda: allowance.check(deadline()))
        except OutOfTimeError:
            return Outcome(-math.inf, finished=False)
        for name, most in demand.limits.figures.items():
            if name != aim:
                fleet.program.at_most(fleet.figures[name], most)
        solver = Solver(fleet.program, fleet.figures[aim], self._cutoff(aim), lambda: allowance.left(deadline()))
        relaxed = solver.tighten(lambda solution: [cut for one in fleet.vehicles for cut in broken_cuts(one, solution)])
        nodes_before = allowance.nodes
        if relaxed.finished or allowance.left(deadline()) <= 0 or nodes_before >= allowance.most_nodes:
            return relaxed

        def take(solution: Sequence[float]) -> None:
            for plan in fleet.plans(solution):
                self._offer(plan)

        def count(nodes: int) -> None:
            allowance.nodes = max(allowance.nodes, nodes_before + nodes)

        outcome = solver.branch(self.seed, allowance.most_nodes - nodes_before, take, count)
        count(outcome.nodes)
        return outcome._replace(bound=max(outcome.bound, relaxed.bound))
