"""Compiling side by side. Short programs stand in for the children that would take half a minute."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import engine
from engine.modes import compiling
from engine.modes.compiling import ensure_compiled
from engine.modes.registry import MODES
from engine.solver.genetic.search import GeneticSearch
from engine.solver.jit.entry_points import loaded_names
from engine.solver.solver import Solver

# Each child notes its search, and ends only once another has started.
MEET = """
import pathlib, sys, time
folder = pathlib.Path({folder!r})
(folder / " ".join(sys.argv[2:])).touch()
while len(list(folder.iterdir())) < 2:
    time.sleep(0.01)
print("A warning.", file=sys.stderr)
sys.exit(sys.argv[2] == "van-robots")
"""


@pytest.fixture
def children(monkeypatch, tmp_path):
    """Pretends that nothing is compiled. Returns a function that lists the children that ran."""
    (folder := tmp_path / "children").mkdir()
    monkeypatch.setenv("LASTLEG_CACHE", str(tmp_path))
    monkeypatch.setattr(compiling, "_CHILD", MEET.format(folder=str(folder)))
    monkeypatch.setattr(compiling, "usable_cores", lambda: 2)
    for search in (Solver, GeneticSearch):
        monkeypatch.setattr(search, "is_compiled", lambda _: False)
        monkeypatch.setattr(search, "compile", lambda _: None)
    return lambda: sorted(each.name for each in folder.iterdir())


def test_each_search_gets_one_process_and_is_announced(children, caplog):
    reports = []
    ensure_compiled(MODES.values(), on_progress=reports.append)
    modes = ["sidekick-drones", "truck", "truck-drones", "van-robots"]
    assert children() == [f"{mode} alns" for mode in modes]
    assert sorted((report.mode, report.stage) for report in reports) == [(mode, "compiling") for mode in modes]
    assert caplog.messages == ["A warning."]


def test_a_genetic_method_needs_alns_too_and_the_exact_solver_nothing(children):
    ensure_compiled([MODES["truck-drones"], MODES["sidekick-drones"]], "exact")
    assert children() == []
    ensure_compiled([MODES["truck"], MODES["own-fleet"]], "ga-sa")
    assert children() == ["truck alns", "truck ga-sa"]


def test_no_process_starts_for_one_search_one_core_or_an_unwritable_cache(children, monkeypatch, tmp_path):
    ensure_compiled([MODES["truck"], MODES["mixed-fleet"]])
    ensure_compiled(MODES.values(), cores=1)
    (tmp_path / "file").touch()
    monkeypatch.setenv("LASTLEG_CACHE", str(tmp_path / "file"))
    ensure_compiled(MODES.values())
    assert children() == []


def test_a_child_runs_silently_and_the_smallest_search_has_the_code_of_any():
    ensure_compiled(MODES.values())
    before = set(loaded_names)
    engine.compare(engine.load("pingtan"), iterations=0)
    assert loaded_names == before
    command = [sys.executable, "-c", compiling._CHILD, str(os.getpid()), "truck", "alns"]
    done = subprocess.run(command, cwd=Path(engine.__file__).parents[1], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
