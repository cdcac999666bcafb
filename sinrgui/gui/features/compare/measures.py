"""The figures by which solutions are compared."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Solution
from sinrgui.model.units import db_text, seconds_text, to_db, value_text

_LEAST_SPAN_DB = 10  # so that nearly equal levels look nearly equal


@dataclass(frozen=True)
class Measure:
    """`of` takes a solution and the best proven bound, and gives NaN where there is no such figure."""

    title: str
    column: str
    tip: str
    of: Callable[[Solution, float | None], float]
    write: Callable[[float], str]
    in_db: bool = False

    def text(self, figure: float) -> str:
        return "–" if math.isnan(figure) else self.write(figure)

    def shares(self, figures: Mapping[str, float]) -> dict[str, float]:
        """The length of each bar, from 0 to 1. A level in dB has no zero, so its bars start below the lowest."""
        finite = [figure for figure in figures.values() if math.isfinite(figure)] or [0.0]
        high = max(finite)
        low = high - 1.1 * max(high - min(finite), _LEAST_SPAN_DB) if self.in_db else 0
        known = {name: figure for name, figure in figures.items() if not math.isnan(figure)}
        return {name: min(1, max(0, (figure - low) / (high - low or 1))) for name, figure in known.items()}


def _gap(solution: Solution, bound: float | None) -> float:
    if bound is None or not solution.valid:
        return math.nan
    value = solution.value
    return 0 if solution.goal.meets(value, bound) else abs(bound - value) / max(bound, value)


def _value_text(value: float) -> str:
    return value_text(float(f"{value:.5g}") if value < 1e4 else value)


def _gap_text(gap: float) -> str:
    return "optimal" if not gap else "< 1%" if gap < 0.01 else f"{gap:.0%}"


def _total_power_dbm(solution: Solution, _: float | None) -> float:
    levels = solution.powers_dbm
    highest = float(levels.max(initial=-np.inf))
    if not math.isfinite(highest):
        return math.nan
    return highest + to_db(float((10 ** ((levels - highest) / 10)).sum()))  # the milliwatts may overflow


def _margin_db(solution: Solution, _: float | None) -> float:
    return solution.verdict.margin_db if solution.verdict is not None and len(solution.transmissions) else math.nan


VALUE = Measure("Value", "value", "What the goal counts", lambda solution, _: solution.value, _value_text)
GAP = Measure("Gap", "gap", "How far the value is from the best bound that any of the solvers proved", _gap, _gap_text)
DETAILS = (
    GAP,
    Measure(
        "Power",
        "total_power_dbm",
        "The total power of all transmissions",
        _total_power_dbm,
        lambda level: db_text(level, "dBm"),
        in_db=True,
    ),
    Measure(
        "Margin",
        "margin_db",
        "The smallest margin of any SINR over β, or over what its rate needs",
        _margin_db,
        db_text,
        in_db=True,
    ),
    Measure("Time", "seconds", "The time of solving and verifying", lambda solution, _: solution.seconds, seconds_text),
)
MEASURES = (VALUE, *DETAILS)
