import numpy as np
import pytest
from scipy.spatial.distance import cdist

from sinrgui.model import Space
from sinrgui.model.propagation import power_sums
from tests.networks import plane, sinr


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
