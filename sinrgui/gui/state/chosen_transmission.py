"""Which transmission and which cell the explanations are about."""

from sinrgui.analysis.cells import Cell, cell_of, journey
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Instance, Ints, Options, Solution, Transmissions


def item_of(solution: Solution, item: int, row: int | None = None) -> Item:
    return Item(solution.goal.serves, item, row)


def row_item(solution: Solution, row: int) -> Item:
    return item_of(solution, int(solution.transmissions.item[row]), row)


def chosen_item(solution: Solution, selection: Selection) -> int | None:
    """The one selected link, or in a packet problem the one selected packet, if the solution knows of it."""
    only = selection.only
    if only is None or only.kind != item_of(solution, 0).kind or only.number >= len(solution.item_ids):
        return None
    return only.number


def chosen_row(solution: Solution, selection: Selection) -> int | None:
    """The transmission of the chosen item: for a packet, the hop that was singled out, or else its first."""
    item = chosen_item(solution, selection)
    rows = [] if item is None else journey(solution, item).tolist()
    return selection.row if selection.row in rows else next(iter(rows), None)


def shown_cell(scene: Scene, selection: Selection) -> Cell:
    """Of the cells that are shown, that of the chosen transmission, or else the first."""
    if scene.solution is None or not len(scene.rows):
        return Cell(scene.slot or 1, scene.channel or 1)
    row, sent = chosen_row(scene.solution, selection), scene.solution.transmissions
    if row is not None and row in scene.rows:
        return cell_of(scene.solution, row)
    slots = sent.slot[scene.rows]
    return Cell(int(slots.min()), int(sent.channel[scene.rows[slots == slots.min()]].min()))


def together(instance: Instance, links: Ints, *, duplex: bool = False) -> Solution:
    """Some links in one cell at 0 dBm, to ask whether they could share one."""
    sent = Transmissions.of_links(instance, links, 0.0, reverse_power_dbm=0.0 if duplex else None)
    return Solution(instance, Options(duplex=duplex), sent)
