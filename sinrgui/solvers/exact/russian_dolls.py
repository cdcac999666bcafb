"""Russian-doll search for `capacity`: how many of the first m links fit, for m = 1, 2, …, each bounding the next."""

from collections.abc import Iterator

import numpy as np

from sinrgui.model import Bools, Ints, Monitor
from sinrgui.solvers.exact.decision_diagrams import Diagram, LayeredSearch, steps_in
from sinrgui.solvers.exact.pivot_tables import Pivots

_FIRST_WIDTH, _WIDEST, _WIDEST_UNGUIDED = 128, 65_536, 1024
_SHRINKING = 0.8
_THINNER = 4


class RussianDolls:
    def __init__(self, pivots: Pivots, cells: int, monitor: Monitor) -> None:
        self._count = len(pivots)
        self._most = np.arange(self._count + 1)
        self._layers = LayeredSearch(pivots, cells, self._most, monitor)
        self._rough = LayeredSearch(pivots.rough, cells, self._most, monitor)

    def tighten(self, width: int, known: Bools) -> int:
        """Bound each doll anew, and give the bound for all links. `known` marks links that are known to fit."""
        for count, least in enumerate(known.cumsum().tolist(), start=1):
            size = int(self._most[count - 1]) + 1
            fails = self._most[count] < size or (least < size and self._rough.diagram(size, count, width) is None)
            self._most[count] = size - fails
        return int(self._most[-1])

    def settle(self, known: Bools) -> Iterator[int]:
        """Make each doll but the last exact, where the tables alone admit too much. Gives bounds for all links."""
        for count, least in enumerate(known.cumsum().tolist()[:-1], start=1):
            size = int(self._most[count - 1]) + 1
            if least < size <= self._most[count] and next(self._layers.choices(size, count, None), None) is None:
                size -= 1
            self._most[count:] = np.minimum(self._most[count:], size + np.arange(self._count + 1 - count))
            yield int(self._most[-1])

    def guesses(self, size: int, width: int) -> Iterator[Ints]:
        """Some ways to fit so many of all links, as the cell of each, if they are easy to find."""
        return self._layers.choices(size, self._count, width)

    def choices(self, size: int) -> Iterator[Ints]:
        """Every way to fit so many of all links, some more than once. Ever finer diagrams narrow the search down."""
        guide: Diagram | None = None
        width, before = _FIRST_WIDTH, 0
        while width <= (_WIDEST if guide else _WIDEST_UNGUIDED):
            guide = self._rough.diagram(size, self._count, width, guide)
            if guide is None:
                return
            yield from self._layers.choices(size, self._count, width // _THINNER, guide)
            left = steps_in(guide)
            if left >= before * _SHRINKING:  # otherwise the same width has room for more detail
                width *= 2
            before = left
        yield from self._layers.choices(size, self._count, None, guide)
