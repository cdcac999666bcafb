"""Making links and packets by a rule."""

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.model.units import counted


class Rules:
    def __init__(self, window: Window) -> None:
        self._window, self._document = window, window.editor.document
        self._worker = window.editor.new_worker()
        window.action_table.add(
            Action(
                "connect",
                "&Connect Within Range…",
                "Insert",
                100,
                self.ask_for_links,
                ("Ctrl+K",),
                "graph-outline",
                "Make links between the nodes: within a range, to the nearest, or as a spanning tree",
                enabled=lambda: self._document.instance.node_count > 1,
            ),
            Action(
                "packets",
                "&Packets…",
                "Insert",
                101,
                self.ask_for_packets,
                icon="email-multiple-outline",
                tip="Make packets: from every node to a sink, or at random",
                enabled=lambda: self._document.instance.link_count > 0,
            ),
        )
        self._document.changed.connect(self._withdraw_offer)
        window.editor.requests.offer_links.connect(self.offer_links)

    def offer_links(self, suggested: str | None) -> None:
        """Say that the document has no links, and offer to make some. `suggested` is a rule to start from."""
        count = self._document.instance.node_count
        if count > 1:
            buttons = {"Connect…": lambda: self.ask_for_links(suggested)}
            self._window.notices.show("links", f"There are {counted(count, 'node')} and no links yet.", "info", buttons)

    def ask_for_links(self, suggested: str | None = None) -> None:
        from sinrgui.gui.features.rules.link_dialog import LinkRuleDialog

        LinkRuleDialog(self._window, self._worker, suggested).open()

    def ask_for_packets(self) -> None:
        from sinrgui.gui.features.rules.packet_dialog import PacketRuleDialog

        PacketRuleDialog(self._window, self._worker).open()

    def _withdraw_offer(self) -> None:
        if self._document.instance.link_count:
            self._window.notices.hide("links")
