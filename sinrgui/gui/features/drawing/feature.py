"""The drawing tools, and what a tool has to say."""

from PySide6.QtCore import QTimer

from sinrgui.gui.features.drawing.link_tool import LinkTool
from sinrgui.gui.features.drawing.node_tool import NodeTool
from sinrgui.gui.features.drawing.packet_tool import PacketTool
from sinrgui.gui.shell.window import Window

_REMARK_MS = 10_000


def add_drawing(window: Window) -> None:
    def remark(text: str) -> None:
        """It is about the last gesture, so it does not stay to cover the network."""
        window.notices.show("remark", text, once=True)
        expiry.start()

    for kind in (LinkTool, NodeTool, PacketTool):
        window.add_tool(kind(window.canvas))
    expiry = QTimer(window, singleShot=True, interval=_REMARK_MS)
    window.editor.remarked.connect(remark)
    for signal in (expiry.timeout, window.canvas.tool_changed, window.editor.solving.options_changed):
        signal.connect(lambda: window.notices.hide("remark"))
