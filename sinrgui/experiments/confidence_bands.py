"""Means with confidence bands."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean, stdev

from sinrgui.experiments.results_csv import Row
from sinrgui.model import InputError

MEASURES = ("value", "bound", "margin_db", "seconds")


@dataclass(frozen=True)
class Band:
    """One solver at one setting. `low` and `high` are NaN for a single row, which tells nothing of the spread."""

    solver: str
    setting: float | None
    mean: float
    low: float
    high: float
    rows: tuple[Row, ...]


def mean_bands(rows: Iterable[Row], measure: str = "value", confidence: float = 0.95) -> list[Band]:
    """Student's interval for the mean over seeds and files, by solver and then by setting. Only valid runs count."""
    if measure not in MEASURES:
        raise InputError(f"the measure must be one of {', '.join(MEASURES)}, not {measure!r:.40}")
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, not {confidence}")
    groups: dict[tuple[str, float | None], list[Row]] = defaultdict(list)
    for row in rows:
        if row.status == "ok" and getattr(row, measure) is not None and math.isfinite(getattr(row, measure)):
            groups[row.solver, row.setting].append(row)
    bands = []
    for solver, setting in sorted(groups, key=lambda key: (key[0], key[1] or 0)):
        group = tuple(groups[solver, setting])
        values = [getattr(row, measure) for row in group]
        mean, reach = fmean(values), _half_width(values, confidence)
        bands.append(Band(solver, setting, mean, mean - reach, mean + reach, group))
    return bands


def _half_width(values: list[float], confidence: float) -> float:
    if len(values) < 2:
        return math.nan
    from scipy.special import stdtrit

    return float(stdtrit(len(values) - 1, (1 + confidence) / 2)) * stdev(values) / math.sqrt(len(values))
