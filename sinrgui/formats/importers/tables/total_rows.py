"""Whether a last row such as "Total" sums up the table, or is a node of that name."""

import math
import re
from collections.abc import Iterable

import numpy as np

from sinrgui.formats.importers.numbers import DECIMALS, is_number, number, numbers

_MEANS = ("average", "mean")
WORDS = frozenset({"total", "total:", "totals", "grand total", "sum", "summe", "gesamt", *_MEANS})
MOST_ROWS = 4  # each costs a pass over the table

_MOST_COLUMNS = 8


def sums_up(summary: list[str], above: Iterable[list[str]]) -> bool:
    """Whether the row has numbers, and each is what its name says: the sum or the mean of its column."""
    columns: dict[int, list[str]] = {at: [] for at, cell in enumerate(summary) if is_number(cell)}
    columns = dict(list(columns.items())[:_MOST_COLUMNS])
    for cells in above:
        for at, column in columns.items():
            column += cells[at : at + 1]
    mean = summary[0].lower() in _MEANS
    return bool(columns) and any(
        all(_fits(summary[at], column, mark, mean=mean) for at, column in columns.items()) for mark in DECIMALS.values()
    )


def _fits(cell: str, column: list[str], decimal: str, *, mean: bool) -> bool:
    stated, values = number(cell, decimal), numbers(column, decimal)
    values = values[np.abs(values) < 1e300]
    if not len(values):
        return stated == len(column)  # the total of names is their count
    # A spreadsheet adds up the true values, and saves all of them rounded as they are shown.
    digits = re.search(rf"[{decimal}](\d*)", cell)
    rounding = 0.5 * 10.0 ** -len(digits[1] if digits else "")
    if mean:
        return math.isclose(stated, values.mean(), abs_tol=rounding)
    return math.isclose(stated, values.sum(), abs_tol=rounding * math.sqrt(len(values) + 1))
