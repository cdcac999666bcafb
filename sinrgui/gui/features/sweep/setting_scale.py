"""What the horizontal axis of a sweep's plot is called, and where the settings lie on it."""

import math
from collections.abc import Sequence
from itertools import pairwise

from sinrgui.experiments import Plan
from sinrgui.experiments.swept_parameters import find_swept
from sinrgui.model.units import number_text, to_db

_MOST_OWN_TICKS = 12
_LEAST_GAP = 0.075  # between two labels, as a share of the axis


def _geometric(settings: Sequence[float]) -> bool:
    """Whether rising values lie more evenly on a logarithmic axis, and far enough apart for that to matter."""

    def widest_gap(values: Sequence[float]) -> float:
        return max(b - a for a, b in pairwise(values)) / (values[-1] - values[0])

    if settings[0] <= 0 or settings[-1] < 8 * settings[0]:
        return False
    return widest_gap([math.log(each) for each in settings]) < widest_gap(settings)


class SettingScale:
    """The horizontal axis: the parameter, or if none is varied, the solvers side by side."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._settings = plan, sorted(plan.settings)
        self._logarithmic = self._in_db = False
        self.title, self.whole = "Solver", False
        if plan.parameter is None:
            self.span = -0.5, len(plan.solvers) - 0.5
            return
        swept = find_swept(plan.parameter, plan.generator)
        name, unit = swept.caption, swept.unit
        self._logarithmic = _geometric(self._settings) or (unit == "mW" and self._settings[0] > 0)
        self._in_db = self._logarithmic and bool(swept.level_unit)
        unit = swept.level_unit if self._in_db else unit
        remarks = ", ".join(filter(None, (unit, "logarithmic" if self._logarithmic and not self._in_db else "")))
        self.title = f"{name} ({remarks})" if remarks else name
        self.whole = not self._logarithmic and all(each.is_integer() for each in self._settings)
        low, high = (self.place("", self._settings[end]) for end in (0, -1))
        room = 0.04 * (high - low) or max(1.0, 0.04 * abs(high))
        self.span = low - room, high + room

    def place(self, solver: str, setting: float | None) -> float:
        if setting is None:
            return self._plan.solvers.index(solver)
        return to_db(setting) if self._logarithmic else setting

    def ticks(self) -> list[tuple[float, str]] | None:
        """The settings themselves, as far as they have room. None where round numbers serve better."""
        if not self._settings:
            return list(enumerate(self._plan.solvers))
        if len(self._settings) > _MOST_OWN_TICKS and (self._in_db or not self._logarithmic):
            return None
        ticks: list[tuple[float, str]] = []
        for setting in self._settings:
            place = self.place("", setting)
            if not ticks or place - ticks[-1][0] >= _LEAST_GAP * (self.span[1] - self.span[0]):
                ticks.append((place, number_text(round(place, 9) if self._in_db else setting, 4)))
        return ticks
