"""What a sweep can vary, and lists of values as people type them."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from sinrgui.generators import Parameter, find_kind
from sinrgui.model import InputError
from sinrgui.model.limits import Limit
from sinrgui.model.units import parse_db, parse_number, parse_power_mw, parse_ratio

Parse = Callable[[str], float]

RUNS = Limit(100_000, "runs in a sweep")
OF_RADIO: Mapping[str, Parse] = {
    "alpha": parse_number,
    "beta": parse_ratio,
    "noise_mw": parse_power_mw,
    "max_power_mw": parse_power_mw,
    "reference_loss_db": parse_db,
}
OF_OPTIONS: Mapping[str, Parse] = {"channels": parse_number, "time_limit": parse_number}


def sweepable(generator: str | None) -> Mapping[str, Parse]:
    """The parameters that can be varied, with a generator or without, and the parser of each."""
    own = find_kind(generator).parameters if generator is not None else ()
    return {**{each.name: _parser(each) for each in own if each.type in (int, float)}, **OF_RADIO, **OF_OPTIONS}


def _parser(parameter: Parameter) -> Parse:
    return lambda text: float(parameter.checked(text))


def find_parser(parameter: str, generator: str | None) -> Parse:
    parsers = sweepable(generator)
    if parameter not in parsers:
        raise InputError(f"{parameter!r:.40} cannot be varied; choose from {', '.join(parsers)}")
    return parsers[parameter]


def parse_settings(text: str, parameter: str, generator: str | None = None) -> tuple[float, ...]:
    """Values between commas, such as `0dB,3dB,10dB`. `FIRST:LAST[:STEP]` stands for a range of plain numbers."""
    parse = find_parser(parameter, generator)
    settings: list[float] = []
    for part in text.split(","):
        settings += _stepped(part) if ":" in part else [parse(part)]
    return tuple(dict.fromkeys(settings))


def _stepped(text: str) -> list[float]:
    # In decimal arithmetic, 0.1:0.3:0.1 ends on 0.3.
    first, last, *steps = (Decimal(repr(parse_number(part))) for part in text.split(":"))
    step = steps[0] if steps else Decimal(1)
    if len(steps) > 1 or step <= 0 or last < first:
        raise InputError(f"{text!r:.40} is not a rising range such as 10:100:10")
    count = int((last - first) / step) + 1
    RUNS.check(count)
    return [float(first + i * step) for i in range(count)]
