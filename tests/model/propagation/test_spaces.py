import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from sinrgui.model import Space, attributes
from sinrgui.model.propagation import power_sums
from sinrgui.model.quantities import SWITCH
from tests.networks import plane, shadowed, sinr, tree, walled


@pytest.mark.parametrize("alpha", [2, 3, 3.5, 4, 20])
def test_the_three_spaces_give_the_same_sinr(alpha):
    flat = plane(0, 100, alpha=alpha, reference_loss_db=40)
    metres, ends = cdist(flat.positions, flat.positions), (flat.senders, flat.receivers)
    gains_db = -40 - 10 * alpha * np.log10(metres + np.eye(200))
    powers_dbm = np.random.default_rng(0).normal(0, 20, 100)
    for instance in (flat, flat.replace(distances=metres), flat.replace(gains_db=gains_db)):
        expected = 10 * np.log10(sinr(flat, *ends, powers_dbm))
        assert instance.budget.surplus_db(powers_dbm) + instance.radio.beta_db == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("alpha", [2.5, 3, 12])
@pytest.mark.parametrize("layout", ["even", "clusters", "outlier", "far off", "tiny", "3-D"])
def test_sums_by_matrix_product_keep_their_stated_error(layout, alpha, monkeypatch):
    monkeypatch.setattr(power_sums, "_COLUMNS", 64)
    random = np.random.default_rng(0)
    points = random.random((3 if layout == "3-D" else 2, 400))
    if layout == "clusters":
        points = points * 1e-7 + random.random((2, 40)).repeat(10, axis=1)
    points[0, 0] += 1e8 * (layout == "outlier")
    points = points * (1e-60 if layout == "tiny" else 1) + 1e7 * (layout == "far off")
    sources, targets, skip = points[:, ::2], points[:, 1::2], random.integers(0, 200, 200)
    reach = random.uniform(0.01, 0.1, 200) * (1e-60 if layout == "tiny" else 1)
    terms = (reach / cdist(targets.T, sources.T)) ** alpha
    terms[np.arange(200), skip] = 0
    found = power_sums.summed_ratios(sources, reach, targets, alpha, skip, None)
    np.testing.assert_allclose(found, terms.sum(axis=1), rtol=power_sums.SUM_ERROR)


@pytest.mark.parametrize("spread_db", [10, 300, 3_000])
def test_sums_in_milliwatts_agree_with_sums_in_decibels(spread_db):
    instance = plane(0, 100)
    receivers = np.append(instance.receivers[1:], instance.senders[0])  # the last one sits on a sender
    arguments = instance.senders, np.random.default_rng(0).uniform(0, spread_db, 100), receivers, np.arange(100)
    plain = Space.received_dbm(instance.space, *arguments)
    assert plain[-1] == np.inf
    assert instance.space.received_dbm(*arguments) == pytest.approx(plain, abs=1e-8)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    make=st.sampled_from([plane, plane, walled, walled, tree, shadowed]),
    seed=st.integers(0, 1000),
    count=st.sampled_from([3, 100]),
    alpha=st.sampled_from([2, 3, 3.5, 4]),
    attributed=st.booleans(),
)
def test_every_fast_path_follows_from_the_plain_gain(make, seed, count, alpha, attributed):
    """Every attribute of a node gets values, so a new term in the gain is held to this without a change here."""
    instance, random = make(seed, count, alpha=alpha, reference_loss_db=17), np.random.default_rng(seed)
    if attributed:
        names = [name for name, each in attributes.NODE.items() if each.quantity is not SWITCH]
        instance = instance.replace(node_attributes={name: random.uniform(1, 9, instance.node_count) for name in names})
    space, (senders, receivers) = instance.space, random.permutation(instance.node_count).reshape(2, -1)
    gain, back = (
        10 ** (space.gain_db(*ends) / 10) for ends in [(senders, receivers[:, None]), (receivers[:, None], senders)]
    )
    powers_dbm, own, lengths = random.normal(0, 10, count), np.arange(count), random.uniform(1, 9, count)
    heard, at_1_m = gain * 10 ** (powers_dbm / 10), 10**-1.7 if space.in_metres else 1

    def same(found, expected):
        np.testing.assert_allclose(found, expected, rtol=1e-8)

    same(at_1_m / space.effective_distance(senders, receivers[:, None]) ** alpha, gain)
    same(space.ratio(lengths, senders, receivers[:, None]), gain * lengths**alpha / at_1_m)
    same(space.summed_ratios(lengths, senders, receivers), gain @ lengths**alpha / at_1_m)
    same(space.summed_ratios(lengths, senders, receivers, inward=True), back @ lengths**alpha / at_1_m)
    same(10 ** (space.received_dbm(senders, powers_dbm, receivers) / 10), heard.sum(axis=1))
    same(
        10 ** (space.received_dbm(senders, powers_dbm, receivers, own) / 10), (heard * (1 - np.eye(count))).sum(axis=1)
    )
    assert not space.is_symmetric or np.allclose(gain, back, rtol=1e-12, atol=0)
    assert (
        not space.is_plain or (space.distance(senders, receivers) == space.effective_distance(senders, receivers)).all()
    )
    if not space.why_no_map:
        levels = space.sources(senders, powers_dbm, listener=receivers[0]).at(instance.positions[receivers[:1]])
        same(10 ** (levels[0] / 10), heard[0])
