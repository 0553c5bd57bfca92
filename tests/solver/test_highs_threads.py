"""A program may use HiGHS too, with another number of threads. Its first solve in a thread fixes that number there."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

import engine
from engine.solver.alns.set_partitioning import Columns, cheaper_partition
from tests.report.cases import town

TWO_HALVES_OR_ONE_WHOLE = Columns(np.array([3.0, 3, 4]), np.array([[1, 0], [0, 1], [1, 1]], bool), np.ones((3, 1)), [2])


def with_highspy():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


def with_scipy():
    return linprog([1], options={"threads": 2}).success


def partition():
    return cheaper_partition(TWO_HALVES_OR_ONE_WHOLE, 2, 100, lambda: False) == [2]


def prove():
    by_milp = town().with_settings({"drone.flights_per_halt": 2})
    return engine.solve(by_milp, "truck-drones", algorithm="exact", iterations=1000).search.optimal


@pytest.mark.filterwarnings("ignore:Unrecognized options")  # SciPy passes them on to HiGHS
@pytest.mark.parametrize("theirs", [with_highspy, with_scipy])
@pytest.mark.parametrize("ours", [partition, prove])
def test_neither_use_breaks_the_other(ours, theirs):
    for uses in ([theirs, ours], [ours, theirs]):
        with ThreadPoolExecutor(1) as thread:  # one in which no other test has used HiGHS
            assert [thread.submit(use).result() for use in uses] == [True, True]


def test_a_refusal_to_run_is_not_silent(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.warns(RuntimeWarning, match="set partitioning is skipped"):
        assert not partition()
