"""The pool, with real worker processes."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from multiprocessing import active_children, current_process
from pathlib import Path
from threading import Semaphore

import psutil
import pytest

from engine import InputError, audit
from engine.modes.options import Options
from engine.modes.registry import MODES
from engine.studies.entries import Entry
from engine.studies.workers.executors import executor_for
from engine.studies.workers.pool import Job, Pool
from engine.studies.workers.process import CRASHED, Worker
from engine.studies.workers.requests import Outcome, Request
from engine.workspace.run import ComparisonQuestion, ComparisonRun
from engine.workspace.workspace import Workspace
from tests.report.cases import town
from tests.workspace.waiting import PATIENCE_S, wait_until

TRUCK = Entry(MODES["truck"])
QUICK, ENDLESS = Request(TRUCK, town(), Options(iterations=50)), Request(TRUCK, town(), Options(seconds=1e6))


@pytest.fixture(scope="module")
def pool():
    pool = Pool([], size=1)
    yield pool
    pool.close()


def outcome(job):
    return wait_until(lambda: job.outcome)


def searching(job):
    return wait_until(lambda: job.progress and job.progress.stage == "searching" and job)


def workers():
    return [psutil.Process(child.pid) for child in active_children() if child.name.startswith("LokyProcess")]


def open_sockets():
    return {each.fd for each in psutil.Process().net_connections("unix")}


def newest_worker():
    return max(workers(), key=psutil.Process.create_time)


def test_no_job_starts_until_every_pause_has_ended(pool, monkeypatch):
    resumptions = []
    monkeypatch.setattr("engine.studies.workers.pool._call_later", lambda _, resume: resumptions.append(resume))
    pool.pause(1)
    pool.pause(1)
    job = pool.submit(QUICK)
    for resume in resumptions:
        assert not pool.finished([job], 0.1) and not pool._running
        resume()
    assert outcome(job).plan


def test_stop_keeps_the_best_plan_so_far_and_drops_what_is_queued(pool):
    running, queued = searching(pool.submit(ENDLESS)), pool.submit(ENDLESS)
    pool.stop([running, queued])
    assert queued.outcome == Outcome()
    plan = outcome(running).plan
    assert (plan.search.stopped, plan.totals.unserved, audit(plan)) == (True, 0, [])


def test_a_killed_worker_fails_only_its_own_job(pool):
    killed, next_job = searching(pool.submit(ENDLESS)), pool.submit(QUICK)
    newest_worker().kill()
    assert outcome(killed).error == CRASHED
    assert outcome(next_job).plan.totals.road_km == pytest.approx(12)


def test_a_worker_that_is_killed_while_idle_fails_no_job(pool):
    outcome(pool.submit(QUICK))
    (worker := newest_worker()).kill()
    wait_until(lambda: worker not in workers())
    assert outcome(pool.submit(QUICK)).plan


def test_a_stop_does_not_reach_the_next_job(pool):
    pool.stop([searching(pool.submit(ENDLESS))])
    search = outcome(pool.submit(QUICK)).plan.search
    assert (search.stopped, search.iterations) == (False, 50)


def test_comparing_again_solves_what_a_killed_worker_lost(pool):
    work = Workspace(town(), ComparisonQuestion(modes=("truck",), effort="quick"))
    lost = Job(Request(TRUCK, town(), work.question.options), outcome=Outcome(error=CRASHED))
    work.run = ComparisonRun(town(), [lost], "", work.question)
    work.compare(pool)
    assert outcome(work.run.jobs[0]).plan.totals.road_km == pytest.approx(12)


def test_a_failed_solve_gives_a_message_and_the_next_one_works(pool):
    broken = Request(Entry(replace(TRUCK.mode, name="hovercraft", solver="nowhere")), town())
    jobs = [pool.submit(request) for request in (broken, Request(TRUCK, town(), "no options"), QUICK)]
    assert "Unknown mode 'hovercraft'" in outcome(jobs[0]).error
    assert "bug in Lastleg" in outcome(jobs[1]).error
    assert outcome(jobs[2]).plan


def test_one_worker_compiles_for_all_and_stop_does_not_wait_for_it(monkeypatch, tmp_path):
    monkeypatch.setenv("LASTLEG_CACHE", str(tmp_path))
    monkeypatch.setenv("LASTLEG_PRECOMPILED", "0")
    others, sockets = set(workers()), open_sockets()
    pool = Pool([TRUCK.mode], size=2, niceness=1)
    try:
        jobs = [pool.submit(QUICK), pool.submit(QUICK)]
        wait_until(lambda: all(map(pool.waits_for_compiler, jobs)))
        (worker,) = set(workers()) - others
        assert worker.nice() == min(psutil.Process().nice() + 1, 19)
        pool.stop(jobs)
        assert [job.outcome for job in jobs] == [Outcome(), Outcome()]
        assert pool.compiling
    finally:
        pool.close()
    wait_until(lambda: not worker.is_running())
    assert open_sockets() <= sockets  # a program may run thousands of studies


def test_a_process_that_may_not_have_children_solves_by_itself(monkeypatch):
    monkeypatch.setattr(current_process(), "daemon", True)
    with executor_for(2, None, None) as executor:
        assert [outcome.plan.mode for _, outcome in executor.run([QUICK], lambda: False)] == ["truck"]


def test_jobs_run_although_their_warm_up_crashed(monkeypatch):
    solved = Outcome(front=("a plan",))
    monkeypatch.setattr(Worker, "run", lambda _, request, *__: solved if request.scenario else Outcome(error=CRASHED))
    with closing(Pool([], size=1)) as pool:
        assert outcome(pool.submit(QUICK)) is solved


def test_a_search_that_a_job_waits_for_goes_first_and_none_is_compiled_twice(monkeypatch):
    started, may_finish = [], Semaphore(0)

    def run(worker, request, on_progress, should_stop):
        started.append((request.entry.mode.name, request.scenario is not None))
        may_finish.acquire()
        return Outcome()

    monkeypatch.setattr(Worker, "run", run)
    pool = Pool(MODES.values(), size=1)
    wait_until(lambda: started)
    pool.submit(Request(Entry(MODES["same-day"]), town()))
    may_finish.release(10)
    wait_until(lambda: pool.readiness == (4, 4))
    pool.close()
    assert started == [
        ("truck", False),
        ("sidekick-drones", False),
        ("same-day", True),
        ("truck-drones", False),
        ("van-robots", False),
    ]


SERVER = """
from tests.workspace.test_pool import ENDLESS, Pool, searching, wait_until, workers

job = Pool([], size=1).submit(ENDLESS)
wait_until(workers)
print("starting", flush=True)
searching(job)
print("searching", flush=True)
input()
"""


@pytest.mark.slow
@pytest.mark.parametrize("killed", [True, False])
def test_workers_ignore_ctrl_c_and_end_with_their_server(tmp_path, killed):
    """The script has no `__main__` guard, and runs in a folder that holds a module named like one of Python's."""
    (script := tmp_path / "server.py").write_text(SERVER)
    (folder := tmp_path / "folder").mkdir()
    (folder / "random.py").write_text("raise SystemExit('imported from the working directory')")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    server = subprocess.Popen([sys.executable, script], text=True, cwd=folder, env=environment, **pipes)
    assert server.stdout.readline() == "starting\n"
    for child in psutil.Process(server.pid).children():  # a terminal sends Ctrl+C to all of them
        child.send_signal(signal.SIGINT)
    assert server.stdout.readline() == "searching\n"
    if killed:
        server.kill()
    # The worker shares the server's error stream, which therefore closes only when both have ended.
    assert server.communicate("\n", timeout=PATIENCE_S) == ("", "")


def test_a_comparison_solves_only_what_is_new_and_knows_when_it_is_stale(pool):
    work = Workspace(town(), ComparisonQuestion(modes=("truck",), effort="quick"))
    work.compare(pool)
    (first,) = work.run.jobs
    outcome(first)
    work.update_question(variants=("truck:truck.speed_kmh=20",))
    assert work.stale_because == ["the choice of modes"]
    work.compare(pool)
    assert work.run.jobs[0] is first
    assert outcome(work.run.jobs[1]).plan.variant == "truck.speed_kmh=20"
    work.change_settings({"prices.carbon_per_kg": 2})
    assert work.stale_because == ["the settings"]
    work.undo()
    work.change_settings({"ga_sa.population": 9})
    assert work.stale_because == []


def test_comparing_needs_at_least_one_mode(pool):
    with pytest.raises(InputError, match="at least one mode"):
        Workspace(town(), ComparisonQuestion(modes=())).compare(pool)


def test_a_job_that_starts_while_python_exits_ends_quietly(monkeypatch, capsys):
    monkeypatch.setattr("loky.process_executor._global_shutdown", True)
    outcome = Worker().run(Request(Entry.parse("truck")), lambda _: None, lambda: False)
    assert (outcome.plan, outcome.error, capsys.readouterr().err) == (None, Outcome().error, "")
