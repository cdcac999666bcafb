import numpy as np
import pytest

from sinrgui.analysis import insertion, manual_edits
from sinrgui.analysis.cells import Cell, rows_in
from sinrgui.analysis.insertion import Placement, fit_in, prospect
from sinrgui.analysis.newcomer import lacking
from sinrgui.analysis.swaps import best_swap
from sinrgui.model import InputError, Options, Solution, Transmissions, verified
from sinrgui.model.editing import edits
from tests.networks import CASES, admissible, least_powers_mw, on_a_line, plane, relay, solved


def by_hand(instance, links, power_dbm=0.0, channel=1, **options):
    reverse = power_dbm if options.get("duplex") else None
    sent = Transmissions.of_links(instance, links, power_dbm, channel=channel, reverse_power_dbm=reverse)
    return Solution(instance, Options(**options), sent)


def assert_minimal(instance, links, duplex):
    assert not admissible(instance, links, duplex)
    assert all(admissible(instance, set(links) - {link}, duplex) for link in links)


@pytest.mark.parametrize("large", [500, 2])
@pytest.mark.parametrize("case", CASES)
def test_a_link_fits_exactly_when_its_cell_stays_admissible(case, large, monkeypatch):
    monkeypatch.setattr(insertion, "_LARGE_CELL", large)
    make, options = CASES[case]
    instance = make(1)
    solution, refused = solved(instance, **options), 0
    for link in np.flatnonzero(~solution.served).tolist():
        found, items = prospect(solution, link), solution.transmissions.item
        assert instance.link_ids[link] in found.sentence
        if found.fit:
            solution = verified(manual_edits.put_in(solution, link))
            assert solution.valid
            assert solution.transmissions.power_dbm[-1] == found.fit.power_dbm
            continue
        refused += 1
        for obstacle in found.obstacles:
            blamed = items[list(obstacle.rows)].tolist()
            if obstacle.kind == "node":
                for each in (link, *blamed):
                    assert obstacle.node in (instance.senders[each], instance.receivers[each])
            else:
                assert_minimal(instance, [link, *blamed], solution.duplex)
                assert set(obstacle.rows) <= set(rows_in(solution, obstacle.cell))
    assert 0 < refused < instance.link_count - solved(instance, **options).value


@pytest.mark.parametrize("case", CASES)
def test_fixing_powers_names_minimal_sets_until_the_rest_works(case):
    make, options = CASES[case]
    instance, duplex = make(2), options.get("duplex", False)
    fixed = manual_edits.fix_powers(by_hand(instance, np.arange(instance.link_count), duplex=duplex))
    assert fixed.obstacles
    while fixed.obstacles:
        rows = list(fixed.obstacles[0].rows)
        assert_minimal(instance, fixed.solution.transmissions.item[rows].tolist(), duplex)
        fixed = manual_edits.fix_powers(manual_edits.take_out(fixed.solution, rows[:1]))
    assert verified(fixed.solution).valid


def test_fixed_powers_are_the_least():
    instance = on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5)
    fixed = manual_edits.fix_powers(by_hand(instance, [0, 1], np.nan)).solution
    least = least_powers_mw(instance, instance.senders, instance.receivers)
    assert 10 ** (fixed.transmissions.power_dbm / 10) == pytest.approx(least, rel=1e-5)


def test_one_radio_on_two_channels_cannot_be_fixed_by_powers():
    solution = by_hand(on_a_line((0, 1), (1, 3), single_radio=True), [0, 1], channel=[1, 2], channels=2)
    assert manual_edits.fix_powers(solution).sentence == "In slot 1, L1 and L2 share node at1."


def test_a_distant_link_needs_beta_times_what_disturbs_it():
    fit = prospect(by_hand(on_a_line((0, 1), (98, 100)), [0]), 1).fit
    assert fit.power_dbm == pytest.approx(10 * np.log10(2 * (1e-6 + 100**-3) * 2**3))
    assert fit.sentence == "L2 would fit in channel 1 at −44.9 dBm, with no other power changed."


def test_the_power_limit_is_blamed_only_where_more_power_would_do():
    links = (0, 10), (35, 25)
    assert prospect(by_hand(on_a_line(*links), [0]), 1).fit
    (obstacle,) = prospect(by_hand(on_a_line(*links, max_power_mw=0.0021), [0], -26.9), 1).obstacles
    assert (obstacle.kind, obstacle.rows) == ("power limit", (0,))
    (obstacle,) = prospect(by_hand(on_a_line((0, 10), (11, 1), max_power_mw=1), [0]), 1).obstacles
    assert obstacle.sentence == "L2 cannot share channel 1 with L1 at any powers."


def test_a_cell_that_fails_already_is_not_held_against_the_link():
    obstacle = fit_in(by_hand(on_a_line((0, 10), (11, 1), (500, 501)), [0, 1]), 2, Cell(1, 1))
    assert (obstacle.kind, sorted(obstacle.rows)) == ("broken cell", [0, 1])


def test_a_schedule_grows_only_for_a_link_that_fits_no_slot():
    solution = by_hand(on_a_line((0, 10), (11, 1), (500, 501)), [0], problem="schedule")
    assert [prospect(solution, link).fit.cell for link in (1, 2)] == [Cell(2, 1), Cell(1, 1)]


@pytest.mark.parametrize("duplex", [False, True])
def test_a_link_that_is_forced_in_fails_alone(duplex):
    solution = solved(plane(2, 25, side=60), solver="search", duplex=duplex)
    blocked = [link for link in np.flatnonzero(~solution.served).tolist() if not prospect(solution, link).fit]
    assert len(blocked) > 3
    for link in blocked:
        forced = verified(manual_edits.put_in(solution, link))
        assert {each.transmission for each in forced.verdict.violations} == {len(solution.transmissions)}


@pytest.mark.parametrize("case", CASES)
def test_a_swap_is_valid_and_takes_out_one_link_if_a_blocker_will_do(case):
    make, options = CASES[case]
    solution = solved(make(1), **{**options, "solver": "search"})
    for link in np.flatnonzero(~solution.served).tolist()[:6]:
        found = prospect(solution, link)
        if swap := best_swap(solution, link, found):
            after = verified(swap.made())
            assert after.valid and after.served[link] and after.value == solution.value + 1 - len(swap.rows)
        for obstacle in found.obstacles[:1]:
            cell = solution.transmissions.item[rows_in(solution, obstacle.cell)].tolist()
            for blocker in solution.transmissions.item[list(obstacle.rows)].tolist():
                if solution.channels == 1 and admissible(solution.instance, {*cell, link} - {blocker}, solution.duplex):
                    assert len(swap.rows) == 1


@pytest.mark.parametrize("problem", ["multihop", "routing"])
def test_a_packet_that_was_taken_out_is_put_in_hop_by_hop(problem):
    solution = solved(relay(0), problem, solver="search")
    solution = manual_edits.take_out(solution, np.flatnonzero(solution.transmissions.item == 0))
    while len(lacking(solution, np.array([0]))):
        solution = manual_edits.put_in(solution, 0)
    assert verified(solution).valid and solution.served[0]


def test_a_link_gets_the_slots_that_its_demand_lacks():
    instance = on_a_line((0, 1)).replace(link_attributes={"demand": [3]})
    solution = manual_edits.put_in(manual_edits.put_in(by_hand(instance, [0], problem="schedule"), 0), 0)
    assert solution.transmissions.slot.tolist() == [1, 2, 3] and verified(solution).valid


def test_edits_are_marked_and_leave_the_original_alone():
    solution = solved(plane(0), channels=2, duplex=True).replace(bound=20)
    before = solution.transmissions.power_dbm.copy()
    edited = manual_edits.move(
        manual_edits.set_power(manual_edits.set_power(solution, 1, 7.0), 1, 3.0, reverse=True), 1, Cell(1, 2)
    )
    sent = edited.transmissions
    assert (sent.power_dbm[1], sent.reverse_power_dbm[1], sent.channel[1]) == (7, 3, 2)
    assert (edited.source, edited.bound, edited.trace, edited.verdict) == ("hand", None, None, None)
    assert np.array_equal(solution.transmissions.power_dbm, before)
    assert isinstance(fit_in(manual_edits.take_out(solution, [0]), sent.item[0], Cell(1, sent.channel[0])), Placement)


@pytest.mark.parametrize("cell", [Cell(2, 1), Cell(0, 1), Cell(1, 2)])
def test_a_cell_outside_the_problem_is_refused(cell):
    with pytest.raises(InputError, match=r"no (slot|channel)"):
        manual_edits.move(solved(plane(0)), 0, cell)


def test_a_solution_follows_its_links_through_an_edit():
    instance = on_a_line((0, 1), (50, 51), (100, 101))
    edited = edits.reverse_links(edits.delete(instance, nodes=[0]), np.array([1]))
    sent = manual_edits.carry_over(by_hand(instance, [2, 0, 1], [3.0, 1.0, 2.0]), edited).transmissions
    assert [edited.link_ids[i] for i in sent.item] == ["L3", "L2"]
    assert [edited.node_ids[i] for i in sent.sender] == ["at101", "at50"]
    assert sent.power_dbm.tolist() == [3, 2]


def test_hops_of_a_deleted_packet_are_dropped():
    solution = solved(relay(0), "multihop")
    carried = verified(manual_edits.carry_over(solution, edits.delete(solution.instance, nodes=[0])))
    assert carried.valid
    assert len(carried.transmissions) == len(solution.transmissions) - 3
