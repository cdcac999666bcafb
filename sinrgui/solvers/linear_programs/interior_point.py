"""Minimise the largest entry of A x, where the amounts x of each request sum to 1: Mehrotra's interior-point method.

A is dense, which HiGHS cannot use: with hundreds of rows it is several times slower than these matrix products.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_solve
from scipy.sparse import csr_array

from sinrgui.model import Floats, Ints, Monitor

_MOST_STEPS = 100
_TO_THE_EDGE = 0.99


@dataclass(frozen=True, eq=False)
class Iterate:
    """The amounts are feasible, and the rows' prices are positive and sum to 1, however far from optimal they are."""

    amounts: Floats
    prices: Floats


def least_maximum(columns: Floats, requests: Ints, gap: float, monitor: Monitor) -> Iterate:
    """`columns` is A transposed, sorted by `requests`, which leave no number out. It stops at this relative gap."""
    starts = np.flatnonzero(np.diff(requests, prepend=-1))
    x, y = 1 / np.bincount(requests)[requests], np.full(columns.shape[1], 1 / columns.shape[1])
    loads, costs = x @ columns, columns @ y
    z = 1.1 * loads.max()
    s = z - loads
    r = costs - np.minimum.reduceat(costs, starts)[requests] + (s @ y) / len(starts)  # reduced costs
    for _ in range(_MOST_STEPS):
        monitor.check()
        if (apart := x @ r + s @ y) <= gap * z:
            break
        try:
            newton = _Newton(columns, requests, starts, x, r, s, y)
        except LinAlgError:  # as close as doubles allow
            break
        dx, dr, ds, dy, _ = newton.step(-x * r, -s * y)
        primal, dual = min(_room(x, dx), _room(s, ds)), min(_room(r, dr), _room(y, dy))
        after = (x + primal * dx) @ (r + dual * dr) + (s + primal * ds) @ (y + dual * dy)
        centre = (after / apart) ** 3 * apart / (len(x) + len(s))
        dx, dr, ds, dy, dz = newton.step(centre - x * r - dx * dr, centre - s * y - ds * dy)
        primal, dual = (
            _TO_THE_EDGE * min(each) for each in ((_room(x, dx), _room(s, ds)), (_room(r, dr), _room(y, dy)))
        )
        x, s, z, r, y = x + primal * dx, s + primal * ds, z + primal * dz, r + dual * dr, y + dual * dy
    return Iterate(x / np.add.reduceat(x, starts)[requests], y / y.sum())


class _Newton:
    """The equations for a step. Taking each request's mean off its columns removes the rows that sum its amounts."""

    def __init__(
        self, columns: Floats, requests: Ints, starts: Ints, x: Floats, r: Floats, s: Floats, y: Floats
    ) -> None:
        self._requests, self._starts, self._r, self._s, self._y, self._d = requests, starts, r, s, y, x / r
        self._totals = np.add.reduceat(self._d, starts)
        means = csr_array((self._d / self._totals[requests], np.arange(len(x)), np.append(starts, len(x)))) @ columns
        self._centred = columns - means[requests]
        scaled = self._centred * np.sqrt(self._d)[:, None]
        normal = scaled.T @ scaled
        normal[np.diag_indices_from(normal)] += s / y
        # Not SciPy's Cholesky: its BLAS has threads of its own, which would fight those that made the product.
        self._factors = np.linalg.cholesky(normal).T, False
        self._for_z = cho_solve(self._factors, np.ones(len(y)), check_finite=False)

    def step(self, xr: Floats, sy: Floats) -> tuple[Floats, Floats, Floats, Floats, float]:
        """The changes of x, r, s, y and z that change the products x r and s y by these amounts, to first order."""
        pushed = xr / self._r
        dy = cho_solve(self._factors, sy / self._y + pushed @ self._centred, check_finite=False)
        dz = float(dy.sum() / self._for_z.sum())
        dy -= dz * self._for_z
        dr = self._centred @ dy + (np.add.reduceat(pushed, self._starts) / self._totals)[self._requests]
        return pushed - self._d * dr, dr, (sy - self._s * dy) / self._y, dy, dz


def _room(values: Floats, change: Floats) -> float:
    """The share of a change, at most all, that keeps positive values from turning negative."""
    return 1 / max(1.0, float((-change / values).max()))
