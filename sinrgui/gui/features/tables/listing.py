"""One table at one moment: its rows, searched and sorted. Free of Qt, so that a worker can make a large one."""

import re
from dataclasses import dataclass

import numpy as np

from sinrgui.formats.spreadsheets import escaped
from sinrgui.gui.features.tables.columns import TableColumn, Values, columns, exact_text, idle_titles
from sinrgui.gui.state.focus import Kind
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Ints, Monitor

_DIGITS = re.compile(r"\d+")
_SEARCHED = ("Node", "Link", "Packet", "From", "To")
_STEP = 2_000


@dataclass(frozen=True, eq=False)
class Listing:
    """`order` holds the index of the item in each row."""

    scene: Scene
    kind: Kind
    columns: tuple[TableColumn, ...]
    values: tuple[Values, ...]
    order: Ints

    def as_text(self, items: Ints, monitor: Monitor) -> str:
        """The header and the rows of some items, with tabs between cells, as a spreadsheet takes them."""
        idle = idle_titles(self.scene) if self.kind == "link" else ()
        shown = [number for number, column in enumerate(self.columns) if column.title not in idle]
        lines = ["\t".join(self.columns[number].title for number in shown)]
        for item in self.order[np.isin(self.order, items)].tolist():
            monitor.check()
            lines.append("\t".join(_spreadsheet_cell(self.values[number][item]) for number in shown))
        return "\n".join(lines) + "\n"


def listing(scene: Scene, kind: Kind, query: str, sort: int, descending: bool, monitor: Monitor) -> Listing:
    """`sort` is a column, or −1 for the order of the file. Without it, an exact match of the query comes first."""
    shown = columns(kind, scene.instance)
    values = tuple(column.values(scene) for column in shown)
    order = np.arange(len(values[0]))
    if query := query.strip().casefold():
        found = np.zeros(len(order), bool)
        for column, texts in zip(shown, values, strict=True):
            if column.title in _SEARCHED:
                monitor.check()
                found |= np.array([query in str(text).casefold() for text in texts], bool)
        order = order[found]
        order = order[np.argsort([str(values[0][i]).casefold() != query for i in order.tolist()], kind="stable")]
    if 0 <= sort < len(values):
        order = _sorted(order, values[sort], descending, monitor)
    return Listing(scene, kind, shown, values, order)


def _sorted(order: Ints, values: Values, descending: bool, monitor: Monitor) -> Ints:
    """Empty cells come last either way, and L2 comes before L10."""
    if isinstance(values, np.ndarray):
        return order[np.argsort(-values[order] if descending else values[order], kind="stable")]
    keys: list[str] = []
    for start in range(0, len(order), _STEP):
        monitor.check()
        texts = (values[i].casefold() for i in order[start : start + _STEP].tolist())
        keys += [_DIGITS.sub(lambda match: match[0].zfill(12), text)[:60] for text in texts]
    ranks = np.argsort(np.array(keys, str), kind="stable")
    return order[ranks[::-1] if descending else ranks]


def _spreadsheet_cell(value: object) -> str:
    if not isinstance(value, str):
        return exact_text(value)
    text = escaped(value)
    return '"' + text.replace('"', '""') + '"' if re.search('[\t\n\r"]', text) else text
