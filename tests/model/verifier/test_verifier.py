import numpy as np
import pytest

from sinrgui.model import InputError, Options, Packet, Solution, Transmissions, verified, verify
from sinrgui.model.editing import edits
from sinrgui.model.summary import summary
from tests.networks import on_a_line, with_radio

NESTED = on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5)
ROAD = on_a_line((0, 1), (1, 2), (100, 101)).replace(packets=[Packet("P1", 0, 2, (0, 1, 2))])


def of_links(instance, links, power_dbm=0.0, slot=1, channel=1, reverse=None, **options):
    sent = Transmissions.of_links(instance, links, power_dbm, slot=slot, channel=channel, reverse_power_dbm=reverse)
    return Solution(instance, Options(**options), sent)


def of_hops(problem, *hops):
    senders, receivers, slots = np.array(hops, int).reshape(-1, 3).T
    sent = Transmissions(0 * slots, senders, receivers, slots, 0 * slots + 1, 0.0 * slots)
    return Solution(ROAD, Options(problem=problem), sent)


def kinds(solution):
    return {each.kind for each in verified(solution).verdict.violations}


def test_sinr_by_hand():
    solution = verified(of_links(NESTED, [0, 1], [1, -15]))
    assert 10 ** (solution.verdict.sinr_db / 10) == pytest.approx([3.107, 3.137], abs=1e-3)
    assert summary(solution).startswith("2 of 2 links on 1 channel · smallest margin 0.2 dB")


def test_a_weak_link_names_its_shortfall_and_worst_interferer():
    (violation,) = verify(NESTED, of_links(NESTED, [0, 1])).violations
    assert (violation.kind, violation.transmission, violation.culprit) == ("sinr", 0, 1)
    assert violation.short_db == pytest.approx(10 * np.log10(3 * (1 / 27 + 1e-5) * 343))


@pytest.mark.parametrize(
    ("solution", "expected"),
    [
        (of_links(ROAD, [0, 2]), set()),
        (of_links(ROAD, [0], 10 * np.log10(2e-6)), set()),
        (of_links(ROAD, [0], 10 * np.log10(2e-6) - 1e-5), {"sinr"}),
        (of_links(ROAD, [0, 1]), {"node", "sinr"}),
        (of_links(ROAD, [0, 1], channel=[1, 2], channels=2), set()),
        (of_links(with_radio(ROAD, single_radio=True), [0, 1], channel=[1, 2], channels=2), {"node"}),
        (of_links(with_radio(ROAD, max_power_mw=0.5), [0]), {"power"}),
        (of_links(ROAD, [0, 2], [0, np.nan]), {"power"}),
        (of_links(ROAD, [0], np.inf), {"power"}),
        (of_links(on_a_line((5, 5)), [0]), {"node", "sinr"}),
        (of_links(ROAD, [0], channel=2), {"grid"}),
        (of_links(ROAD, [0], slot=2), {"grid"}),
        (of_links(ROAD, [0, 1, 2], slot=[0, 1, 1], problem="schedule"), {"grid"}),
        (of_links(ROAD, [0, 0], channel=[1, 2], channels=2), {"link"}),
        (of_links(ROAD, [0]).replace(instance=edits.reverse_links(ROAD, [0])), {"link"}),
        (of_links(ROAD, [0, 2], problem="schedule"), {"missing"}),
        (of_links(ROAD, [0], reverse=0.0, duplex=True), set()),
        (of_links(ROAD, [0], reverse=-99.0, duplex=True), {"sinr"}),
        (of_links(ROAD, [0], duplex=True), {"power"}),
        (of_links(ROAD, [0, 2]).replace(bound=1), {"claim"}),
        (of_links(ROAD, [0]).replace(claims={"value": 2}), {"claim"}),
        (of_links(ROAD, [0]).replace(claims={"optimal": True}), {"claim"}),
        (of_hops("multihop", (0, 1, 1), (1, 2, 2)), set()),
        (of_hops("multihop", (0, 1, 2), (1, 2, 1)), {"order"}),
        (of_hops("multihop", (0, 1, 1), (1, 2, 1)), {"order", "node", "sinr"}),
        (of_hops("multihop", (0, 2, 1)), {"order"}),
        (of_hops("multihop", (0, 1, 1)), {"missing"}),
        (of_hops("multihop"), {"missing"}),
        (of_hops("routing", (0, 2, 1)), {"link"}),
        (of_hops("routing"), {"missing"}),
    ],
)
def test_each_broken_rule_is_caught_and_no_other(solution, expected):
    assert kinds(solution) == expected


def test_a_solution_meets_another_instance_by_ids():
    solution = of_links(ROAD, [2])
    assert verify(edits.delete(ROAD, nodes=[0]), solution).ok
    with pytest.raises(InputError, match="L3"):
        verify(edits.delete(ROAD, links=[2]), solution)


def test_a_verdict_does_not_outlive_what_it_judged():
    solution = verified(of_links(ROAD, [0]))
    assert solution.replace(notes=("a note",)).valid
    assert not solution.replace(transmissions=solution.transmissions[:1]).valid
