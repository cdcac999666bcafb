from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from sinrgui import Transmissions, register_solver
from sinrgui.generators import generate
from sinrgui.solvers.robust import stages
from tests.networks import CASES, on_a_line, plane, solved, with_radio
from tests.plugins import own_solver_table  # noqa: F401
from tests.solvers.robust.judging import cells, margins_db, risk, risk_of, second_opinion

LONE = on_a_line((0, 10))  # it needs −27 dBm
AS_GOOD = 1e-3


def test_a_lone_link_with_no_limit_stops_within_a_thousandth_of_certainty():
    margin_db = solved(LONE, powers="robust").verdict.margin_db
    assert AS_GOOD / 2 < -norm.logcdf(margin_db / 4) <= AS_GOOD


def test_a_lone_link_takes_the_lowest_level_that_is_as_good():
    instance = with_radio(LONE, power_levels_dbm=[-25, -20, -10, 0])  # margins of 0.5, 1.7, 4.2 and 6.7 σ
    assert solved(instance, powers="robust").transmissions.power_dbm.tolist() == [-10]


@pytest.mark.parametrize(
    "radio",
    [{}, {"max_power_mw": 0.05}, {"margin_db": 4}, {"min_power_mw": 0.01, "max_power_mw": 0.1}, {"noise_mw": 0}],
)
@pytest.mark.parametrize("seed", range(2))
def test_free_powers_reach_the_optimum_of_a_general_solver(seed, radio):
    instance = plane(seed, 10, side=60, **radio)
    plain, robust = (solved(instance, solver="search", powers=powers) for powers in ("minimal", "robust"))
    links, start, radio = plain.transmissions.item, plain.transmissions.power_dbm, instance.radio
    best = minimize(
        lambda powers: risk_of(margins_db(instance, links, powers), instance),
        start,
        method="SLSQP",
        bounds=[(max(radio.min_power_dbm, -200), min(radio.max_power_dbm, 200))] * len(links),
        constraints={"type": "ineq", "fun": lambda powers: margins_db(instance, links, powers) - radio.margin_db},
        options={"ftol": 1e-10, "maxiter": 300},
    )
    assert cells(robust) == cells(plain)
    assert robust.valid
    assert risk(robust) == pytest.approx(best.fun, abs=1.2 * AS_GOOD)


@pytest.mark.parametrize("seed", range(6))
def test_levels_reach_the_optimum_of_brute_force(seed):
    levels = (-25, -15, -10, -5, 0)
    instance = plane(seed, 5, side=40, power_levels_dbm=levels)
    robust = solved(instance, solver="search", powers="robust")
    links = robust.transmissions.item
    margins = np.array([margins_db(instance, links, powers) for powers in product(levels, repeat=len(links))])
    least = -norm.logcdf(margins[margins.min(axis=1) >= 0] / 4).sum(axis=1).max()
    assert least - 1e-9 <= risk(robust) <= least + AS_GOOD


@pytest.mark.parametrize("case", CASES)
def test_the_cells_and_the_bound_stay_and_the_risk_falls(case):
    make, options = CASES[case]
    plain, robust = (solved(make(0), "schedule", **options, **more) for more in ({}, {"powers": "robust"}))
    assert (cells(robust), robust.bound) == (cells(plain), plain.bound)
    assert not second_opinion(robust)
    assert risk(robust) <= risk(plain) + AS_GOOD


def test_powers_that_span_a_thousand_decibels_stay_valid():
    plain, robust = (solved(generate("chain", n=120), powers=powers) for powers in ("minimal", "robust"))
    assert robust.valid
    assert risk(robust) < risk(plain) / 2


def test_a_plugin_is_asked_as_before_and_its_cells_get_new_powers():
    asked = []

    def feeble(instance, options, _):
        asked.append((options.powers, options.slots))
        return Transmissions.of_links(instance, [0], -60.0)

    register_solver("feeble", feeble)
    assert not solved(LONE, solver="feeble").valid
    assert risk(solved(LONE, "schedule", solver="feeble", powers="robust", slots=2)) <= AS_GOOD
    assert set(asked) == {("recursive", None)}


def test_cells_that_no_powers_can_mend_are_left_as_they_are():
    register_solver("crowd", lambda instance, *_: Transmissions.of_links(instance, [0, 1], 0.0))
    solution = solved(on_a_line((0, 10), (10, 20)), solver="crowd", powers="robust")
    assert not solution.valid
    assert "not made robust" in solution.notes[-1]


def test_past_the_limit_a_note_says_that_the_powers_are_the_solvers(monkeypatch):
    monkeypatch.setattr(stages, "MOST_PAIRS", 0)
    solution = solved(LONE, powers="robust")
    assert solution.valid
    assert "not robust" in solution.notes[-1]
