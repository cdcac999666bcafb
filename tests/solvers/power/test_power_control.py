import numpy as np
import pytest

from sinrgui.model import Instance, Radio
from sinrgui.solvers.power import power_control
from sinrgui.solvers.power.power_control import cell_powers_dbm, minimal_powers_dbm
from tests.networks import CASES, admissible, coupling, least_powers_mw, on_a_line, plane, sinr


def least(instance):
    return minimal_powers_dbm(instance.budget)


@pytest.mark.parametrize("case", CASES)
def test_powers_exist_for_just_the_admissible_sets_and_solve_the_linear_program(case):
    make, options = CASES[case]
    instance, duplex, random = make(0), options.get("duplex", False), np.random.default_rng(0)
    outcomes = set()
    for size in [2, 3, 5, 9, 20] * 3:
        links = random.permutation(instance.usable_links(duplex=duplex))[:size]
        ends = instance.senders[links], instance.receivers[links]
        found = cell_powers_dbm(instance.budget[links], duplex=duplex)
        assert (found is not None) == admissible(instance, links, duplex)
        outcomes.add(found is None)
        if found is not None:
            assert sinr(instance, *ends, found[0]).min() >= instance.radio.beta
            if instance.radio.noise_mw:
                assert 10 ** (found[0] / 10) == pytest.approx(least_powers_mw(instance, *ends), rel=1e-5)
    assert outcomes == {True, False}


def test_without_noise_all_links_get_the_largest_common_margin():
    instance = plane(1, 6, noise_mw=0)
    radius = abs(np.linalg.eigvals(coupling(instance, instance.senders, instance.receivers)[0])).max()
    found = least(instance)
    assert found.max() == 0
    assert sinr(instance, instance.senders, instance.receivers, found).min() == pytest.approx(2 / radius, rel=1e-3)


@pytest.mark.parametrize(("noise_mw", "works"), [(0, True), (1e-9, False)])
def test_an_sinr_of_exactly_beta_needs_silence(noise_mw, works):
    assert (least(on_a_line((0, 1), (3, 2), beta=8, noise_mw=noise_mw)) is not None) == works


def test_a_link_may_need_exactly_the_limit():
    assert least(on_a_line((0, 10), max_power_mw=0.002)) == pytest.approx(10 * np.log10([0.002]))


def test_lengths_may_differ_by_hundreds_of_orders_of_magnitude():
    instance = on_a_line((1e-100, 2e-100), (10, 11), (1e100, 1.1e100))
    found = least(instance)
    assert instance.budget.surplus_db(found) == pytest.approx(0, abs=1e-6)


def test_iterated_powers_agree_with_the_linear_system(monkeypatch):
    instance = plane(1, 6)
    assert admissible(instance, range(6))
    dense = least(instance)
    monkeypatch.setattr(power_control, "DENSE_LINKS", 1)
    assert least(instance) == pytest.approx(dense, abs=0.01)
    assert sinr(instance, instance.senders, instance.receivers, least(instance)).min() >= 2
    assert least(on_a_line((0, 10), (11, 1))) is None


@pytest.mark.parametrize("noise_mw", [0, 1e-9])
def test_a_link_without_gain_has_no_powers(noise_mw):
    apart = Instance(("a", "b"), np.eye(2), ("L",), [0], [1], gains_db=[[0, -np.inf], [-50, 0]])
    apart = apart.replace(radio=Radio(noise_mw=noise_mw))
    assert not np.isfinite(apart.budget.floor_dbm).any()
    assert least(apart) is None
