"""Making links, packets and demands by a rule."""

from functools import partial

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state import default_goals
from sinrgui.model import InputError, Instance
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
            Action(
                "demands",
                "De&mands from Packets",
                "Insert",
                102,
                self.set_demands,
                icon="counter",
                tip="Give each link a slot for every packet that takes it, and schedule the links",
                enabled=lambda: bool(self._document.instance.packets),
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

    def set_demands(self) -> None:
        from sinrgui.generators.demands import demands_from_packets

        window, before = self._window, self._document.instance

        def done(made: tuple[Instance, list[str]]) -> None:
            if self._document.instance is not before:
                window.notices.show("demands", "The network changed meanwhile, so no demands were set.", "warning")
                return
            instance, notes = made
            self._document.edit("Set demands", before if instance == before else instance)
            window.editor.solving.set_options(
                problem=default_goals.FOR_NEEDED_LINKS.name, with_last_edit=self._document.instance is not before
            )
            demands = instance.demands[~instance.budget.off]
            told = (
                f"The packets demand {counted(int(demands.sum()), 'transmission')} of {counted(len(demands), 'link')}."
            )
            window.notices.show("demands", [told, *notes])

        def failed(error: Exception) -> None:
            if not isinstance(error, InputError):
                raise error
            window.notices.show("demands", f"No demands were set: {error}.", "warning")

        self._worker.submit(partial(demands_from_packets, before), done, failed=failed)

    def _withdraw_offer(self) -> None:
        if self._document.instance.link_count:
            self._window.notices.hide("links")
