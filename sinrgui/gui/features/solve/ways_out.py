"""What one click can do about a solver's refusal."""

import dataclasses
from collections.abc import Callable
from functools import partial

import numpy as np

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.radio_choice import choose_radio
from sinrgui.model.presets import PRESETS
from sinrgui.model.units import from_db, to_db

_USUAL_LIMIT_DBM = 20


def ways_out(editor: Editor) -> dict[str, Callable[[], object]]:
    """Buttons by their text, for a goal in Mb/s on a radio without a table of rates."""
    instance, options = editor.document.instance, editor.solving.options
    if not (options.goal.has_rates and instance.radio.rate_curve.shannon):
        return {}

    def limit(power_mw: float) -> None:
        now = editor.document.instance
        editor.document.edit(
            "Change max power", now.replace(radio=dataclasses.replace(now.radio, max_power_mw=power_mw))
        )

    ways: dict[str, Callable[[], object]] = {"Use Wi-Fi 6": partial(choose_radio, editor, PRESETS["wifi6"].title)}
    if (instance.transceivers.highest_dbm == np.inf).any():
        limit_mw = max(from_db(_USUAL_LIMIT_DBM), instance.radio.min_power_mw or 0)
        text = f"Limit Power to {to_db(limit_mw):.0f} dBm"
        ways[text] = partial(limit, limit_mw)
    elif options.solver == "exact":
        ways["Use search"] = partial(editor.solving.set_options, solver="search")
    return ways
