import json

import pytest

from sinrgui import InputError, Instance, Options, Solution, Transmissions, verify
from sinrgui.formats import native
from sinrgui.formats.native import solution_file
from sinrgui.model import verified
from sinrgui.model.summary import summary

FAR_APART = Instance.from_links([[0, 0], [900, 0]], [[1, 0], [901, 0]])


def sent(instance, problem, links, slots=1, channels=1, bound=None):
    transmissions = Transmissions.of_links(instance, links, 0, slot=slots, channel=channels)
    return verified(Solution(instance, Options(problem=problem, channels=2), transmissions, bound))


@pytest.mark.parametrize(("weights", "value"), [([2, 5], 7), ([0.25, 2], 2.25), ([0.5, 0.5], 1), ([1, 1], 2)])
def test_capacity_counts_weight_and_a_whole_value_is_an_int(weights, value):
    instance = FAR_APART.replace(link_attributes={"weight": weights})
    solution = sent(instance, "capacity", [0, 1], bound=float(value))
    document = json.loads(text := solution_file.dumps(solution))
    for found in (solution.value, solution.bound, document["value"], document["bound"]):
        assert (found, type(found)) == (value, type(value))
    assert verify(instance, solution_file.loads(text, "f", instance)).ok


@pytest.mark.parametrize(
    ("bound", "valid", "optimal"),
    [(2.250001, True, True), (2.249999, True, True), (2.2501, True, False), (2.2499, False, False)],
)
def test_a_real_bound_is_met_within_a_millionth(bound, valid, optimal):
    solution = sent(FAR_APART.replace(link_attributes={"weight": [0.25, 2]}), "capacity", [0, 1], bound=bound)
    assert (solution.valid, solution.optimal) == (valid, optimal)
    assert summary(solution).startswith("2 of 2 links, of weight 2.25, on 2 channels")


@pytest.mark.parametrize(
    ("links", "slots", "channels", "fault"),
    [
        ([0, 0, 1], [1, 2, 1], 1, ""),
        ([0, 1], 1, 1, "L1 has 1 of the 2 slots that it demands"),
        ([0, 0, 1], 1, [1, 2, 1], "served twice"),
        ([0, 0, 0, 1], [1, 2, 3, 1], 1, "slot 3, channel 1: the link is served more often than its demand of 2"),
        ([0, 0, 1, 1], [1, 2, 1, 2], 1, "L2 in slot 2, channel 1: the link is served twice"),
    ],
)
def test_a_schedule_gives_each_link_its_demand_in_separate_slots(links, slots, channels, fault):
    solution = sent(FAR_APART.replace(link_attributes={"demand": [2, 1]}), "schedule", links, slots, channels)
    assert [fault in each.message for each in solution.verdict.violations] == [True] * bool(fault)


def test_both_survive_a_file_of_version_2():
    instance = FAR_APART.replace(link_attributes={"weight": [0.1, 1], "demand": [1, 3]})
    assert '"demand": 3}' in (text := native.dumps(instance))
    assert (native.loads(text, "f").instance, json.loads(text)["version"]) == (instance, 2)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("weight", 0, "must be more than 0"),
        ("weight", 1e300, "is 1e.300, over the limit"),
        ("demand", 0, "must be more than 0"),
        ("demand", 2.5, "must be a whole number"),
        ("demand", 1e9, "is 1,000,000,000, over the limit of 50,000"),
    ],
)
def test_a_bad_value_names_its_link(name, value, cause):
    three = Instance.from_links([[0, 0], [9, 0], [19, 0]], [[1, 0], [8, 0], [18, 0]])
    with pytest.raises(InputError, match=f"link 'L2': {name} {cause}"):
        three.replace(link_attributes={name: [2, value, 3]})
