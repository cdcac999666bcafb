"""Closing the gap of `capacity`, from the cheap methods to the thorough ones."""

from collections.abc import Iterator

from sinrgui.solvers.exact.covering import Covering
from sinrgui.solvers.exact.link_orders import narrow_order
from sinrgui.solvers.exact.optimality_gap import Gap
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.relaxation import Relaxation
from sinrgui.solvers.exact.russian_dolls import RussianDolls

_DOLL_LINKS = 200
_REGION_LINKS = (6, 10, 12, 14, 16)
_NARROW, _WIDER = 32, (128, 512)


def close_capacity(gap: Gap, pivots: Pivots) -> None:
    cells = min(gap.options.channels, len(pivots))
    relaxation = Relaxation(pivots, gap.weights[pivots.links], cells, gap)
    for region_links in _REGION_LINKS[: 2 + len(pivots) // 60]:
        for bound in relaxation.bounds(region_links):
            gap.prove(bound)
    if len(pivots) > _DOLL_LINKS:
        return
    pivots = pivots.among(narrow_order(pivots.closeness, gap))
    weights = gap.weights[pivots.links]
    dolls, stride = RussianDolls(pivots, weights, cells, gap), int(weights.mean())
    _by_dolls(gap, pivots, dolls, _NARROW)
    if cells > 1 and (covering := Covering.of(pivots, weights, gap)):
        _by_covering(gap, pivots, covering, cells, stride)
    for width in _WIDER:
        if cells > 1 or gap.bound > gap.value + 2 * stride:
            _by_dolls(gap, pivots, dolls, width)
    if pivots.allowed is not None:
        for bound in dolls.settle(gap.best.served[pivots.links]):
            gap.prove(bound)
    for size in _sizes(gap, stride):
        if not gap.choose(pivots.links, dolls.choices(size)):
            gap.prove(size - 1)


def _sizes(gap: Gap, stride: int) -> Iterator[int]:
    """Values to find or refute: from the bound down, by about one link's weight, and then just above the best."""
    top = gap.bound
    while top > gap.value:
        yield (size := max(gap.value + 1, top - stride + 1))
        top = min(gap.bound, top if gap.value >= size else size - 1)


def _by_dolls(gap: Gap, pivots: Pivots, dolls: RussianDolls, width: int) -> None:
    gap.prove(dolls.tighten(width, gap.best.served[pivots.links]))
    before = -1
    while gap.value > before:
        before = gap.value
        gap.choose(pivots.links, dolls.guesses(before + 1, 2 * width))


def _by_covering(gap: Gap, pivots: Pivots, covering: Covering, cells: int, stride: int) -> None:
    for size in _sizes(gap, stride):
        if (cover := next(covering.covers(size, cells), None)) is None:
            gap.prove(size - 1)
        elif not pivots.sharing.any():
            gap.choose(pivots.links, pivots.passing([cover]))
        gap.check()
        if cover is not None and gap.value < size:
            return
