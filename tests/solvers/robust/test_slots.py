import dataclasses
import json
from itertools import product

import numpy as np
import pytest

from sinrgui import InputError, Instance, Monitor, Options, Radio, load_solution, save
from sinrgui.generators import generate
from sinrgui.model import Cancelled, problems
from sinrgui.solvers import run
from sinrgui.solvers.delivery_curve import delivery_curve
from sinrgui.solvers.robust import TooFewSlots, annealing
from tests.cli.conftest import command  # noqa: F401
from tests.networks import CASES, mesh, on_a_line, plane, relay, solved, with_radio
from tests.solvers.robust.judging import cells, margins_db, risk, risk_of, second_opinion

LEVELS = (-25, -15, -10, -5, 0)
CROWD = plane(0, 12, side=40)
STAR = on_a_line((0, 10), (20, 10), (25, 10))


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(annealing, "_MOVES_EACH", 25)


def with_own_values(seed):
    instance, random = mesh(seed, 12, side=60, max_power_mw=1, margin_db=2), np.random.default_rng(seed)
    nodes = {"max_power_mw": 10 ** random.uniform(-2, 0, 12), "noise_mw": 10 ** random.uniform(-8, -6, 12)}
    nodes["antenna_dbi"] = random.uniform(0, 6, 12)
    return instance.replace(node_attributes=nodes, link_attributes={"beta": random.uniform(1, 8, 12)})


KINDS = CASES | {
    "levels": (lambda seed: mesh(seed, side=60, power_levels_dbm=LEVELS, single_radio=True), {"channels": 2}),
    "minimum": (lambda seed: plane(seed, side=60, min_power_mw=0.01), {}),
    "own values": (with_own_values, {"duplex": True}),
    "node powers": (lambda seed: mesh(seed, 12, side=60, power_per_node=True), {"duplex": True}),
    "node levels": (lambda seed: mesh(seed, 12, 40, power_per_node=True, power_levels_dbm=LEVELS), {"duplex": True}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_plan_is_valid_serves_the_same_and_is_no_riskier(kind):
    make, options = KINDS[kind]
    kept = solved(make(1), "schedule", powers="robust", **options)
    free = solved(make(1), "schedule", slots=kept.slots, **options)
    assert not second_opinion(free)
    assert free.slots <= kept.slots
    assert free.served.tolist() == kept.served.tolist()
    assert risk(free) <= risk(kept) + 1e-3


@pytest.mark.parametrize("problem", ["multihop", "routing"])
@pytest.mark.parametrize("radio", [{}, {"single_radio": True, "power_per_node": True, "max_power_mw": 1}])
def test_hops_stay_in_order_and_more_slots_help(problem, radio):
    instance = relay(0, **radio)
    kept = solved(instance, problem, solver="search", powers="robust")
    free = solved(instance, problem, solver="search", slots=kept.slots + 4)
    assert not second_opinion(free)
    assert risk(free) < risk(kept) / 2


def test_a_small_plan_is_the_best_of_all():
    levels = (-20, -10, 0)
    instance = plane(3, 5, side=30, power_levels_dbm=levels)

    def least(links):
        trials = (margins_db(instance, links, powers) for powers in product(levels, repeat=len(links)))
        return min((risk_of(each, instance) for each in trials if each.min() >= 0), default=np.inf) if len(links) else 0

    splits = (np.array([0, *rest]) for rest in product((0, 1), repeat=4))
    best = min(least(np.flatnonzero(split)) + least(np.flatnonzero(1 - split)) for split in splits)
    assert risk(solved(instance, "schedule", solver="search", slots=2)) == pytest.approx(best, abs=1e-3)


def test_a_seed_repeats_and_the_plain_solution_comes_first():
    seen = []
    first = run(CROWD, Options(problem="schedule", slots=12), Monitor(on_solution=seen.append))
    again = solved(CROWD, "schedule", slots=12)
    assert (cells(first), first.transmissions.power_dbm.tolist()) == (
        cells(again),
        again.transmissions.power_dbm.tolist(),
    )
    assert seen[0].transmissions.power_dbm.tolist() == solved(CROWD, "schedule").transmissions.power_dbm.tolist()
    assert all(each.valid for each in seen)


def test_spare_slots_keep_the_bound_and_are_not_called_optimal():
    fewest = solved(CROWD, "schedule", solver="exact")
    spread = solved(CROWD, "schedule", solver="exact", slots=fewest.slots + 2)
    assert (spread.value, spread.bound, spread.optimal) == (fewest.slots + 2, fewest.slots, False)


def test_search_steps_in_where_the_solver_needs_more_slots():
    fewest = solved(CROWD, "schedule", solver="search").slots
    solution = solved(CROWD, "schedule", slots=fewest)
    assert solution.slots == fewest < solved(CROWD, "schedule").slots
    assert "starts from one by search" in solution.notes[0]


def test_too_few_slots_name_the_shortest_and_the_bound(command):  # noqa: F811
    with pytest.raises(TooFewSlots) as caught:
        solved(STAR, "schedule", slots=2)
    assert (caught.value.shortest.valid, caught.value.shortest.slots) == (True, 3)
    save(STAR, "star.sinr")
    result = command("solve star.sinr --problem schedule --slots 2 --json")
    assert (result.status, result.out) == (3, "")
    assert "the shortest found has 3 slots, and the lower bound is 3" in result.err


def test_the_file_records_what_was_asked(command):  # noqa: F811
    assert "slots" not in json.loads(command("solve row.sinr --problem schedule --json").out)
    save(solved(STAR, "schedule", slots=4), "plan.json")
    read = load_solution("plan.json", STAR)
    assert (read.options.slots, read.valid, read.notes) == (4, True, ())


@pytest.mark.parametrize("end", ["stop", "cancel"])
def test_stop_keeps_the_best_so_far_and_cancel_drops_it(end):
    def progress(doing, fraction):
        if doing == "Making the plan robust" and fraction > 0.5:
            getattr(monitor, end)()

    monitor, options = Monitor(progress), Options(problem="schedule", solver="search", slots=4)
    if end == "cancel":
        with pytest.raises(Cancelled):
            run(CROWD, options, monitor)
        return
    stopped = run(CROWD, options, monitor)
    assert stopped.valid
    assert "Stopped early" in stopped.notes[-1]
    assert risk(stopped) < risk(solved(CROWD, "schedule", solver="search", powers="robust"))


def test_after_a_small_edit_most_links_keep_their_cells():
    options = Options(problem="schedule", solver="search", slots=5)
    before = run(CROWD, options)
    moved = CROWD.replace(positions=CROWD.positions * 1.001)
    after = run(moved, dataclasses.replace(options, start=before))
    assert after.valid
    assert sum(cell in cells(before) for cell in cells(after)) >= 9


def test_nothing_to_send_and_endless_slots_are_no_trouble():
    assert solved(with_radio(STAR, max_power_mw=1e-9), "schedule", slots=3).slots == 0
    assert risk(solved(CROWD, "schedule", slots=10**12, channels=1024)) <= 1e-3


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"slots": 3}, "not to capacity"), ({"problem": "schedule", "slots": 0}, "from 1 up"), ({"slots": True}, "whole")],
)
def test_impossible_slots_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Options(**options)


def test_a_problem_without_thresholds_refuses_robust_powers(monkeypatch):
    monkeypatch.setitem(problems.PROBLEMS, "rates", dataclasses.replace(problems.CAPACITY, has_thresholds=False))
    with pytest.raises(InputError, match="do not apply to rates"):
        Options(problem="rates", powers="robust")


def test_too_many_links_are_refused_before_the_solver_runs():
    senders = np.c_[np.arange(5001.0) * 100, np.zeros(5001)]
    with pytest.raises(InputError, match="limit of 5,000"):
        run(Instance.from_links(senders, senders + 1), Options(problem="schedule", slots=9), Monitor(pytest.fail))


def test_the_curve_runs_from_the_fewest_slots_through_the_plans_of_the_option():
    instance = generate("pairs", n=8, side=40, base=Instance(radio=Radio(max_power_mw=100)))
    plain, *points = delivery_curve(solved(instance, "schedule"), Monitor())
    assert not plain.plan.options.robust
    assert points[0].plan.slots == solved(instance, "schedule", solver="search").slots
    assert points[0].delivery < points[-1].delivery
    assert cells(points[1].plan) == cells(solved(instance, "schedule", slots=points[1].plan.options.slots))
