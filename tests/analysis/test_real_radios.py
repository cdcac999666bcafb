import numpy as np
import pytest

from sinrgui import Options, Solution, Transmissions, minimal_powers_dbm
from sinrgui.analysis import manual_edits, maps
from sinrgui.analysis.cells import Cell, rows_in
from sinrgui.analysis.insertion import Placement, fit_in, prospect
from sinrgui.analysis.paper.decisions import link_decisions
from sinrgui.analysis.power_rounds import iteration
from sinrgui.analysis.reception import reception
from sinrgui.analysis.report import report
from sinrgui.model import verified
from tests.networks import mesh, on_a_line, plane, solved
from tests.radios import KINDS, least_powers_mw, real


@pytest.mark.parametrize("duplex", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_link_would_fit_exactly_when_brute_force_says_so(kind, duplex):
    outcomes = set()
    for seed in range(3):
        instance = real(mesh(seed, 10, 40), kind, seed)
        solution = solved(instance, duplex=duplex, channels=2)
        cells = [solution.transmissions.item[rows_in(solution, Cell(1, channel))] for channel in (1, 2)]
        for link in np.setdiff1d(instance.usable_links(duplex=duplex), solution.transmissions.item):
            found = fit_in(solution, link, Cell(1, 1))
            tried = [np.append(cells[0], link), *[cells[1]] * (len(cells[1]) and instance.radio.power_per_node)]
            assert isinstance(found, Placement) == (least_powers_mw(instance, tried, duplex) is not None)
            assert verified(manual_edits.put_in(solution, link, Cell(1, 1))).valid == isinstance(found, Placement)
            outcomes.add(isinstance(found, Placement))
    assert outcomes == {True, False}


def test_a_level_that_is_too_loud_is_named_with_its_victim():
    # L2 needs some −37 dBm. At −25 dBm, L1 would need more than the highest level.
    instance = on_a_line((0, 10), (14, 15), power_levels_dbm=[-25, -20])
    sent = Transmissions.of_links(instance, [0], minimal_powers_dbm(instance, [0]))
    solution = verified(Solution(instance, Options(), sent))
    needed_dbm = minimal_powers_dbm(on_a_line((0, 10), (14, 15)), [0, 1])[1]
    sentence = prospect(solution, 1).sentence
    assert sentence.startswith("L2 cannot share channel 1 with L1 at any of the radio's levels.")
    assert sentence.endswith(f"L2 needs −{-needed_dbm:.1f} dBm; at the weakest level, −25.0 dBm, it drowns L1.")
    assert iteration(solution, Cell(1, 1), 1).outcome == "over the limit"


@pytest.mark.parametrize("kind", KINDS)
def test_fixing_powers_gives_allowed_ones(kind):
    solution = solved(real(mesh(0, 20, 60), kind), "schedule", duplex=True)
    broken = manual_edits.set_power(solution, 0, -99)
    assert not verified(broken).valid
    assert verified(manual_edits.fix_powers(broken).solution).valid


def test_maps_and_budgets_agree_with_the_verifier_on_a_nodes_own_values():
    solution = solved(real(plane(0, 30, 300), "own values"))
    sent, verdict = solution.transmissions, solution.verdict
    for row in range(len(sent)):
        place = solution.instance.positions[sent.receiver[row]]
        assert maps.sinr_of(solution, row).at(place).values == pytest.approx(verdict.sinr_db[row])
        assert reception(solution, row).margin_db == pytest.approx(verdict.margins_db[row])
    assert report(solution.instance).guarantee == "none"


def test_a_link_that_misses_only_the_margin_is_told_so():
    solution = solved(on_a_line((0, 10), margin_db=3), powers="minimal")
    sentence = reception(manual_edits.set_power(solution, 0, -26), 0).sentence
    assert "fails" in sentence
    assert "1.0 dB above β, where the margin asks for 3.0 dB" in sentence


def test_the_slip_in_theorem_3_is_explained_for_the_link():
    (decision,) = link_decisions(solved(on_a_line((0, 100), (49.5, 50.5), beta=100)), 0)
    assert "Theorem 3 holds for τ / (4β)" in decision.sentence
