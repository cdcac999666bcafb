"""The fields for a seed and a time limit."""

from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import tip
from sinrgui.model import InputError, Options
from sinrgui.model.units import number_text, parse_number


def parse_seed(text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 30:
        raise InputError(f"{text!r} is not a whole number from 0 up")
    return int(text)


def _parse_seconds(text: str) -> float:
    seconds = parse_number(text.strip().removesuffix("s"))
    Options(time_limit=seconds)
    return seconds


def time_limit_field() -> NumberField:
    field = NumberField("Time limit", _parse_seconds, lambda value: f"{number_text(value)} s", empty="default")
    field.setToolTip(tip("By default, search does a fixed amount of work and exact stops after 60 s"))
    return field
