import numpy as np
import pytest

from sinrgui.analysis import manual_edits
from sinrgui.analysis.paper.decisions import link_decisions, row_decisions
from sinrgui.analysis.paper.steps import Steps
from sinrgui.model import InputError, Instance
from tests.networks import CASES, gains, on_a_line, plane, relay, solved


def table(sent):
    return sorted(zip(sent.item, sent.sender, sent.slot, sent.channel, sent.power_dbm, strict=True))


def assert_steps_follow_condition_1(solution):
    instance, steps = solution.instance, Steps(solution)
    radio, gain = instance.radio, gains(instance)
    tau = 1 / (2 * 3**radio.alpha * (4 * radio.beta + 2))
    before = solution.transmissions[:0]
    for step in steps:
        for tried in step.decision.cells if step.decision else ():
            inside = before[(before.slot == tried.cell.slot) & (before.channel == tried.cell.channel)]
            each = gain[inside.sender, step.ends[1]] + gain[step.ends[0], inside.receiver]
            each /= gain[inside.sender, inside.receiver] * tau
            assert tried.load == pytest.approx(each.sum())
            assert tried.taken == (tried.load <= 1 and tried.busy_node is None)
            if 0 < each.sum() < np.inf:
                assert tried.contributors[0].item == inside.item[each.argmax()]
                assert tried.contributors[0].fraction == pytest.approx(each.max() / each.sum())
        before = step.sent
    assert table(steps[-1].sent) == table(solution.transmissions)
    return steps


@pytest.mark.parametrize("case", CASES)
def test_steps_show_true_loads_and_end_in_the_solution(case):
    make, options = CASES[case]
    assert_steps_follow_condition_1(solved(make(0), "schedule", **options))
    solution = solved(make(0), powers="minimal", **options)
    rejected = assert_steps_follow_condition_1(solution)[-1].rejected
    assert {*rejected, *solution.transmissions.item} == {*solution.instance.usable_links(duplex=solution.duplex)}


@pytest.mark.parametrize("problem", ["multihop", "routing"])
def test_steps_run_through_the_rounds_of_packets(problem):
    solution = solved(relay(0), problem, channels=2)
    steps, sent = assert_steps_follow_condition_1(solution), solution.transmissions
    for row in range(len(sent)):
        assert (
            row_decisions(solution, row)[-1].cell
            == steps[steps.of_row(row)].cell
            == (sent.slot[row], sent.channel[row])
        )
    assert steps[0].sentence.startswith(f"Round {steps[0].round}:")


def test_a_small_run_by_hand():
    solution = solved(on_a_line((100, 102), (0, 1), (3, 6)))
    steps = Steps(solution)
    assert [(step.kind, step.item) for step in steps] == [
        *[("select", 1), ("select", 0), ("select", 2)],
        *[("power", 0), ("power", 1), ("scale", None)],
    ]
    assert steps[4].sent.power_dbm == pytest.approx([10 * np.log10(8 / 99**3), 0])
    assert (steps.first("power"), steps.first("repair"), steps.of_item(2)) == (3, None, 2)
    # 540 · (1/6³ + 1/2³) = 70
    assert link_decisions(solution, 2)[0].sentence == (
        "L3 is left out by the paper's cautious test: in channel 1, its load is 70 × τ, 100% of it from L2."
    )


def test_an_evicted_link_is_a_candidate_twice():
    solution = solved(on_a_line((0, 1), (100, 110), max_power_mw=0.002 * (1 + 1e-7)), "schedule")
    steps = assert_steps_follow_condition_1(solution)
    assert "must wait for a later slot" in steps[steps.first("repair")].sentence
    assert [(each.cell.slot, each.evicted) for each in link_decisions(solution, 1)] == [(1, True), (2, False)]


def test_only_the_papers_run_has_steps():
    edited = manual_edits.take_out(solved(plane(0)), [0])
    assert link_decisions(edited, 0) == ()
    with pytest.raises(InputError, match="edited by hand"):
        Steps(edited)
    assert len(Steps(solved(Instance()))) == 0
