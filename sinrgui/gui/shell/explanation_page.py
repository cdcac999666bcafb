"""What a page is made of."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sinrgui.analysis.cells import Share, cell_text, percent_text
from sinrgui.analysis.paper.decisions import CellLoad, Decision
from sinrgui.analysis.swaps import Swap
from sinrgui.gui.canvas.layers.marks import Blame, Ray
from sinrgui.gui.state.chosen_transmission import item_of
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.model import Instance, Solution
from sinrgui.model.units import number_text

Tone = Literal["ink", "muted", "idle", "accent", "good", "warning", "bad"]  # colours of the theme
MOST_LISTED = 40
LOAD_HINT = "The sum of Condition 1 over the shorter links there, on a logarithmic scale. The mark is at τ."
_LOAD_DECADES = 3  # to either side of τ
_MOST_CELLS = 8


class StepOf(NamedTuple):
    """The step of the paper's algorithm that decided on an item."""

    item: Item


Target = Item | Selection | StepOf


@dataclass(frozen=True)
class Entry:
    """One line or paragraph. A click leads to its `target`.

    A `fact` is a label and a value, a `bar` has a `fraction` between them and perhaps a `mark` on it, and an `item`
    is a name with a remark under it. `controls` is the place of the sheet's widget.
    """

    kind: Literal["sentence", "heading", "fact", "bar", "item", "controls"]
    text: str
    value: str = ""
    tone: Tone = "ink"
    fraction: float = 0.0
    mark: float | None = None
    hint: str = ""
    target: Target | None = None


@dataclass(frozen=True, eq=False)
class Page:
    """Its targets and blame are indices into `instance` and `solution`. `state` stands beside the title."""

    instance: Instance
    solution: Solution | None
    title: str
    subtitle: str = ""
    entries: tuple[Entry, ...] = ()
    state: str = ""
    tone: Tone = "muted"
    blame: Blame | None = None
    swap: Swap | None = None


Draft = Callable[[Page], None]
CONTROLS = Entry("controls", "")


def note(text: str) -> Entry:
    return Entry("sentence", text, tone="muted")


def section(heading: str, entries: Iterable[Entry], total: int = 0, hint: str = "") -> list[Entry]:
    """Nothing if there are no entries. If they are fewer than `total`, it says how many more there are."""
    listed = list(entries)
    more = [note(f"and {total - len(listed):,} more")] if total > len(listed) else []
    return [Entry("heading", heading, hint=hint), *listed, *more] if listed else []


def share_bars(solution: Solution, shares: Sequence[Share], most: int, tone: Tone = "warning") -> Iterator[Entry]:
    """Those too small to be seen are left out, but never the first two."""
    for rank, share in enumerate(shares[:most]):
        if rank < 2 or share.fraction >= 0.005:
            yield share_bar(share.name, share.fraction, tone, item_of(solution, share.item, share.row))


def share_bar(name: str, fraction: float, tone: Tone, target: Item | None = None) -> Entry:
    return Entry("bar", name, percent_text(fraction).replace("under ", "< "), tone, fraction, target=target)


def decisive(decision: Decision) -> CellLoad:
    """The cell whose load says most about a decision: the closest refusal of a link that is out, else its own."""
    return decision.cells[-1] if decision.cell else decision.closest or decision.cells[-1]


def load_bars(solution: Solution, decision: Decision, most: int = _MOST_CELLS) -> list[Entry]:
    """The load in each cell that was tried: of many, the first few, the closest call and the last."""
    cells = decision.cells
    if len(cells) > most:
        kept = {each.cell: each for each in (*cells[: most - 2], decision.closest or cells[-1], cells[-1])}
        cells = tuple(kept[cell] for cell in sorted(kept))
    bars = [_load_bar(solution, each) for each in cells]
    return section("Load against τ", bars, len(decision.cells), LOAD_HINT)


def _load_bar(solution: Solution, tried: CellLoad) -> Entry:
    decades = math.log10(tried.load) if tried.load > 0 else -math.inf
    value = "radio taken" if tried.busy_node is not None else f"{number_text(tried.load, 2)} × τ"
    return Entry(
        "bar",
        cell_text(solution, tried.cell).replace(", channel", " · ch"),
        f"{value} {'✓' if tried.taken else '✗'}",
        "good" if tried.taken else "bad",
        0.5 + max(-0.5, min(0.5, decades / _LOAD_DECADES / 2)),
        0.5,
        LOAD_HINT,
    )


def load_rays(instance: Instance, ends: tuple[int, int], tried: CellLoad) -> tuple[Ray, ...]:
    """Each shorter link's load runs along the nearer of its two distances to the candidate, which weighs more."""
    rays = []
    for share in tried.contributors:
        ways = ((share.sender, ends[1]), (share.receiver, ends[0]))
        lengths = instance.space.distance(np.array([share.sender, ends[0]]), np.array([ends[1], share.receiver]))
        rays.append(Ray(*ways[int(lengths.argmin())], share.fraction, (share.sender, share.receiver)))
    return visible_rays(rays)


def visible_rays(rays: Sequence[Ray]) -> tuple[Ray, ...]:
    return tuple(ray for ray in rays if ray.share >= 0.02)
