"""Closing the gap of `capacity`, from the cheap methods to the thorough ones."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from sinrgui.solvers.exact.covering import Covering
from sinrgui.solvers.exact.link_orders import narrow_order
from sinrgui.solvers.exact.optimality_gap import Gap
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.relaxation import Relaxation
from sinrgui.solvers.exact.russian_dolls import RussianDolls
from sinrgui.solvers.exact.strips import strip_bounds
from sinrgui.solvers.exact.sweeps import sweep

_DOLL_LINKS = 200
_SWEEP_LINKS = 60  # fewer are settled by the dolls alone
_SWEEP_WIDTHS, _STRIP_WIDTHS, _WINDOW = (32, 160), (112, 192, 384), 110
_ROUNDS_BEFORE_STRIPS = 8
_REGION_LINKS = (6, 10, 12, 14, 16)
_NARROW, _WIDER = 32, (128, 512)


def close_capacity(gap: Gap, pivots: Pivots) -> None:
    cells = min(gap.options.channels, len(pivots))
    if cells == 1 and len(pivots) > _DOLL_LINKS:
        with gap.undisturbed():  # the first sweeps gain more in a second than anything else
            _by_strips(gap, pivots, _REGION_LINKS[:2], _STRIP_WIDTHS[0])
        for regions, width in enumerate(_STRIP_WIDTHS[1:], start=4):
            _by_strips(gap, pivots, _REGION_LINKS[:regions], width)
        return
    relaxation = Relaxation(pivots, gap.weights[pivots.links], cells, gap)
    swept = cells == 1 and len(pivots) > _SWEEP_LINKS and not pivots.rough.lead
    _by_cuts(gap, relaxation, _REGION_LINKS[: 2 if swept else 2 + len(pivots) // 60])
    if len(pivots) > _DOLL_LINKS:
        return
    order = narrow_order(pivots.closeness, gap)
    pivots = pivots.among(order)
    weights = gap.weights[pivots.links]
    dolls, stride = RussianDolls(pivots, weights, cells, gap), int(weights.mean())
    for width in _SWEEP_WIDTHS if swept else ():
        links = np.arange(len(pivots))
        gap.prove(
            dolls.take(sweep(pivots, links, weights.astype(float), relaxation.amounts[order], width, _WINDOW, gap))
        )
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


def _by_cuts(gap: Gap, relaxation: Relaxation, regions: Iterable[int], rounds: int | None = None) -> None:
    for region_links in regions:
        for bound in islice(relaxation.bounds(region_links), rounds):
            gap.prove(bound)


def _by_strips(gap: Gap, pivots: Pivots, regions: Iterable[int], width: int) -> None:
    relaxation = Relaxation(pivots, gap.weights[pivots.links], 1, gap)
    _by_cuts(gap, relaxation, regions, _ROUNDS_BEFORE_STRIPS)
    for bound in strip_bounds(pivots, gap.instance.budget[pivots.links], relaxation, width, gap):
        gap.prove(bound)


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
