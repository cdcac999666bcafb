"""A state machine that edits, undoes, saves and loads, against a plain list of the states that it has been in."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from sinrgui.formats import read, write_instance
from sinrgui.model import Instance, Radio
from sinrgui.model.editing import edits, item_edits

START = edits.add_packets(Instance.from_links([(0, 0), (40, 9)], [(10, 0), (52, 3)]), [(0, 3, (0, 1, 3))])
metres = st.floats(-1e4, 1e4)
picks = st.integers(0, 1000)


def test_undoing_everything_restores_the_start_and_what_is_saved_loads_equal(user, tmp_path):
    class Editing(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            user.open(START, problem="schedule")
            self.states, self.at = [START], 0

        def edited(self):
            if user.instance is not self.states[self.at]:
                self.at += 1
                self.states[self.at :] = [user.instance]

        def edit(self, instance):
            user.document.edit("Edit", instance)
            self.edited()

        @rule(x=metres, y=metres)
        def add_node(self, x, y):
            self.edit(edits.add_nodes(user.instance, [(x, y)]))

        @precondition(lambda self: user.instance.node_count)
        @rule(a=picks, b=picks, packet=st.booleans())
        def connect(self, a, b, packet):
            a, b = a % user.instance.node_count, b % user.instance.node_count
            if a != b:
                self.edit(
                    edits.add_packets(user.instance, [(a, b, (a, b))])
                    if packet
                    else edits.add_links(user.instance, a, b)
                )

        @precondition(lambda self: user.instance.node_count)
        @rule(node=picks, stops=st.lists(st.tuples(metres, metres), min_size=1, max_size=3), escape=st.booleans())
        def drag(self, node, stops, escape):
            gesture, nodes = object(), np.array([node % user.instance.node_count])
            for stop in stops:
                user.document.edit("Move", edits.move_nodes(user.instance, nodes, np.array([stop])), gesture=gesture)
            if escape:
                user.document.abandon(gesture)
                assert user.instance is self.states[self.at]
            self.edited()

        @precondition(lambda self: user.instance.link_count)
        @rule(pick=picks, node=st.booleans(), action=st.sampled_from(["delete", "duplicate", "reverse", "rotate-left"]))
        def command(self, pick, node, action):
            user.focus.select(nodes=[pick % user.instance.node_count] * node, links=[pick % user.instance.link_count])
            user.choose(action)
            self.edited()

        @precondition(lambda self: user.instance.node_count)
        @rule(name=st.text(min_size=1, max_size=5))
        def rename(self, name):
            if name.strip() and name.strip() not in user.instance.node_ids:
                self.edit(item_edits.rename(user.instance, "node", 0, name))

        @rule(alpha=st.floats(2, 6), noise=st.sampled_from([0, 1e-9]), limit=st.sampled_from([None, 1.0]))
        def change_radio(self, alpha, noise, limit):
            self.edit(user.instance.replace(radio=Radio(alpha=alpha, noise_mw=noise, max_power_mw=limit)))

        @precondition(lambda self: self.at > 0)
        @rule()
        def undo(self):
            user.choose("undo")
            self.at -= 1

        @precondition(lambda self: self.at + 1 < len(self.states))
        @rule()
        def redo(self):
            user.choose("redo")
            self.at += 1

        @rule()
        def save_and_load(self):
            write_instance(user.instance, tmp_path / "saved.sinr")
            assert read([tmp_path / "saved.sinr"]).instance == user.instance

        @invariant()
        def is_in_the_expected_state(self):
            assert user.instance is self.states[self.at]
            assert user.document.modified == (self.at > 0)
            assert (user.focus.selection.all_nodes(user.instance) < user.instance.node_count).all()

        def teardown(self):
            assert user.solution.valid
            while user.document.history.can_undo():
                user.choose("undo")
            assert user.instance is START

    quick = settings(max_examples=25, stateful_step_count=25, derandomize=True, deadline=None, database=None)
    run_state_machine_as_test(Editing, settings=quick)
