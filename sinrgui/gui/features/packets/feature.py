"""What the window offers for a solution that moves packets: a new draw, the flow of the selection, what is unserved."""

import numpy as np

from sinrgui.gui.canvas.layers.traffic import FlowLayer
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.model.units import counted

_MOST_REASONS = 3


class Packets:
    def __init__(self, window: Window) -> None:
        self._window, self._solving = window, window.editor.solving
        flow = window.canvas.layer("flow")
        assert isinstance(flow, FlowLayer)
        flow.chosen = lambda: window.editor.focus.selection.packets.tolist()
        window.action_table.add(
            Action(
                "reseed",
                "&Draw Again",
                "Solve",
                100,
                self._reseed,
                ("Shift+F5",),
                "dice-5-outline",
                "Solve with the next seed: new random delays and, for routing, new paths from the same flow",
                enabled=lambda: self._solving.options.moves_packets and bool(window.editor.document.instance.packets),
            )
        )
        self._solving.changed.connect(self._tell_of_unserved)

    def _reseed(self) -> None:
        solving, seed = self._solving, self._solving.options.seed + 1
        solving.set_options(seed=seed)
        if solving.options.seed == seed:
            if not solving.live:
                solving.solve()
            self._window.status.flash(f"Seed {seed}")

    def _tell_of_unserved(self) -> None:
        solution, text = self._solving.current, ""
        if solution is None and self._solving.worker.busy:
            return
        if solution is not None and solution.options.moves_packets and not solution.served.all():
            packets = np.flatnonzero(~solution.served).tolist()
            reasons = [f"{solution.item_ids[p]}: {solution.why_unserved(p)}" for p in packets[:_MOST_REASONS]]
            more = " The Tables panel lists them all." if len(packets) > _MOST_REASONS else ""
            text = f"{counted(len(packets), 'packet')} unserved. {'. '.join(reasons)}.{more}"
        self._window.notices.show("unserved", text, "warning", once=True)
