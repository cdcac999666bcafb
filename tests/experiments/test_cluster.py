"""Sweeps on a Dask cluster on loopback, whose one worker is a process with two threads."""

import dataclasses
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from sinrgui import InputError, Monitor, Transmissions, register_solver
from sinrgui.experiments import Plan, read_rows, sweep
from sinrgui.model import Cancelled
from tests.experiments.moody import register_moody
from tests.plugins import own_solver_table  # noqa: F401

distributed = pytest.importorskip("distributed")
APART = {"generator": "line", "generator_parameters": {"spacing": 1000}}


def start_cluster():
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    return distributed.LocalCluster(host="127.0.0.1", n_workers=1, threads_per_worker=2, **quiet)


@pytest.fixture(scope="module")
def address():
    with start_cluster() as cluster:
        yield cluster.scheduler_address


def untimed(rows):
    return [dataclasses.replace(row, seconds=None) for row in rows]


def test_a_cluster_gives_the_same_rows_as_local_processes(address, tmp_path):
    register_moody()
    plan = Plan(generator="pairs", solvers=("kesselheim", "moody"), seeds=range(4))
    rows = sweep(plan, tmp_path / "cluster.csv", scheduler=address)
    assert {row.status for row in rows} == {"ok", "invalid", "failed"}
    assert untimed(rows) == untimed(sweep(plan, tmp_path / "local.csv", workers=1))


def test_two_sweeps_at_once_keep_their_own_plugins_of_one_name(address, tmp_path):
    def first(count):
        return lambda instance, *_: time.sleep(0.02) or Transmissions.of_links(instance, range(count), 0.0)

    sweeps = []
    with ThreadPoolExecutor(2) as threads:
        for count in (1, 2):
            register_solver("mine", first(count))
            plan = Plan(**APART, solvers=("mine",), seeds=range(30))
            sweeps.append(threads.submit(sweep, plan, path := tmp_path / f"{count}.csv", scheduler=address, workers=2))
            while not path.exists() and not sweeps[-1].done():
                time.sleep(0.01)
    assert [[row.value for row in each.result()] for each in sweeps] == [[1] * 30, [2] * 30]


def test_modules_beside_the_script_travel_with_the_plugin_as_they_are_now(address, tmp_path, monkeypatch):
    for count in (1, 3):
        (folder := tmp_path / str(count) / "my_parts").mkdir(parents=True)
        (folder / "size.py").write_text(f"import threading\nLOCK, COUNT = threading.Lock(), {count}")
        (folder / "choice.py").write_text(
            "import functools\nfrom . import size\nlinks = functools.cache(lambda: range(size.COUNT))"
        )
        (folder.parent / "my_solver.py").write_text(
            "import sinrgui\n"
            "def solve(instance, options, monitor):\n"
            "    from my_parts.choice import links\n"
            "    return sinrgui.Transmissions.of_links(instance, links(), 0.0)"
        )
        with monkeypatch.context() as patch:
            patch.syspath_prepend(folder.parent)
            register_solver("mine", __import__("my_solver").solve)
            (row,) = sweep(Plan(**APART, solvers=("mine",)), folder / "out.csv", scheduler=address)
            del sys.modules["my_solver"]
        assert (row.error, row.value) == ("", count)


def test_stop_ends_even_a_solver_that_never_checks(address, tmp_path):
    mark = tmp_path / "pid"
    register_solver("deaf", lambda *_: mark.symlink_to(str(os.getpid())) or time.sleep(100))
    monitor = Monitor(lambda *_: mark.is_symlink() and monitor.stop())
    with pytest.raises(Cancelled):
        sweep(Plan(generator="pairs", solvers=("deaf",)), tmp_path / "out.csv", monitor, scheduler=address)
    with pytest.raises(ProcessLookupError):
        for _ in range(400):
            os.kill(int(mark.readlink().name), 0)
            time.sleep(0.05)


def test_a_lost_scheduler_ends_the_sweep_and_marks_no_run_as_failed(tmp_path):
    with start_cluster() as cluster, pytest.raises(InputError, match="connection to the scheduler was lost"):
        plan = Plan(generator="pairs", seeds=range(200))
        sweep(plan, tmp_path / "cut.csv", None, lambda _: cluster.close(), scheduler=cluster.scheduler_address)
    assert {row.status for row in read_rows(tmp_path / "cut.csv")} == {"ok"}
