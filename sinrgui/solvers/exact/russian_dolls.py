"""Russian dolls for `capacity`: how much weight of the first m links fits, for m = 1, 2, …, each bounding the next."""

from collections.abc import Iterator

import numpy as np

from sinrgui.model import Bools, Floats, Ints, Monitor
from sinrgui.solvers.exact.decision_diagrams import Diagram, LayeredSearch, steps_in
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.link_cells import OUT

_FIRST_WIDTH, _WIDEST, _WIDEST_UNGUIDED = 128, 65_536, 1024
_SHRINKING = 0.8
_THINNER = 4


class RussianDolls:
    def __init__(self, pivots: Pivots, weights: Ints, cells: int, monitor: Monitor) -> None:
        self._count, self._weights = len(pivots), weights
        self._totals = np.append(0, weights.cumsum())
        self._most = self._totals.copy()
        self._layers = LayeredSearch(pivots, weights, cells, self._most, monitor)
        self._rough = LayeredSearch(pivots.rough, weights, cells, self._most, monitor)

    def take(self, bounds: Floats) -> int:
        """Take over a bound for each doll from the first up, and give that for all links."""
        np.minimum(self._most[1:], bounds.astype(np.intp), out=self._most[1:])
        return int(self._most[-1])

    def tighten(self, width: int, known: Bools) -> int:
        """Bound each doll anew, and give the bound for all links. `known` marks links that are known to fit."""
        for count, least in self._dolls(known):
            self._most[count] = self._rough.bound(least, count, width)
        return int(self._most[-1])

    def settle(self, known: Bools) -> Iterator[int]:
        """Make each doll but the last exact, where the tables alone admit too much. Gives bounds for all links."""
        for count, least in self._dolls(known):
            while count < self._count and least < self._most[count]:
                cells = next(self._layers.choices(least + 1, count, None), None)
                if cells is None:
                    self._most[count] = least
                else:
                    least = int(self._weights[cells != OUT].sum())
            yield int((self._most + self._totals[-1] - self._totals).min())

    def _dolls(self, known: Bools) -> Iterator[tuple[int, int]]:
        """Each number of links in turn, with a weight below which its bound need not go."""
        for count, least in enumerate((known * self._weights).cumsum().tolist(), start=1):
            self._most[count] = min(self._most[count], self._most[count - 1] + self._weights[count - 1])
            yield count, max(least, int(self._most[count - 1]))

    def guesses(self, size: int, width: int) -> Iterator[Ints]:
        """Some ways to fit so much weight, as the cell of each, if they are easy to find."""
        return self._layers.choices(size, self._count, width)

    def choices(self, size: int) -> Iterator[Ints]:
        """Every way to fit so much weight, some more than once. Ever finer diagrams narrow the search down."""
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
