import numpy as np
import pytest

from sinrgui import InputError, Instance, Options, Radio, Solution, Transmissions, solve
from sinrgui.model import Packet, verified
from sinrgui.model.editing import edits, item_edits
from sinrgui.model.presets import PRESETS
from tests.networks import on_a_line, with_radio

NAN = np.nan
ROAD = on_a_line((0, 10), (10, 20))  # each link needs −27 dBm


def faults(instance, links, power_dbm, *, reverse=None, problem="schedule"):
    slots = np.arange(len(links)) + 1
    sent = Transmissions.of_links(instance, links, power_dbm, slot=slots, reverse_power_dbm=reverse)
    solution = Solution(instance, Options(problem=problem, duplex=reverse is not None), sent)
    return [each.message.partition(": ")[2] or each.message for each in verified(solution).verdict.violations]


@pytest.mark.parametrize(
    ("radio", "powers_dbm", "words"),
    [
        ({"margin_db": 3}, [-23, -25], "1.01 dB short of its threshold and margin"),
        ({"min_power_mw": 0.01}, [-20, -22], "2 dB under the minimum of −20.0 dBm"),
        ({"power_levels_dbm": [-25, -15, 0]}, [-25, -16], "1 dB from the nearest level, −15.0 dBm"),
        ({"power_levels_dbm": [-25, -15, 0], "max_power_mw": 0.1}, [-25, 0], "10 dB over the limit of −10.0 dBm"),
    ],
)
def test_the_verifier_holds_powers_to_the_radio(radio, powers_dbm, words):
    assert not faults(ROAD, [0, 1], powers_dbm)
    (fault,) = faults(with_radio(ROAD, **radio), [0, 1], powers_dbm)
    assert words in fault


def test_margins_are_reported_from_the_threshold():
    assert solve(with_radio(ROAD, margin_db=3), powers="minimal").verdict.margin_db == pytest.approx(3)


def test_one_power_for_a_node_covers_its_answers():
    instance = with_radio(ROAD, power_per_node=True)
    assert not faults(instance, [0, 1], [-20, -21], reverse=[-21, -22])
    (fault,) = faults(instance, [0, 1], [-20, -21], reverse=[-23, -22])
    assert "node at10 may have one power" in fault


@pytest.mark.parametrize(
    ("nodes", "links", "needed_dbm"),
    [
        ({"antenna_dbi": [6, 4, NAN]}, {}, [-36.99, -30.99]),
        ({"noise_mw": [NAN, 1e-5, NAN]}, {}, [-16.99, -26.99]),
        ({}, {"beta": [NAN, 20]}, [-26.99, -16.99]),
    ],
)
def test_own_values_take_the_radios_place(nodes, links, needed_dbm):
    instance = ROAD.replace(node_attributes=nodes, link_attributes=links)
    assert solve(instance, "schedule", powers="minimal").transmissions.power_dbm == pytest.approx(needed_dbm, abs=0.001)
    assert len(faults(instance, [0, 1], np.array(needed_dbm) - 0.01)) == 2


def test_a_nodes_limit_may_be_above_the_radios():
    instance = with_radio(ROAD, max_power_mw=1e-3).replace(node_attributes={"max_power_mw": [1, NAN, NAN]})
    assert list(solve(instance, "schedule").unserved) == ["L2"]
    assert faults(instance, [], 0) == ["L1 is usable but not scheduled"]


def test_what_is_off_takes_no_part():
    relay_off = ROAD.replace(node_attributes={"off": [NAN, 1, NAN]}, packets=[Packet("P", 0, 2, (0, 1, 2))])
    assert set(solve(relay_off, "schedule").unserved.values()) == {"needs node at10, which is switched off"}
    assert [solve(relay_off, problem).value for problem in ("multihop", "routing")] == [0, 0]
    assert faults(relay_off, [0], 0) == ["node at10 is switched off"]
    link_off = relay_off.replace(node_attributes={}, link_attributes={"off": [1, NAN]})
    assert [solve(link_off, problem).value for problem in ("schedule", "multihop", "routing")] == [1, 2, 0]
    assert faults(link_off, [0, 1], 0) == ["the link is switched off"]


def test_a_hop_takes_the_threshold_of_the_first_link_that_is_on():
    instance = on_a_line((0, 10), (0, 10), (0, 10)).replace(
        link_attributes={"beta": [200, 20, 2], "off": [1, NAN, NAN]},
        packets=[Packet("P", 0, 1, (0, 1)), Packet("Q", 1, 0, (1, 0))],
    )
    assert solve(instance, "multihop", powers="minimal").transmissions.power_dbm == pytest.approx(
        [-16.99, -26.99], abs=0.001
    )


@pytest.mark.parametrize(
    ("radio", "words"),
    [
        ({"margin_db": -2}, "margin_db must be 0 or more, not -2"),
        ({"min_power_mw": 10, "max_power_mw": 1}, "the minimum of 10 dBm is above the limit of 0 dBm"),
        ({"min_power_mw": 0.01, "max_power_mw": 0.1, "power_levels_dbm": [-25, 0]}, "−20 dBm and the limit of −10 dBm"),
        ({"max_power_mw": 0.001, "power_levels_dbm": [-25, 0]}, "limit of −30 dBm: they are −25, 0 dBm"),
        ({"power_levels_dbm": "0"}, "must be a list"),
        ({"power_levels_dbm": [0, None]}, "finite number"),
        ({"fading_db": 0}, "more than 0"),
    ],
)
def test_contradictory_settings_name_their_values(radio, words):
    with pytest.raises(InputError, match=words):
        Radio(**radio)


def test_a_bad_attribute_names_its_node():
    with pytest.raises(InputError, match="node 'at20': noise_mw must be 0 or more"):
        ROAD.replace(node_attributes={"noise_mw": [NAN, 1, -1]})
    with pytest.raises(InputError, match="has no 'colour'"):
        ROAD.replace(link_attributes={"colour": [1, 2]})


def test_attributes_follow_their_nodes_and_links_through_edits():
    marked = item_edits.set_attribute(ROAD, "node", np.array([2]), "antenna_dbi", 5)
    marked = item_edits.set_attribute(marked, "link", np.array([1]), "off", True)
    merged = edits.delete(edits.merge(edits.add_nodes(ROAD, [[9, 9]]), marked), nodes=[0])
    np.testing.assert_equal(merged.node_attributes, {"antenna_dbi": [NAN] * 5 + [5]})
    np.testing.assert_equal(merged.link_attributes, {"off": [NAN, NAN, 1]})
    cleared = item_edits.set_attribute(marked, "link", np.array([1]), "off", False)
    assert item_edits.set_attribute(cleared, "node", np.array([2]), "antenna_dbi", None) == ROAD


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_known_again_at_its_own_site_and_margin(name):
    assert Radio.preset(name, margin_db=3, reference_loss_db=30).chip is PRESETS[name]
    assert Instance().radio.chip is None
