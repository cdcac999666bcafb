import numpy as np
import pytest

from sinrgui.model import Instance, Monitor, Options, Radio, Solution, verified
from sinrgui.model.propagation import grouped_sums
from sinrgui.model.propagation.grouped_sums import GroupedSum
from sinrgui.model.propagation.rough_levels import ROUGH_DB
from sinrgui.solvers.kesselheim import crowded_cell, powers, selection
from tests.networks import solved

SHAPES = {
    "even": lambda random, n: random.uniform(0, 3000, (n, 2)),
    "clusters": lambda random, n: (
        random.uniform(0, 1e5, (7, 2))[random.integers(7, size=n)] + random.normal(0, 500, (n, 2))
    ),
    "a line far out": lambda random, n: np.c_[random.uniform(0, 1e5, n), np.zeros(n)] + 6e6,
    "3-D": lambda random, n: random.uniform(0, 1000, (n, 3)),
    "twins": lambda random, n: random.integers(0, 25, (n, 2)) * 100.0,
}


@pytest.fixture(autouse=True)
def groups_from_the_start(monkeypatch):
    monkeypatch.setattr(grouped_sums, "_BOX_COST", 0.01)
    monkeypatch.setattr(grouped_sums, "GROUPED_FROM", 32)
    monkeypatch.setattr(selection, "_AHEAD", 128)
    monkeypatch.setattr(powers, "_WAVE", 128)


def sparse(shape, alpha=3):
    random = np.random.default_rng(0)
    senders = SHAPES[shape](random, 700)
    return Instance.from_links(senders, senders + random.normal(0, 3, senders.shape), radio=Radio(alpha=alpha))


@pytest.mark.parametrize("alpha", [1.5, 2, 3.7, 6])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_true_sum_lies_within_the_bound(shape, alpha):
    random = np.random.default_rng(1)
    places, reach = SHAPES[shape](random, 600), np.exp(random.normal(0, 1, 500))
    places[500:] += 0.5
    sources, targets, own = np.arange(500), np.arange(400, 600), np.arange(300, 500)
    with np.errstate(divide="ignore"):
        terms = (reach / np.linalg.norm(places[targets, None] - places[sources], axis=2)) ** alpha
    terms[np.arange(200), own] = 0
    truth, grouped = terms.sum(axis=1), GroupedSum(places.T, sources, alpha)
    for part in np.array_split(random.permutation(500), 3):
        grouped.add(part, reach[part])
    finite = np.isfinite(truth)
    for share in (1, 1e-2, 1e-4):
        total, error = grouped.within(targets, share * np.where(finite, truth, 1), Monitor(), own)
        assert (np.abs(total[finite] - truth[finite]) <= error[finite]).all() and (total[~finite] == np.inf).all()
        assert np.median(error[finite] / truth[finite]) < 2 * share


@pytest.mark.parametrize("error", [1e-3, 0.5])
@pytest.mark.parametrize(("problem", "channels"), [("capacity", 1), ("capacity", 2), ("schedule", 1)])
@pytest.mark.parametrize("shape", SHAPES)
def test_groups_change_no_selection_and_hardly_a_figure(shape, problem, channels, error, monkeypatch):
    monkeypatch.setattr(crowded_cell, "_ERROR", error)
    instance = sparse(shape)
    grouped = solved(instance, problem, channels=channels)
    monkeypatch.setattr(grouped_sums, "GROUPED_FROM", 10**9)
    plain = solved(instance, problem, channels=channels)
    for name in ("item", "slot", "channel"):
        assert np.array_equal(getattr(grouped.transmissions, name), getattr(plain.transmissions, name))
    assert grouped.transmissions.power_dbm == pytest.approx(plain.transmissions.power_dbm, abs=0.01)
    exact_db = verified(Solution(instance, grouped.options, grouped.transmissions)).verdict.sinr_db
    assert 0 < np.abs(grouped.verdict.sinr_db - exact_db).max() <= ROUGH_DB


@pytest.mark.parametrize(("nudge_db", "valid"), [(1e-5, True), (-1e-5, False)])
def test_groups_change_no_verdict_at_the_edge(nudge_db, valid, monkeypatch):
    instance = sparse("even")
    sent = solved(instance).transmissions
    with monkeypatch.context() as plain:
        plain.setattr(grouped_sums, "GROUPED_FROM", 10**9)
        margins_db = verified(Solution(instance, Options(), sent)).verdict.margins_db
    for row in np.argsort(sent.power_dbm)[-40::8]:
        powers_dbm = sent.power_dbm.copy()
        powers_dbm[row] += nudge_db - margins_db[row]
        assert verified(Solution(instance, Options(), sent.replace(power_dbm=powers_dbm))).valid == valid
