"""Margins, minima, levels, one power to a node and own attributes, in every solver but the paper's."""

from dataclasses import replace

import numpy as np
import pytest

from sinrgui.model import Instance, Monitor, Radio
from sinrgui.solvers import run, search
from sinrgui.solvers.search import effort
from tests.networks import on_a_line, solved
from tests.solvers.packet_optimum import random_packets
from tests.solvers.real_radios import KINDS, real_case, real_optimum, with_real_radio
from tests.solvers.weak_search import worst_answer

BASELINES = ["uniform", "sqrt", "linear", "length-classes"]
EACH_KIND = pytest.mark.parametrize("kind", KINDS)


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(effort, "_FULL_WORK", 20_000)


@EACH_KIND
def test_exact_proves_the_optimum_unaided_and_the_others_stay_within_it(kind, monkeypatch):
    for seed in range(8):
        instance, options = real_case(seed, kind, ("capacity", "schedule")[seed % 2], "search")
        best, found = real_optimum(instance, options), run(instance, options)
        assert not options.goal.better(best, found.bound), seed
        assert not options.goal.better(found.value, best), seed
        assert not any(run(instance, replace(options, solver=name)).beats(found) for name in BASELINES), seed
        with monkeypatch.context() as patch:
            patch.setattr(search, "solve", worst_answer)
            proven = run(instance, replace(options, solver="exact"))
        assert (proven.value, proven.optimal) == (best, True), seed


@EACH_KIND
def test_packets_are_never_slower_than_by_the_paper(kind):
    for seed, problem in enumerate(["multihop", "routing"]):
        instance, options = random_packets(seed + 1, problem, packets=8)
        instance = with_real_radio(instance, kind, seed)
        assert not run(instance, replace(options, solver="kesselheim")).beats(run(instance, options))


@pytest.mark.parametrize("solver", ["search", "exact"])
def test_rounding_the_free_powers_up_is_not_enough(solver):
    # Free powers of 0.7 and −15.2 dBm serve both. Beside −10 dBm the long link needs 5.8, and then the short one −10.3.
    def served(*levels_dbm):
        solution = solved(on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5, power_levels_dbm=levels_dbm), solver=solver)
        return solution.value, sorted(solution.transmissions.power_dbm)

    assert served(-10, 2, 6) == (2, [-10, 6])
    assert served(-10, 2)[0] == 1


def test_one_power_to_a_node_can_cost_a_slot():
    # The middle node sends far and near. Each link fits beside one other, at powers that differ by far.
    gains_db = np.full((7, 7), 0.0)
    gains_db[[0, 0, 3, 5], [1, 2, 4, 6]] = -60, -40, -40, -40
    gains_db[[3, 0, 5, 0], [1, 4, 2, 6]] = -70, -90, -90, -35
    radio = Radio(beta=2, noise_mw=1e-6, max_power_mw=4)
    instance = Instance(
        tuple("abcdefg"),
        link_ids=tuple("1234"),
        senders=[0, 0, 3, 5],
        receivers=[1, 2, 4, 6],
        radio=radio,
        gains_db=gains_db,
    )
    # Link 1 needs 2 mW or more, which takes link 4 to 12 mW, unless link 2 has a power of its own.
    for per_node, slots in ((False, 2), (True, 3)):
        solution = solved(instance.replace(radio=replace(radio, power_per_node=per_node)), "schedule", solver="exact")
        assert (solution.value, solution.optimal) == (slots, True)


@pytest.mark.parametrize("solver", BASELINES)
def test_a_baseline_gives_a_lone_link_the_weakest_level_that_works(solver):
    lone = on_a_line((0, 10), power_levels_dbm=(-30, -25, -10, 0))  # it needs 2 · 10⁻³ mW, or −27 dBm
    assert solved(lone, solver=solver).transmissions.power_dbm.tolist() == [-25]


@pytest.mark.parametrize("solver", ["search", "exact", *BASELINES])
@pytest.mark.parametrize("allowed", [{"max_power_mw": 0.8}, {"power_levels_dbm": (-9, 10 * np.log10(0.8))}])
def test_a_link_or_a_set_that_needs_exactly_the_highest_power_is_served(solver, allowed):
    lone = on_a_line((0, 20), beta=10, noise_mw=1e-9, reference_loss_db=40, **allowed)
    assert solved(lone, solver=solver).value == 1
    # Each receiver is twice as far from the other sender, so p = 4 · (p / 8 + 0.1).
    bounds = []
    pair = on_a_line((0, 1), (3, 2), beta=4, noise_mw=0.1, **allowed)
    options = replace(solved(pair).options, solver=solver)
    assert run(pair, options, Monitor(on_bound=bounds.append)).value == 2
    assert set(bounds) <= {2}
