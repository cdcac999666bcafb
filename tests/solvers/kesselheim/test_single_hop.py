import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinrgui.model import Instance, Monitor, Packet, Radio
from sinrgui.model.propagation import power_sums, spaces
from sinrgui.solvers.kesselheim import literal, powers, selection
from tests.networks import (
    RADIO,
    admissible,
    least_powers_mw,
    mesh,
    on_a_line,
    plane,
    shadowed,
    sinr,
    solved,
    star,
    tree,
    with_radio,
)


def plainly(instance):
    """The links, the distance and α, as the literal algorithm takes them, with nothing of the model between."""
    alpha, points = instance.radio.alpha, instance.positions.tolist()

    def d(a, b):
        if a == b:
            return 0
        if instance.gains_db is not None:
            return 10 ** (-instance.gains_db[a, b] / 10 / alpha)
        return math.dist(points[a], points[b]) if instance.distances is None else instance.distances[a, b]

    links = zip(range(instance.link_count), instance.senders.tolist(), instance.receivers.tolist(), strict=True)
    return [link for link in links if 0 < d(*link[1:]) < math.inf], d, alpha


def literal_cells(instance, channels, one_slot, beta=None):
    how = {"one_slot": one_slot, "single_radio": instance.radio.single_radio}
    return literal.select(*plainly(instance), beta or instance.radio.beta, channels, **how)


def literal_powers_mw(instance, cell):
    radio = instance.radio
    noise = radio.noise_mw * 10 ** (radio.reference_loss_db / 10)
    return {link[0]: p for link, p in literal.powers(cell, *plainly(instance)[1:], radio.beta, noise).items()}


def nested(seed, **radio):
    """Short links inside long ones."""
    random = np.random.default_rng(seed)
    starts, spans = 1e5 * random.random((3, 2)), random.uniform(50, 100, (3, 2))
    inner = np.repeat(starts, 3, axis=0) + np.repeat(spans, 3, axis=0) * random.uniform(0.1, 0.9, (9, 2))
    steps = random.normal(size=(9, 2)) * 10 ** random.uniform(-2, 0.5, (9, 1))
    return with_radio(Instance.from_links([*starts, *inner], [*(starts + spans), *(inner + steps)]), **radio)


def grid(seed, **radio):
    """All lengths tie."""
    senders = 7.0 * np.argwhere(np.ones((6, 6)))
    return with_radio(Instance.from_links(senders, senders + np.eye(2)[seed % 2]), **radio)


def cells_of(solution):
    sent = solution.transmissions
    return dict(zip(sent.item.tolist(), ((sent.slot - 1) * solution.channels + sent.channel - 1).tolist(), strict=True))


@pytest.fixture(params=["as shipped", "every fast path", "in decibels"])
def path(request, monkeypatch):
    if request.param == "every fast path":
        sizes = {"_BATCH": 3, "_WAVE_FROM": 8, "_WAVE_TO": 16, "_CELL_SUM_FROM": 0, "_SIFT_FROM": 1, "_STRIP": 4}
        for name, size in sizes.items():
            monkeypatch.setattr(selection, name, size)
        monkeypatch.setattr(powers, "_BATCH", 2)
        monkeypatch.setattr(power_sums, "_PRODUCT_FROM", 1)
        monkeypatch.setattr(power_sums, "_COLUMNS", 5)
    if request.param == "in decibels":
        monkeypatch.setattr(spaces.Coordinates, "_squares_fit", False)


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(("problem", "channels"), [("capacity", 1), ("capacity", 3), ("schedule", 2)])
@pytest.mark.parametrize(
    "instance",
    [
        plane(0, 60, 400, reference_loss_db=40),
        plane(1, 40, dimensions=3, alpha=3.5, noise_mw=0),
        mesh(2, 40, alpha=4, beta=0.5),
        mesh(3, 40, single_radio=True),
        grid(4, alpha=4),
        tree(5),
        star(6, alpha=2.5),
    ],
)
def test_cells_and_powers_are_those_of_the_literal_algorithm(instance, problem, channels):
    solution, cells = (
        solved(instance, problem, channels=channels),
        literal_cells(instance, channels, problem == "capacity"),
    )
    assert cells_of(solution) == {link: number for number, cell in enumerate(cells) for link, _, _ in cell}
    power_mw = {link: p for cell in cells if cell for link, p in literal_powers_mw(instance, cell).items()}
    sent = solution.transmissions
    assert sent.power_dbm == pytest.approx(10 * np.log10([power_mw[link] for link in sent.item]), abs=1e-8)
    assert solution.measures["W"] == pytest.approx(literal.measure(*plainly(instance)))


@pytest.mark.usefixtures("path")
def test_asymmetric_gains_enter_condition_1_the_right_way_round():
    instance = shadowed(0, 40, 400)
    first = solved(instance, channels=2).trace.passes[0]
    expected = {link: number for number, cell in enumerate(literal_cells(instance, 2, True)) for link, _, _ in cell}
    assert {link: cell for link, cell in zip(first.links, first.cell, strict=True) if cell >= 0} == expected


def test_a_large_instance_is_selected_as_by_the_plain_sum():
    instance = plane(0, 3_000, 2_000)
    senders, receivers = (instance.positions[ends] @ [1, 1j] for ends in (instance.senders, instance.receivers))
    lengths, chosen = abs(senders - receivers), np.empty(0, int)
    for link in np.argsort(lengths, kind="stable"):
        gaps = abs(np.array([senders[chosen] - receivers[link], senders[link] - receivers[chosen]]))
        if ((lengths[chosen] / gaps) ** 3).sum() <= 1 / 540:
            chosen = np.append(chosen, link)
    assert len(chosen) > 2 * selection._SIFT_FROM
    assert solved(instance).transmissions.item.tolist() == sorted(chosen)


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(("nudge", "selected"), [(1e-12, True), (-1e-12, False)])
def test_a_close_call_falls_on_the_right_side(nudge, selected):
    gap = 1080 ** (1 / 3) * (1 + nudge)  # two terms of τ / 2
    instance = on_a_line((0, 1), (1 + gap, gap))
    found = selection.select(instance, instance.budget, 1, 1 / 540, one_slot=True, monitor=Monitor())
    assert (found == 0).all() == selected


def test_two_links_by_hand():
    solution = solved(on_a_line((0, 1), (100, 102)))
    # L1 gets 8 / 99³ of L2's power, and the weakest signal is 2βN: L1's.
    assert 10 ** (solution.transmissions.power_dbm / 10) == pytest.approx([4e-6, 4e-6 * 99**3 / 8])
    assert selection.threshold(Instance(radio=Radio(alpha=4, beta=1))) == pytest.approx(1 / 972)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    make=st.sampled_from([plane, mesh, tree, star]),
    seed=st.integers(0, 1000),
    alpha=st.floats(1, 6),
    beta=st.floats(0.1, 20),
    noise_mw=st.sampled_from([0, 1e-9, 1]),
    channels=st.integers(1, 3),
)
def test_theorems_5_and_8(make, seed, alpha, beta, noise_mw, channels):
    instance = make(seed, alpha=alpha, beta=beta, noise_mw=noise_mw)
    tau, measure, count = literal.tau(alpha, beta), literal.measure(*plainly(instance)), instance.link_count
    assert solved(instance, channels=channels).value >= channels * tau / (measure + channels * tau) * count
    schedule = solved(instance, "schedule")
    assert schedule.value <= (measure / tau + 1) * math.log(count) + 1
    for sent in (schedule.transmissions[rows] for rows in schedule.transmissions.cells()):
        assert sinr(instance, sent.sender, sent.receiver, sent.power_dbm).min() >= beta


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    make=st.sampled_from([nested, nested, plane, mesh, tree, star]),
    seed=st.integers(0, 1000),
    alpha=st.floats(1, 6),
    beta_db=st.floats(0, 40),
    noise_mw=st.sampled_from([0, 1e-9, 1]),
)
def test_theorem_3_holds_for_a_smaller_tau_and_repair_covers_the_rest(make, seed, alpha, beta_db, noise_mw):
    beta = 10 ** (beta_db / 10)
    instance = make(seed, alpha=alpha, beta=beta, noise_mw=noise_mw)

    def works(cell):
        power_mw = literal_powers_mw(instance, cell)
        links, powers_dbm = list(power_mw), 10 * np.log10(list(power_mw.values()))
        return sinr(instance, instance.senders[links], instance.receivers[links], powers_dbm).min() >= beta

    stricter = (4 * beta * (4 * beta + 2) - 2) / 4  # its τ is τ / (4β)
    assert all(works(cell) for cell in literal_cells(instance, 1, False, stricter) if cell)
    schedule, cells = solved(instance, "schedule"), [cell for cell in literal_cells(instance, 1, False) if cell]
    first = schedule.trace.passes[0]
    assert len(np.unique(first.cell[first.repowered])) == sum(not works(cell) for cell in cells)
    assert schedule.valid


@pytest.mark.parametrize("problem", ["capacity", "schedule", "multihop", "routing"])
@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_short_link_inside_a_long_one_is_repaired_and_the_slip_is_named(problem, as_matrix):
    instance = on_a_line((0, 100), (49.5, 50.5), beta=100)
    ends = zip(instance.senders.tolist(), instance.receivers.tolist(), strict=True)
    instance = instance.replace(packets=[Packet(f"P{i}", *hop, hop) for i, hop in enumerate(ends)])
    if as_matrix:
        instance = instance.replace(distances=abs(instance.positions[:, :1] - instance.positions[:, 0]))
    solution = solved(instance, problem)
    assert (solution.slots, len(solution.transmissions)) == (1, 2)
    assert "failed in 1 group of links" in solution.notes[0]
    assert ("Theorem 3" in solution.notes[0]) != as_matrix


def test_a_cell_that_works_is_summed_once(monkeypatch):
    whole, plain = [], spaces.Coordinates.received_dbm

    def counting(self, senders, powers_dbm, receivers, skip=None, monitor=None):
        whole.extend([len(senders)] * (skip is not None))
        return plain(self, senders, powers_dbm, receivers, skip, monitor)

    monkeypatch.setattr(spaces.Coordinates, "received_dbm", counting)
    assert [solved(plane(0, 200, 2_000)).value] == whole


@pytest.mark.parametrize("scale", [1e-200, 1e-3, 1, 1e60, 1e200])
def test_moving_turning_and_scaling_change_no_selection(scale):
    instance = plane(0, 80, 400)
    moved = instance.replace(positions=(instance.positions @ [[0.6, 0.8], [-0.8, 0.6]] + 1e6) * scale)
    assert cells_of(solved(moved, "schedule")) == cells_of(solved(instance, "schedule"))


def test_a_chain_whose_powers_overflow_a_double_works():
    starts = np.column_stack([16.0 ** np.arange(200), np.zeros(200)])
    solution = solved(Instance.from_links(starts, 1.25 * starts, radio=RADIO))
    assert solution.value == 200
    assert np.ptp(solution.transmissions.power_dbm) > 3080


def test_minimal_powers_are_the_optimum_of_the_linear_program():
    instance = plane(0, 40)
    sent = solved(instance, powers="minimal").transmissions
    assert 10 ** (sent.power_dbm / 10) == pytest.approx(least_powers_mw(instance, sent.sender, sent.receiver), rel=1e-5)


def test_duplex_keeps_the_selection_and_works_backwards():
    instance = plane(0, 40)
    solution = solved(instance, duplex=True)
    sent = solution.transmissions
    assert cells_of(solution) == cells_of(solved(instance))
    assert sinr(instance, sent.receiver, sent.sender, sent.reverse_power_dbm).min() >= 2


@pytest.mark.parametrize("duplex", [False, True])
def test_repair_mends_what_shadowing_breaks(duplex):
    repaired = 0
    for seed in range(12):
        instance = shadowed(seed, 30, 400, spread_db=20)
        solution = solved(instance, "schedule", duplex=duplex, channels=2)
        sent = solution.transmissions
        assert sent.item.tolist() == instance.usable_links(duplex=duplex).tolist()
        assert all(admissible(instance, sent.item[rows], duplex) for rows in sent.cells())
        assert bool(solution.notes) == bool(solution.trace.repowered_cells)
        repaired += "triangle inequality" in "".join(solution.notes)
    assert repaired


def test_repair_keeps_to_the_power_limit():
    links = (0, 1), (100, 110)
    assert solved(on_a_line(*links, max_power_mw=0.003)).value == 2
    tight = solved(on_a_line(*links, max_power_mw=0.002 * (1 + 1e-7)))
    assert "unlimited power" in tight.notes[0]
    assert "taken out" in tight.unserved["L2"]


@pytest.mark.parametrize(("single_radio", "served"), [(False, 2), (True, 1)])
def test_a_node_uses_two_channels_only_with_two_radios(single_radio, served):
    assert solved(on_a_line((0, 1), (1, 3), single_radio=single_radio), channels=2).value == served


def test_unusable_links_stay_out_with_their_reason():
    solution = solved(on_a_line((0, 1), (0, 1), (5, 5), (100, 1100), max_power_mw=1), "schedule")
    assert solution.value == 2
    assert solution.unserved == {
        "L3": "has length zero",
        "L4": "is too long for the power limit: needs 33.0 dBm of 0.0 dBm",
    }


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_nothing_to_serve_is_no_error(problem):
    assert solved(Instance(), problem).value == solved(on_a_line((5, 5)), problem).value == 0
