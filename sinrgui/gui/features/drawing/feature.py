"""The tools, on the toolbar and on their keys, and what they have to say."""

from functools import partial

from PySide6.QtCore import QTimer

from sinrgui.gui.canvas.tool import Tool
from sinrgui.gui.features.drawing.link_tool import LinkTool
from sinrgui.gui.features.drawing.node_tool import NodeTool
from sinrgui.gui.features.drawing.packet_tool import PacketTool
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window

TOOLS: tuple[type[Tool], ...] = (LinkTool, NodeTool, PacketTool)
_REMARK_MS = 10_000


class Tools:
    def __init__(self, window: Window) -> None:
        self._canvas = canvas = window.canvas
        for place, tool in enumerate([canvas.default_tool, *(kind(canvas) for kind in TOOLS)]):
            menu, order = ("Edit", 200) if tool is canvas.default_tool else ("Insert", place)
            name, choose, chosen = f"tool-{tool.name}", partial(self._choose, tool), partial(self._chosen, tool)
            window.action_table.add(
                Action(
                    name, f"{tool.title} Tool", menu, order, choose, (tool.key,), tool.icon, tool.hint, checked=chosen
                )
            )
            window.action_table[name].setIconText(tool.title)
            window.toolbar.addAction(window.action_table[name])
        window.toolbar.addSeparator()
        self._notices, self._expiry = window.notices, QTimer(window, singleShot=True, interval=_REMARK_MS)
        canvas.remarked.connect(self._remark)
        for signal in (self._expiry.timeout, canvas.tool_changed, window.editor.solving.options_changed):
            signal.connect(lambda: window.notices.hide("remark"))

    def _remark(self, text: str) -> None:
        """It is about the last gesture, so it does not stay to cover the network."""
        self._notices.show("remark", text, once=True)
        self._expiry.start()

    def _choose(self, tool: Tool) -> None:
        self._canvas.set_tool(tool)
        self._canvas.setFocus()

    def _chosen(self, tool: Tool) -> bool:
        return self._canvas.tool is tool
