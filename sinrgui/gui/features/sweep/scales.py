"""What the axes of a sweep's plot are called, and where values and ticks lie on them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from sinrgui.experiments import Plan
from sinrgui.generators import KINDS
from sinrgui.gui.canvas.charts.axis import Axis, Span
from sinrgui.model.units import number_text, to_db

_NAMES = {
    "alpha": ("Path-loss exponent α", ""),
    "beta": ("Threshold β", ""),
    "noise_mw": ("Noise", "mW"),
    "max_power_mw": ("Power limit", "mW"),
    "reference_loss_db": ("Loss at 1 m", "dB"),
    "channels": ("Channels", ""),
    "time_limit": ("Time limit", "s"),
}
_IN_DB = {"beta": "dB", "noise_mw": "dBm", "max_power_mw": "dBm"}
_MOST_OWN_TICKS = 12
Tick = tuple[float, str]


def name_and_unit(parameter: str, generator: str | None) -> tuple[str, str]:
    own = {each.name: (each.label, each.unit) for each in KINDS[generator].parameters} if generator else {}
    return (own | _NAMES)[parameter]


def padded(values: Sequence[float], share: float) -> Span:
    low, high = min(values), max(values)
    room = share * (high - low) or max(1.0, abs(high) * share)
    return low - room, high + room


def round_ticks(axis: Axis, apart: float, *, whole: bool = False) -> list[Tick]:
    low, high = axis.span
    unit = 10.0 ** (math.floor(math.log10(high - low)) - 2)
    unit = max(1.0, unit) if whole else unit
    span = low / unit, high / unit
    return [(tick * unit, number_text(tick * unit, 6)) for tick in Axis(span, axis.start, axis.end, span).ticks(apart)]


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
        self.title = "Solver"
        if plan.parameter is None:
            self.span: Span = -0.5, len(plan.solvers) - 0.5
            return
        name, unit = name_and_unit(plan.parameter, plan.generator)
        self._logarithmic = _geometric(self._settings) or (unit == "mW" and self._settings[0] > 0)
        self._in_db = self._logarithmic and plan.parameter in _IN_DB
        unit = _IN_DB[plan.parameter] if self._in_db else unit
        remarks = ", ".join(filter(None, (unit, "logarithmic" if self._logarithmic and not self._in_db else "")))
        self.title = f"{name} ({remarks})" if remarks else name
        self.span = padded([self.place("", self._settings[end]) for end in (0, -1)], 0.04)

    def place(self, solver: str, setting: float | None) -> float:
        if setting is None:
            return self._plan.solvers.index(solver)
        return to_db(setting) if self._logarithmic else setting

    def ticks(self, axis: Axis) -> list[Tick]:
        if not self._settings:
            return list(enumerate(self._plan.solvers))
        if len(self._settings) > _MOST_OWN_TICKS and (self._in_db or not self._logarithmic):
            return round_ticks(axis, 70, whole=not self._in_db and all(each.is_integer() for each in self._settings))
        places = [self.place("", setting) for setting in self._settings]
        shown = places if self._in_db else self._settings
        return [
            (place, number_text(round(value, 9) if self._in_db else value, 4))
            for place, value in zip(places, shown, strict=True)
        ]
