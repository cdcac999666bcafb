"""What the sheet asks, the answers that fit a file, and the network and options that follow. No Qt."""

from dataclasses import dataclass, replace

import numpy as np

from sinrgui.formats import Loaded
from sinrgui.generators.rules import make_links, make_packets, split_rule
from sinrgui.gui.state import default_goals
from sinrgui.gui.state.radio_choice import CHIPS, IDEAL, LONG_RANGE, radio_named
from sinrgui.gui.state.saved_options import changed_options
from sinrgui.model import InputError, Instance, Monitor, Options
from sinrgui.model.editing import edits
from sinrgui.model.presets import PRESETS
from sinrgui.model.problems import Problem

_TESTBED = PRESETS["at86rf231"].title  # the chip of the testbeds that publish K7 traces
_RADIO_OF_FORMAT = {"K7": _TESTBED, "meshviewer": LONG_RANGE, "NetJSON": LONG_RANGE}


@dataclass(frozen=True)
class Answers:
    """`radio` is a title, and `links` a rule; None keeps what the file has. `sink` is also the root of a tree."""

    radio: str | None
    links: str | None
    goal: Problem
    sink: str
    channels: int = 1


@dataclass(frozen=True, eq=False)
class Draft:
    instance: Instance
    options: Options
    notes: tuple[str, ...]


def fitting_answers(instance: Instance, loaded: Loaded, last_radio: str, monitor: Monitor) -> Answers:
    links = None if instance.link_count or instance.packets else loaded.suggested_links or "mst"
    goal = default_goals.FOR_NEW_PACKETS if instance.packets else default_goals.FOR_NEEDED_LINKS
    answers = Answers(None, links, goal, _sink(instance))
    if loaded.own_radio:
        return answers
    if told := next((_RADIO_OF_FORMAT[name] for name in loaded.formats if name in _RADIO_OF_FORMAT), None):
        return replace(answers, radio=told)
    try:
        linked = _connected(instance, answers, monitor)[0]
    except InputError:
        return replace(answers, radio=last_radio)
    for title in (last_radio, LONG_RANGE):  # a mote is no use between towns
        usable = linked.replace(radio=radio_named(title, instance.radio)).budget.usable(False)
        if 2 * usable.sum() >= len(usable):
            return replace(answers, radio=title)
    return replace(answers, radio=next(iter(IDEAL)))


def usual_channels(radio: str | None) -> int:
    return CHIPS[radio].channels if radio in CHIPS else 1


def draft(instance: Instance, options: Options, answers: Answers, monitor: Monitor) -> Draft:
    if answers.radio:
        instance = instance.replace(radio=radio_named(answers.radio, instance.radio))
    instance, notes = _connected(instance, answers, monitor)
    goal = answers.goal
    if goal.moves_packets and not instance.packets:
        instance, more = make_packets(instance, f"collect:{answers.sink}", 0, monitor)
        notes += more
    elif goal.moves_packets:
        goal = default_goals.for_own_packets(instance, new_links=bool(answers.links))
    powers = "robust" if answers.radio in CHIPS or instance.radio.chip else options.powers
    return Draft(instance, changed_options(options, problem=goal.name, channels=answers.channels, powers=powers), notes)


def _connected(instance: Instance, answers: Answers, monitor: Monitor) -> tuple[Instance, tuple[str, ...]]:
    if answers.links is None:
        return instance, ()
    rule = f"mst:{answers.sink}" if split_rule(answers.links)[0] == "mst" else answers.links
    return make_links(edits.delete(instance, links=np.arange(instance.link_count)), rule, monitor)


def _sink(instance: Instance) -> str:
    """The node that most links lead to, or with no links the first."""
    return instance.node_ids[int(np.bincount(instance.receivers, minlength=1).argmax())]
