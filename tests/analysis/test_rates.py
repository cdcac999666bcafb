"""Expected values come from arithmetic on two links, or from the verifier."""

import itertools
import math

import numpy as np
import pytest

from sinrgui.analysis import manual_edits, maps
from sinrgui.analysis.cells import Cell
from sinrgui.analysis.rates.holds import hold
from sinrgui.analysis.rates.rerating import rerated
from sinrgui.analysis.rates.trials import best_trial
from sinrgui.analysis.swaps import Swap
from sinrgui.generators import generate
from sinrgui.model import Instance, Options, Radio, Solution, Transmissions, verified
from sinrgui.solvers import run

RATES = ((5, 10), (15, 30), (25, 60))


def facing(rates=RATES, apart=110, **radio):
    """At 0 dBm, each link hears its own sender 40 dB over the noise, and the other one 20 dB below its own."""
    radio = {"alpha": 2, "reference_loss_db": 0, "noise_mw": 1e-6, "max_power_mw": 1, "rates": rates} | radio
    places = np.array([[0, 0], [10, 0], [apart, 0], [apart - 10, 0.0]])
    return Instance(("a", "b", "c", "d"), places, ("L1", "L2"), [0, 2], [1, 3], radio=Radio(**radio))


def plan(instance, links, powers_dbm, problem="throughput", slot=1):
    sent = Transmissions.of_links(instance, links, powers_dbm, slot=slot)
    return verified(rerated(Solution(instance, Options(problem=problem), sent, source="hand")))


@pytest.mark.parametrize(("powers_dbm", "mbps"), [([0, 0], [30, 30]), ([0, -10], [60, 10])])
def test_a_plan_gets_the_best_rates_that_its_sinrs_support(powers_dbm, mbps):
    made = plan(facing(), [0, 1], powers_dbm)
    assert made.valid and made.mbps.tolist() == mbps


def test_a_link_that_supports_no_rate_is_a_violation_at_the_slowest():
    made = plan(facing(), [0, 1], [0, -20])
    assert made.mbps.tolist() == [60, 10] and [each.transmission for each in made.verdict.violations] == [1]


def test_shares_even_out_the_averages():
    made = plan(facing(), [0, 1], [0, -30], "fairness", [1, 2])  # 60 and 10 Mb/s
    assert made.valid and made.shares == pytest.approx((1 / 7, 6 / 7)) and made.value == pytest.approx(60 / 7)
    together = verified(rerated(manual_edits.move(manual_edits.set_power(made, 1, 0), 1, Cell(1, 1))))
    assert together.valid and (together.shares, together.value) == ((1,), 30)
    assert rerated(manual_edits.set_power(made, 1, -50)).shares == made.shares  # at which L2 fails


def test_what_holds_a_link_at_its_rate():
    shared = hold(plan(facing(), [0, 1], [0, 0]), 0)
    assert shared.lacking_db == pytest.approx(25 + 10 * math.log10(1e-2 + 1e-4))
    assert shared.rows == (1,) and "60 Mb/s needs 5.0 dB more. L2 holds it back" in shared.sentence
    assert "fastest" in hold(plan(facing(), [0], 0), 0).sentence
    assert "at more power" in hold(plan(facing(), [0], -20), 0).sentence
    assert "even alone, at its limit of −20.0 dBm, it would be 5.0 dB short" in (
        hold(plan(facing(max_power_mw=0.01), [0], -20), 0).sentence
    )


def test_by_shannons_formula_a_decibel_has_a_price():
    gain = 20 * (math.log2(1 + 10**3.1) - math.log2(1 + 10**3))
    assert f"{gain:.3g} Mb/s" in hold(plan(facing(None, bandwidth_mhz=20), [0], -10), 0).sentence


def test_a_trial_finds_the_best_pair_of_rates():
    alone = plan(facing(), [0], 0)
    best = max(plan(facing(), [0, 1], each).value for each in itertools.product((0, -5, -10), repeat=2))
    trial = best_trial(alone, 1)
    assert (best, trial.gain, trial.displaced) == (70, 10, ()) and "would rise by 10 Mb/s" in trial.sentence


@pytest.mark.parametrize("problem", ["throughput", "fairness"])
@pytest.mark.parametrize("duplex", [False, True])
@pytest.mark.parametrize(
    "radio",
    [
        Radio.preset("wifi6"),
        Radio(rates=RATES, margin_db=2),
        Radio(rates=RATES, noise_mw=0),
        Radio(rates=RATES, max_power_mw=100, min_power_mw=1, power_per_node=True),
        Radio(max_power_mw=100, bandwidth_mhz=20),
    ],
)
def test_a_trial_promises_what_the_verifier_then_finds(radio, duplex, problem):
    instance = generate("mesh", n=7, seed=2).replace(radio=radio)
    solution = run(instance, Options(problem=problem, solver="sqrt", channels=2, duplex=duplex))
    solution = verified(rerated(manual_edits.take_out(solution, [0])))
    assert solution.valid and all(hold(solution, row).sentence for row in range(min(3, len(solution.transmissions))))
    silent = np.flatnonzero(~solution.served & solution.link_budget.usable(duplex))[:4].tolist()
    assert silent
    for link in silent:
        trial = best_trial(solution, link)
        made = verified(rerated(Swap(solution, link, trial.cell, trial.displaced, trial.plan).made()))
        assert made.valid and made.mbps[-1] == pytest.approx(trial.mbps)
        if problem == "throughput":
            assert made.value - solution.value == pytest.approx(trial.gain, abs=1e-6)


def test_the_map_shows_the_rate_that_a_receiver_would_get():
    field = maps.best_rate(plan(facing(), [0], 0), 1)  # the SINR is 60 dB − 20 log d
    assert field.at([[0, 10], [0, 100], [0, 500], [0, 1000]]).values.tolist() == [60, 30, 10, 0]
    apart = manual_edits.move(
        plan(facing(), [0, 1], 0).replace(options=Options(problem="throughput", channels=2)), 1, Cell(1, 2)
    )
    found = maps.best_rate(apart, 1).at([[54, 0], [56, 0]])
    assert (found.values.tolist(), found.best.tolist()) == ([60, 60], [0, 1])
