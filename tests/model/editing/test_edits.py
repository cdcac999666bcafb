import numpy as np
import pytest

from sinrgui.model import InputError, Instance, Packet, Radio
from sinrgui.model.editing import edits
from tests.networks import on_a_line, tree

ROAD = on_a_line((0, 1), (1, 3), (3, 6)).replace(packets=[Packet("P1", 0, 2, (0, 1, 2)), Packet("P2", 2, 3, (2, 3))])


def test_a_node_takes_its_links_and_packets_along():
    edited = edits.delete(ROAD, nodes=[1])
    assert (edited.node_ids, edited.link_ids) == (("at0", "at3", "at6"), ("L3",))
    assert edited.lengths.tolist() == [3]
    assert edited.packets == (Packet("P2", 1, 2, (1, 2)),)


def test_a_move_shares_the_rest_and_leaves_the_original():
    edited = edits.move_nodes(ROAD, np.array([0]), np.array([[1.0, 3, 4]]))
    assert (edited.lengths.tolist(), ROAD.lengths.tolist()) == ([5, 2, 3], [1, 2, 3])
    assert edited.senders is ROAD.senders
    assert edits.move_nodes(edited, np.array([0]), np.array([[1.0, 0]])).lengths[0] == 4


def test_new_ids_avoid_those_in_use():
    assert edits.add_links(ROAD, [0], [3]).link_ids[-1] == "L4"
    edited = edits.add_links(edits.delete(ROAD, links=[0]), [0, 0], [2, 3])
    assert edited.link_index == {"L2": 0, "L3": 1, "L4": 2, "L5": 3}


def test_adding_and_deleting_a_node_restores_a_matrix():
    instance = tree(0, 3)
    grown = edits.add_nodes(instance, [[1, 2]])
    assert grown.distances[6].tolist() == [np.inf] * 6 + [0]
    assert edits.delete(grown, nodes=[6]) == instance


def test_a_merged_copy_gets_ids_of_its_own():
    merged = edits.merge(ROAD, ROAD)
    merged.validate()
    assert merged.lengths.tolist() == [1, 2, 3] * 2
    assert merged.packets[2].path == (4, 5, 6)
    assert edits.merge(ROAD, Instance()) == ROAD
    with pytest.raises(InputError, match="cannot be mixed"):
        edits.merge(ROAD, tree(0))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: edits.add_links(ROAD, [0], [9]), "does not exist"),
        (lambda: edits.add_nodes(ROAD, [[np.nan, 0]]), "not finite"),
        (lambda: edits.add_nodes(ROAD, [[0, 0]], ["at0"]).validate(), "more than once"),
        (lambda: edits.add_packets(ROAD, [(0, 2, [0, 1])]).validate(), "does not run"),
        (lambda: ROAD.replace(distances=-np.ones((4, 4))).validate(), "0 or more"),
        (lambda: ROAD.replace(gains_db=np.ones((4, 3))), "4 × 4"),
        (lambda: Instance.from_links([[0, 0]], [[0, 0, 1]]), "n × 2"),
        (lambda: Radio(alpha=0), "more than 0"),
        (lambda: Radio(noise_mw=np.nan), "finite"),
        (lambda: Radio(beta="2"), "finite number"),
    ],
)
def test_nonsense_is_refused_with_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
