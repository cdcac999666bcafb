import pytest

from sinrgui.generators.demands import demands_from_packets
from sinrgui.model import InputError
from sinrgui.model.editing import edits
from tests.gui.chains import chain


def test_each_link_demands_a_slot_for_each_packet_and_the_rest_is_told():
    # A fixed path, one with a hop that is no link, a packet to be routed, one with no route, and one that is there.
    packets = [(0, 2, (0, 1, 2)), (0, 3, (0, 1, 3)), (0, 2, ()), (2, 0, ()), (1, 1, ())]
    made, notes = demands_from_packets(edits.add_packets(chain(), packets))
    on = ~made.budget.off
    assert list(zip(made.senders[on], made.receivers[on], made.demands[on], strict=True)) == [
        (0, 1, 3),
        (1, 2, 2),
        (1, 3, 1),
    ]
    assert [note.split(" 1 ")[0] for note in notes] == ["Added", "Switched off", "Left out"]
    assert demands_from_packets(made)[0] == made


def test_a_link_that_is_off_is_used_again_and_not_doubled():
    instance = edits.add_packets(chain(3), [(0, 2, (0, 1, 2))]).replace(
        link_attributes={"off": [1, 0], "demand": [4, 9]}
    )
    made, notes = demands_from_packets(instance)
    assert (made.link_count, made.link_attributes, notes) == (2, {}, ["Switched on 1 link that packets take."])


def test_without_any_path_nothing_is_switched_off():
    with pytest.raises(InputError, match="no packet has a path"):
        demands_from_packets(edits.add_packets(chain(), [(2, 0, ())]))
