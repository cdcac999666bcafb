import dataclasses
import math
import os
import threading
import time

import pytest

from sinrgui import InputError, Instance, Monitor, register_solver, save
from sinrgui.experiments import Plan, Row, mean_bands, parse_settings, read_rows, rebuild, sweep
from sinrgui.generators import generate
from sinrgui.generators.recipe import Recipe
from sinrgui.model import Cancelled
from sinrgui.solvers import run
from tests.experiments.moody import register_moody
from tests.plugins import own_solver_table  # noqa: F401

PLAN = Plan(generator="pairs", parameter="n", settings=(4, 9), seeds=(0, 1))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sweep.csv"


def test_an_interrupted_sweep_resumes_and_each_row_can_be_rebuilt(path):
    monitor = Monitor()
    with pytest.raises(Cancelled):
        sweep(PLAN, path, monitor, lambda _: monitor.stop(), workers=1)
    kept = path.read_bytes()
    assert len(read_rows(path)) == 1
    path.write_bytes(kept + b"pairs,n,9.0,kessel")
    seen = []
    rows = sweep(PLAN, path, on_row=seen.append, workers=1)
    assert path.read_bytes().startswith(kept)
    assert seen == read_rows(path)
    assert set(seen) == set(rows)
    assert [(row.seed, row.links) for row in rows] == [(0, 4), (0, 9), (1, 4), (1, 9)]
    for row in rows:
        instance, options = rebuild(PLAN, row.run)
        assert instance == generate("pairs", seed=row.seed, n=row.setting)
        assert run(instance, options).value == row.value

    finished = path.read_bytes()
    for other in ({"recipe": Recipe(radio={"alpha": 4})}, {"seeds": (0,)}, {"generator_parameters": {"side": 9}}):
        with pytest.raises(InputError, match="another sweep"):
            sweep(dataclasses.replace(PLAN, **other), path)
    assert path.read_bytes() == finished
    assert dataclasses.replace(PLAN, seeds=range(9), settings=(1,)).fingerprint == PLAN.fingerprint


def test_a_file_that_is_no_sweep_is_left_alone(path):
    path.write_text("id,x,y\na,0,0\n")
    with pytest.raises(InputError, match="not the CSV of a sweep"):
        sweep(PLAN, path)
    assert path.read_text() == "id,x,y\na,0,0\n"


def test_a_changed_input_file_makes_another_plan(tmp_path):
    fingerprints = set()
    for length in (1, 2):
        save(Instance.from_links([[0, 0]], [[length, 0]]), tmp_path / "a.sinr")
        fingerprints.add(Plan(files=(tmp_path / "a.sinr",)).fingerprint)
    assert len(fingerprints) == 2


def test_shadowing_is_applied_to_files_with_the_swept_radio(tmp_path):
    save(Instance.from_links([[0, 0]], [[10, 0]]), tmp_path / "a.sinr")
    sources = {"files": (tmp_path / "a.sinr",), "generator": "shadowing", "generator_parameters": {"sigma": 0}}
    plan = Plan(**sources, parameter="alpha", settings=(2, 5))
    assert [rebuild(plan, each)[0].gains_db[0, 1] for each in plan.runs()] == pytest.approx([-40 - 20, -40 - 50])


def test_failures_are_recorded_and_do_not_stop_the_sweep(path):
    register_moody()
    rows = sweep(Plan(generator="pairs", solvers=("moody",), seeds=range(5)), path, workers=1)
    assert [(row.status, row.value) for row in rows] == [
        ("ok", 1),
        ("invalid", None),
        ("failed", None),
        ("failed", None),
        ("ok", 1),
    ]
    assert "dB short" in rows[1].error
    assert "ValueError: =bad, mood" in rows[2].error
    assert "status 7" in rows[3].error
    assert set(read_rows(path)) == set(rows)


def test_cancelling_ends_a_solver_that_never_checks(path, tmp_path):
    mark = tmp_path / "pid"
    register_solver("deaf", lambda *_: mark.symlink_to(str(os.getpid())) or time.sleep(600))
    monitor = Monitor(lambda *_: mark.is_symlink() and monitor.cancel())
    with pytest.raises(Cancelled):
        sweep(Plan(generator="pairs", solvers=("deaf",)), path, monitor, workers=1)
    assert read_rows(path) == []
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.readlink().name), 0)


def test_a_plugin_that_cannot_be_sent_is_refused_before_anything_is_written(path):
    lock = threading.Lock()
    register_solver("locked", lambda *_: lock.acquire())
    with pytest.raises(InputError, match="locked cannot be sent to the workers"):
        sweep(Plan(generator="pairs", solvers=("locked",)), path)
    assert not path.exists()


def test_bands_are_students_intervals_over_the_valid_runs():
    def row(setting, value, status="ok"):
        fixed = {"source": "", "parameter": "n", "solver": "s", "seed": 0, "problem": "capacity", "plan": ""}
        return Row(**fixed, setting=setting, value=value, status=status)

    single, three = mean_bands([row(10, 4), row(10, 6), row(10, 8), row(10, 99, "invalid"), row(2, 1)])
    reach = 0.95 / math.sqrt(2 * 0.975 * 0.025) * 2 / math.sqrt(3)  # the closed form for two degrees of freedom
    assert (three.low, three.mean, three.high) == pytest.approx((6 - reach, 6, 6 + reach))
    assert (single.setting, single.mean, math.isnan(single.low)) == (2, 1, True)


def test_values_are_lists_or_ranges_that_include_their_end():
    assert parse_settings("0.1:0.3:0.1,7", "alpha") == (0.1, 0.2, 0.3, 7)
    assert parse_settings("0dB,10 dB,10", "beta") == (1, 10)
    assert parse_settings("1km", "side", "pairs") == (1000,)
    assert parse_settings("-10:0:10,20,5mW", "noise_mw", bare_unit="dBm") == pytest.approx((0.1, 1, 100, 5))
    for text in ("3:1", "1:2:0", "1:1e300", "0dB:9dB", ""):
        with pytest.raises(InputError):
            parse_settings(text, "beta")
