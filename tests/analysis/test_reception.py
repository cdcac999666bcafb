import numpy as np
import pytest

from sinrgui.analysis import manual_edits
from sinrgui.analysis.cells import Cell, directed, rows_in
from sinrgui.analysis.power_rounds import iteration
from sinrgui.analysis.reception import reception
from sinrgui.model import Options, Solution, Transmissions
from tests.networks import CASES, heard, least_powers_mw, on_a_line, relay, sinr, solved


def together(instance, powers_dbm):
    return Solution(instance, Options(), Transmissions.of_links(instance, range(len(powers_dbm)), powers_dbm))


def assert_like_brute_force(solution, row, reverse=False):
    found, instance = reception(solution, row, reverse=reverse), solution.instance
    rows = rows_in(solution, found.cell).tolist()
    sent, own = directed(solution, reverse)[rows], rows.index(row)
    signals, table = heard(instance, sent.sender, sent.receiver, sent.power_dbm)
    with np.errstate(invalid="ignore"):
        shares = np.nan_to_num(table / (table.sum(axis=1, keepdims=True) + instance.radio.noise_mw))
    assert 10 ** (found.signal_dbm / 10) == pytest.approx(signals[own], rel=1e-9, abs=0)
    assert 10 ** (found.interference_dbm / 10) == pytest.approx(table[own].sum(), rel=1e-9, abs=0)
    assert 10 ** (found.sinr_db / 10) == pytest.approx(sinr(instance, sent.sender, sent.receiver, sent.power_dbm)[own])
    for listed, true in ((found.interferers, shares[own]), (found.victims, shares[:, own])):
        assert [each.fraction for each in listed] == pytest.approx(sorted(true[true > 0], reverse=True)[:12])
        assert [each.fraction for each in listed] == pytest.approx([true[rows.index(each.row)] for each in listed])
    return found


@pytest.mark.parametrize("case", CASES)
def test_shares_are_those_of_the_plain_sum(case):
    make, options = CASES[case]
    solution = solved(make(0), **options)
    for row in range(solution.value):
        assert assert_like_brute_force(solution, row, reverse=solution.duplex).works


def test_a_hop_is_named_with_its_packet_and_nodes():
    solution = solved(relay(0), "multihop")
    first, second = solution.instance.node_ids[:2]
    assert assert_like_brute_force(solution, 0).sentence.startswith(f"P0 ({first} → {second}) works in slot")


def test_a_failing_link_says_how_much_is_missing():
    found = assert_like_brute_force(together(on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5), [0, 0]), 0)
    assert found.sentence == (
        "L1 fails in channel 1: at 0.0 dBm its SINR is −11.0 dB, 15.8 dB short of β. "
        "L2 makes up 100% of what disturbs it."
    )
    assert len(found.problems) == 1


def test_a_sender_on_a_receiver_takes_all_the_blame():
    solution = together(on_a_line((0, 1), (1, 3), (9, 8), (20, 20)), [0, 0, np.nan, 0])
    found = [reception(solution, row) for row in range(4)]
    assert [(each.name, each.fraction) for each in found[0].interferers] == [("L2", 1)]
    assert (found[1].victims[0].name, found[1].victims[0].fraction) == ("L1", 1)
    assert "no power" in found[2].sentence
    assert "length zero" in found[3].sentence


def test_the_iteration_climbs_to_the_least_powers():
    instance = on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5)
    found = iteration(together(instance, [0]), Cell(1, 1), 1, rounds=500)
    assert (found.outcome, found.names) == ("converges", ("L1", "L2"))
    assert (np.diff(found.powers_dbm, axis=0) >= 0).all()
    least_dbm = 10 * np.log10(least_powers_mw(instance, instance.senders, instance.receivers))
    assert found.powers_dbm[-1] == pytest.approx(least_dbm, abs=0.05)
    assert found.fixed_point_dbm == pytest.approx(least_dbm, abs=1e-4)


@pytest.mark.parametrize("noise_mw", [0, 1e-6])
def test_the_iteration_diverges_by_the_spectral_radius(noise_mw):
    found = iteration(together(on_a_line((0, 10), (11, 1), noise_mw=noise_mw), [0, 0]), Cell(1, 1))
    assert found.outcome == "diverges"
    assert found.powers_dbm[-1] - found.powers_dbm[-2] == pytest.approx(10 * np.log10(2 * 10**3))


def test_the_iteration_tells_other_endings_apart():
    limited = together(on_a_line((0, 10), (35, 25), max_power_mw=0.0021), [0, 0])
    assert iteration(limited, Cell(1, 1)).outcome == "over the limit"
    assert iteration(together(on_a_line((0, 1), (1, 3)), [0, 0]), Cell(1, 1)).outcome == "shared node"
    assert iteration(manual_edits.take_out(limited, [0, 1]), Cell(1, 1)).outcome == "empty"
