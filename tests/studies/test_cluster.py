"""With a real Dask cluster on this computer."""

import os
import signal
import socket
import sys

import pytest
from distributed import Client, LocalCluster

import engine
from engine import InputError
from engine.modes.options import Options
from engine.studies.entries import Entry
from engine.studies.workers import cluster
from engine.studies.workers.requests import Request
from tests.studies.towns import errand, town

QUESTION = town(12), "truck", {"demand.scale": [1, 2, 3], "windows.scale": [1, 2]}


def local_cluster(workers):
    """Dask opens a port for health checks even without its dashboard, and would take 8787 for it."""
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", **quiet)


@pytest.fixture(scope="module")
def address():
    with local_cluster(2) as running:
        yield running.scheduler_address


def test_a_study_outlives_a_worker_and_comes_out_as_it_does_locally(address):
    with Client(address, set_as_default=False) as watcher:
        pids, killed = watcher.run(os.getpid), []

        def kill_a_busy_worker(_):
            busy = [worker for worker, tasks in watcher.processing().items() if tasks]
            if busy and not killed:
                killed.append(busy[0])
                os.kill(pids[busy[0]], signal.SIGKILL)

        remote = engine.sweep(*QUESTION, iterations=1000, scheduler=address, on_update=kill_a_busy_worker)
        assert killed and killed[0] not in watcher.nthreads()
    assert remote.failures == ()
    assert remote.to_json() == engine.sweep(*QUESTION, iterations=1000, threads=1).to_json()


def test_a_front_comes_out_as_it_does_locally(address):
    places = ({"scheduler": address}, {"threads": 1})
    remote, local = (engine.pareto(town(8), "truck", "cost,time", iterations=100, **place) for place in places)
    assert remote.to_csv() == local.to_csv()


def test_stop_reaches_the_searches_on_the_workers(address, monkeypatch):
    monkeypatch.setattr(cluster, "STOPPING_S", 900)
    truck, outcomes = Entry.parse("truck"), []
    requests = [Request(truck, town(), Options(iterations=count)) for count in (10**15, 5000, 10**15, 10**15)]
    with cluster.connected(address) as executor:
        for _, outcome in executor.run(requests, lambda: bool(outcomes)):
            outcomes.append(outcome)
    assert [outcome.error for outcome in outcomes] == [None] * 4
    assert all(outcome.plan.search.stopped for outcome in outcomes[1:] if outcome.plan)


def test_a_scheduler_without_workers_is_refused_and_one_that_goes_away_fails_what_is_left(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 1)
    with local_cluster(0) as empty:
        with pytest.raises(InputError, match="has no workers"):
            engine.sweep(*QUESTION, scheduler=empty.scheduler_address)
        with Client(empty.scheduler_address, set_as_default=False, timeout=1) as client:
            executor, request = cluster.Cluster(client), Request(Entry.parse("truck"), errand())
            monkeypatch.setattr(cluster, "DESERTED_S", 0)
            assert [each.error for _, each in executor.run([request], lambda: False)] == [
                "The Dask cluster has no workers left."
            ]
            executor = cluster.Cluster(client)
    assert [each.error for _, each in executor.run([request], lambda: False)] == [
        "The connection to the Dask scheduler was lost."
    ]


def test_a_scheduler_that_cannot_be_reached_gives_a_plain_message(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        for address in f"tcp://127.0.0.1:{ours.getsockname()[1]}", "smoke://signals":
            with pytest.raises(InputError, match="Cannot reach a Dask scheduler"):
                engine.sweep(*QUESTION, scheduler=address)
    with pytest.raises(InputError, match="needs an address"):
        engine.sweep(*QUESTION, scheduler=" ")


def test_without_the_extra_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\.\[cluster\]"):
        engine.pareto(errand(), "truck", scheduler=" ")
