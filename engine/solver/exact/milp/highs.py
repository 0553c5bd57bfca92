"""Solves a program with HiGHS by cut-and-branch: cuts are added to the relaxation, and then HiGHS branches."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import highspy
import numpy as np

from engine.solver.exact.milp.program import Expr, Program

Status = highspy.HighsModelStatus
NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # no figure is negative, so none is unbounded
MAX_CUT_ROUNDS = 40
MAX_NODES = 2**31 - 1
NEGLIGIBLE = 1e-9  # HiGHS drops smaller coefficients, with a warning
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-6,
    # A binary that is off by this tolerance can shift a time by the tolerance times the length of the day.
    "mip_feasibility_tolerance": 1e-7,
    # Probing, enumeration and long strong branching cost more on these models than they save.
    "presolve_rule_off": 1 << 15 | 1 << 16,
    "mip_pscost_minreliable": 2,
}


class Outcome(NamedTuple):
    bound: float
    finished: bool
    nodes: int = 0


class HighsSolver:
    """Looks for solutions below `cutoff`, for as long as `seconds_left` is positive."""

    def __init__(self, program: Program, objective: Expr, cutoff: float, seconds_left: Callable[[], float]) -> None:
        self.program, self.objective, self.cutoff, self.seconds_left = program, objective, cutoff, seconds_left

    def tighten(self, violated_cuts: Callable[[Sequence[float]], list[Expr]]) -> Outcome:
        """Solve the relaxation in rounds of cuts, and add the cuts that are nearly tight to the program."""
        highs, bound = _load(self.program, self.objective, integer=False), -math.inf
        highs.cbSimplexInterrupt.subscribe(self._interrupt_if_due)
        cuts: list[Expr] = []
        for _ in range(MAX_CUT_ROUNDS):
            status = self._run(highs)
            if status in NO_SOLUTION:
                return Outcome(self.cutoff, finished=True)
            if status != Status.kOptimal:
                break
            bound, solution = highs.getInfo().objective_function_value, highs.getSolution().col_value
            if bound >= self.cutoff:
                return Outcome(self.cutoff, finished=True)
            if not (new := violated_cuts(solution)):
                cuts = [cut for cut in cuts if cut.value(solution) > -0.2]
                break
            cuts += new
            _add_rows(highs, [(-math.inf, cut.terms, -cut.constant) for cut in new])
        for cut in cuts:
            self.program.at_most(cut, 0)
        return Outcome(bound, finished=False)

    def branch(
        self,
        seed: int,
        max_nodes: float,
        on_solution: Callable[[Sequence[float]], None],
        on_nodes: Callable[[int], None],
    ) -> Outcome:
        highs = _load(self.program, self.objective, integer=True)
        highs.setOptionValue("random_seed", seed % MAX_NODES)
        highs.setOptionValue("mip_max_nodes", int(min(max_nodes, MAX_NODES)))
        highs.setOptionValue("objective_bound", self.cutoff)
        highs.cbMipInterrupt.subscribe(self._interrupt_if_due)
        highs.cbMipInterrupt.subscribe(lambda event: on_nodes(event.data_out.mip_node_count))
        highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(event.data_out.mip_solution.tolist()))
        status, info = self._run(highs), highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if status in NO_SOLUTION:
            return Outcome(self.cutoff, True, nodes)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            on_solution(highs.getSolution().col_value)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit):
            return Outcome(-math.inf, False, nodes)
        return Outcome(min(info.mip_dual_bound, self.cutoff), status == Status.kOptimal, nodes)

    def _interrupt_if_due(self, event: Any) -> None:
        if self.seconds_left() <= 0:
            event.interrupt()

    def _run(self, highs: highspy.Highs) -> Status:
        # Some phases never call back, so HiGHS also gets a time limit. Its clock adds up over successive runs.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(self.seconds_left(), 0))
        highs.run()
        return highs.getModelStatus()


def solve_linear(program: Program, objective: Expr) -> Sequence[float]:
    """The optimum of a small program that has one, and no integer columns."""
    highs = _load(program, objective, integer=False)
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        raise ValueError("HiGHS did not solve the linear program.")
    return highs.getSolution().col_value


def _load(program: Program, objective: Expr, integer: bool) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    count = len(program.upper_bounds)
    columns, costs = np.arange(count, dtype=np.int32), np.zeros(count)
    costs[list(objective.terms)] = list(objective.terms.values())
    highs.addVars(count, np.zeros(count), np.array(program.upper_bounds, dtype=float))
    highs.changeColsCost(count, columns, costs)
    highs.changeObjectiveOffset(objective.constant)
    if integer:
        highs.changeColsIntegrality(count, columns, np.array(program.integer, dtype=np.uint8))
    _add_rows(highs, program.rows)
    return highs


def _add_rows(highs: highspy.Highs, rows: list[tuple[float, dict[int, float], float]]) -> None:
    entries = [[entry for entry in terms.items() if abs(entry[1]) > NEGLIGIBLE] for _, terms, _ in rows]
    starts = [0, *accumulate(map(len, entries))]
    status = highs.addRows(
        len(rows),
        np.array([lower for lower, _, _ in rows], dtype=float),
        np.array([upper for _, _, upper in rows], dtype=float),
        starts[-1],
        np.array(starts[:-1], dtype=np.int32),
        np.array([column for row in entries for column, _ in row], dtype=np.int32),
        np.array([weight for row in entries for _, weight in row], dtype=float),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS did not accept the rows of the model.")
