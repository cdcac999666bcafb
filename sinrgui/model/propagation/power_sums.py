"""The sum that most of the time goes into: Σ (reach / distance)^α over many points, at many others.

Points are given as an array with a row per axis, and their squared distances must fit a double.
"""

from collections.abc import Callable

import numpy as np

from sinrgui.model.arrays import Floats, Ints, blocks
from sinrgui.model.progress import Progress

SUM_ERROR = 1e-9  # no sum is further from the true one than this fraction
_PRODUCT_FROM = 8_000  # pairs from which a matrix product repays its setting up
_CLOSE = 1e-4  # squared distances below this, in units of the squared radius, would lose too many digits
_COLUMNS = 1_024

_Squares = Callable[[slice, slice], Floats]


def raised(values: Floats, exponent: float) -> Floats:
    """`values ** exponent`, in place, by multiplication where the exponent allows."""
    if exponent == 2:
        np.square(values, out=values)
    elif exponent == 1.5:
        values *= np.sqrt(values)
    elif exponent != 1:
        values **= exponent
    return values


def faded(squares: Floats, alpha: float) -> Floats:
    """1 / distance^α, in place. Square roots are faster than a logarithm and an exponential, and these than a power."""
    if alpha in (2, 3, 4):
        return raised(np.divide(1, squares, out=squares), alpha / 2)
    if alpha in (2.5, 3.5):
        root = np.sqrt(np.divide(1, squares, out=squares))
        if alpha == 3.5:
            squares *= root
        squares *= np.sqrt(root, out=root)
        return squares
    np.log(squares, out=squares)
    squares *= -alpha / 2
    return np.exp(squares, out=squares)


def squared_distances(first: Floats, second: Floats) -> Floats:
    total: Floats = first[0] - second[0]
    total *= total
    for one, other in zip(first[1:], second[1:], strict=True):
        step = one - other
        step *= step
        total += step
    return total


def summed_ratios(
    sources: Floats, reach: Floats, targets: Floats, alpha: float, skip: Ints | None, monitor: Progress | None
) -> Floats:
    """The sum at each target, leaving out the source at its position in `skip`."""
    total = np.zeros(targets.shape[1])
    with np.errstate(divide="ignore", over="ignore"):
        product = _by_product(sources, reach, targets, alpha) if len(reach) * len(total) >= _PRODUCT_FROM else None
        for start in range(0, len(reach), _COLUMNS):
            columns = slice(start, start + _COLUMNS)
            width = len(reach[columns])
            for rows in blocks(len(total), width // 2):  # with no temporaries, twice the pairs stay in cache
                if monitor:
                    monitor.check()
                if product:
                    squares = product[0](rows, columns)
                else:
                    squares = squared_distances(sources[:, None, columns], targets[:, rows, None])
                if skip is not None:
                    own = np.flatnonzero((skip[rows] >= start) & (skip[rows] < start + width))
                    squares[own, skip[rows][own] - start] = np.inf
                if product:
                    total[rows] += faded(squares, alpha) @ product[1][columns]
                else:
                    total[rows] += raised(np.divide(reach[columns] ** 2, squares, out=squares), alpha / 2).sum(axis=1)
    return total


def _by_product(sources: Floats, reach: Floats, targets: Floats, alpha: float) -> tuple[_Squares, Floats] | None:
    """Blocks of squared distances as |s|² − 2 s·t + |t|², and each source's reach^α, in units of the points' radius.

    A product is several times faster than differences, but errs by some 1e-15 of the squared radius. So close pairs
    are redone by differences. None if the powers of α might leave a double's range.
    """
    low = np.minimum(sources.min(axis=1), targets.min(axis=1))[:, None]
    high = np.maximum(sources.max(axis=1), targets.max(axis=1))[:, None]
    radius = float(np.linalg.norm(high - low)) / 2
    if not (alpha <= 12 and 1e-15 * radius < reach.min() and reach.max() < 1e15 * radius):
        return None
    near, far = (sources - (low + high) / 2) / radius, (targets - (low + high) / 2) / radius
    right = np.vstack([-2 * near, (near * near).sum(axis=0), np.ones(near.shape[1])])
    left = np.vstack([far, np.ones(far.shape[1]), (far * far).sum(axis=0)]).T.copy()

    def squares(rows: slice, columns: slice) -> Floats:
        block: Floats = left[rows] @ right[:, columns]
        close = np.flatnonzero(block < _CLOSE)
        if len(close) > block.size // 8:
            return squared_distances(sources[:, None, columns], targets[:, rows, None]) / radius**2
        if len(close):
            row, column = np.divmod(close, block.shape[1])
            pairs = sources.take(column + columns.start, axis=1), targets.take(row + rows.start, axis=1)
            block.ravel()[close] = squared_distances(*pairs) / radius**2
        return block

    return squares, raised((reach / radius) ** 2, alpha / 2)
