"""What a power or an SINR must keep to, as lines across a plot: the radio's, and those of single links and nodes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinrgui.gui.canvas.layer import Key
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Bools, Floats, Solution
from sinrgui.model.link_budget import own_levels_db
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text

OWN_WIDTH, OTHERS_OPACITY = 2, 0.55


@dataclass(frozen=True, eq=False)
class LimitLines:
    """`usual` is the radio's limit or threshold, and `each` what holds by direction and transmission.

    The `others` are lesser lines, each kind with its words.
    """

    usual: float
    usual_text: str
    each: Floats
    own_text: str
    others: dict[str, Floats]

    @property
    def own(self) -> Bools:
        return ~np.isclose(self.each, self.usual, rtol=0, atol=TOLERANCE_DB)

    @property
    def levels(self) -> Floats:
        """All that a scale should hold."""
        return np.concatenate([[self.usual], self.each[self.own], *self.others.values()])

    def keys(self, theme: Theme) -> Iterator[Key]:
        if np.isfinite(self.usual):
            yield line_key(self.usual_text, theme.ink, 1.2, dashed=True)
        if self.own.any():
            yield line_key(self.own_text, theme.ink, OWN_WIDTH)
        if self.others:
            yield line_key(", ".join(self.others), translucent(theme.muted, OTHERS_OPACITY), dashed=True)


def power_bounds(solution: Solution) -> LimitLines:
    instance, sent = solution.instance, solution.transmissions
    radio, nodes = instance.radio, instance.transceivers
    limits_dbm = own_levels_db(instance.node_attributes, "max_power_mw", radio.max_power_dbm)
    senders = np.array([sent.sender, sent.receiver][: 1 + solution.duplex])
    others = {}
    if len(nodes.levels_dbm):
        others["power levels"] = nodes.levels_dbm
    if np.isfinite(radio.min_power_dbm):
        others[f"minimum {db_text(radio.min_power_dbm, 'dBm')}"] = np.array([radio.min_power_dbm])
    each, text = limits_dbm.take(senders, mode="clip"), f"power limit {db_text(radio.max_power_dbm, 'dBm')}"
    return LimitLines(radio.max_power_dbm, text, each, "node's own limit", others)


def sinr_bounds(solution: Solution) -> LimitLines:
    nodes = solution.instance.transceivers
    each = np.broadcast_to(solution.budget.threshold_db, (1 + solution.duplex, len(solution.transmissions)))
    if solution.goal.has_rates:
        return LimitLines(np.nan, "", each, "what its rate needs", {})
    others = {f"β + margin {db_text(nodes.margin_db)}": np.array([nodes.usual_target_db])} if nodes.margin_db else {}
    return LimitLines(nodes.usual_threshold_db, f"β {db_text(nodes.usual_threshold_db)}", each, "link's own β", others)
