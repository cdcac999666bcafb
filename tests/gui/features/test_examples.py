"""What each example says about itself is checked against the solvers."""

import dataclasses

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from sinrgui.analysis.report import report
from sinrgui.formats import read
from sinrgui.gui.features.examples.feature import Examples
from sinrgui.gui.state.saved_options import opening_options
from sinrgui.model import edits
from sinrgui.model.bundled import EXAMPLES
from sinrgui.solvers import run

BY_NAME = {path.stem: read([path]).instance for path in EXAMPLES}


def solved(instance, **changes):
    instance = BY_NAME[instance] if isinstance(instance, str) else instance
    return run(instance, dataclasses.replace(opening_options(instance, {}), **changes))


def test_every_bundled_example_is_in_the_gallery():
    assert set(EXAMPLES[0].parent.iterdir()) == set(EXAMPLES)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_opens_solved_with_its_settings_and_description(user, path):
    settings = BY_NAME[path.stem].settings
    user.window.feature(Examples).open(path)
    assert user.solution.valid
    assert (user.solution.problem, user.solution.solver) == (settings["problem"], settings["solver"])
    assert all(user.canvas.layer(name).on for name in settings.get("layers", []))
    assert user.notice("description") == BY_NAME[path.stem].description
    assert user.document.path is None
    user.canvas.repaint()


def test_the_gallery_opens_the_chosen_example(user):
    user.choose("examples")
    gallery = QApplication.activeModalWidget()
    gallery.list.setCurrentRow(2)
    assert "twice as long" in gallery.description.text()
    gallery.accept()
    assert user.solution.instance.title == "Exponential chain"


def test_an_example_shows_the_inspector_after_one_that_showed_the_report(user):
    tabs, titles = user.window.docks["right"].tabs, []
    for name in ("star-metric", "first-steps"):
        user.window.feature(Examples).open(EXAMPLES[0].with_stem(name))
        titles.append(tabs.currentWidget().title)
    assert titles == ["Report", "Inspector"]


def test_an_example_opens_no_dock_in_a_presentation(user):
    user.keys("F11")
    user.window.feature(Examples).open(EXAMPLES[0].with_stem("star-metric"))
    assert not user.window.docks["right"].isVisible()


def test_first_steps_has_coloured_and_grey_links():
    solution = solved("first-steps")
    assert set(solution.transmissions.channel.tolist()) == {1, 2}
    assert not solution.served.all()


def test_only_power_control_serves_both_nested_links():
    assert solved("nested-links").value == 2
    assert [solved("nested-links", solver=name).value for name in ("uniform", "linear", "sqrt")] == [1, 1, 1]


def test_uniform_power_collapses_on_the_chain_and_linear_power_on_its_reverse():
    chain = BY_NAME["exponential-chain"]
    lengths = np.sort(chain.lengths)
    assert lengths[1:] / lengths[:-1] == pytest.approx(2)
    assert (solved(chain).value, solved(chain, solver="uniform").value) == (4, 1)
    assert solved(edits.reverse_links(chain, np.arange(chain.link_count)), solver="linear").value == 1


def test_the_paper_serves_4_where_27_fit():
    best = solved("paper-against-optimum", solver="exact")
    assert (solved("paper-against-optimum").value, best.value, best.optimal) == (4, 27, True)


def test_more_channels_serve_more_links_until_all_30_are_in():
    values = [solved("more-channels", channels=count).value for count in (2, 3, 4, 5)]
    assert values == sorted(set(values))
    assert values[-1] == BY_NAME["more-channels"].link_count == 30


def test_only_one_link_fits_in_the_star_which_is_not_fading():
    best = solved("star-metric", solver="exact")
    assert (best.value, best.optimal) == (1, True)
    guarantee = report(BY_NAME["star-metric"]).lines[-1].text
    assert "capacity O(log n)" in guarantee
    assert "fading" not in guarantee


def test_the_papers_powers_fail_on_the_shadowed_gains_and_are_repaired():
    solution = solved("measured-gains")
    assert solution.valid
    assert "triangle inequality" in solution.notes[0]


def test_all_23_packets_reach_the_sink_and_random_delays_take_far_longer():
    solution = solved("collect-at-a-sink")
    assert solution.served.sum() == 23
    assert {solution.instance.node_ids[packet.destination] for packet in solution.instance.packets} == {"sink"}
    assert solved("collect-at-a-sink", solver="kesselheim").value > 3 * solution.value


def test_the_flow_avoids_the_crowd_that_the_fixed_paths_run_through():
    routed, fixed = solved("routing-round-a-crowd"), solved("routing-round-a-crowd", problem="multihop")
    middle = routed.instance.node_index["c3"]
    assert middle in fixed.transmissions.sender
    assert middle not in routed.transmissions.sender
    assert routed.trace.relaxation.link_flow()[routed.instance.senders == middle].sum() < 1e-6
