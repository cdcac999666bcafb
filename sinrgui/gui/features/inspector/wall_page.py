"""The inspector's page for selected walls."""

import numpy as np

from sinrgui.analysis.crossed_walls import crossing_text
from sinrgui.gui.canvas.layers.walls import ONLY_DRAWN
from sinrgui.gui.shell.explanation_page import MOST_LISTED, Entry, Page, note, section
from sinrgui.gui.state.focus import Item
from sinrgui.model import Instance, Ints, Monitor, Solution
from sinrgui.model.arrays import blocks
from sinrgui.model.building.walls import segment_count
from sinrgui.model.propagation.crossings import crossed
from sinrgui.model.units import counted, metres_text

_ADVICE = "Drag the wall or a corner. A double click adds or removes a corner, and D cuts a door."


def wall_page(instance: Instance, solution: Solution | None, chosen: Ints, monitor: Monitor) -> Page:
    walls = [instance.walls[at] for at in chosen]
    title = walls[0].id if len(walls) == 1 else counted(len(walls), "wall")
    size = f"{metres_text(sum(wall.length_m for wall in walls))} in {counted(segment_count(walls), 'segment')}"
    entries = [note(_ADVICE)] if len(walls) == 1 else []
    if instance.has_matrix:
        entries.insert(0, Entry("sentence", ONLY_DRAWN, tone="warning"))
    else:
        links = _links_through(instance, chosen, monitor)
        ends = zip(links[:MOST_LISTED].tolist(), instance.senders[links], instance.receivers[links], strict=False)
        listed = (
            Entry("item", instance.link_ids[link], crossing_text(instance, *map(int, pair)), target=Item("link", link))
            for link, *pair in ends
        )
        entries += section(f"Crossed by {counted(len(links), 'link')}", listed, len(links))
    return Page(instance, solution, title, size, tuple(entries), "Wall" if len(walls) == 1 else "")


def _links_through(instance: Instance, walls: Ints, monitor: Monitor) -> Ints:
    segments, xy = instance.wall_segments[np.isin(instance.wall_segments.wall, walls)], instance.positions[:, :2]
    through = np.zeros(instance.link_count, bool)
    for rows in blocks(instance.link_count, 2 * len(segments)):
        monitor.check()
        through[rows] = crossed(xy[instance.senders[rows]], xy[instance.receivers[rows]], segments).any(axis=1)
    return np.flatnonzero(through)
