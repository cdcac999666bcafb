"""What a sweep can vary, and lists of values as people type them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from sinrgui.generators import Parameter, find_kind
from sinrgui.model import InputError, attributes
from sinrgui.model.limits import Limit
from sinrgui.model.quantities import POWER, RATIO
from sinrgui.model.units import parse_number

RUNS = Limit(100_000, "runs in a sweep")


@dataclass(frozen=True)
class Swept:
    """A number that a sweep can vary. `level_unit` is its unit in decibels, if it is stored as a power or a ratio."""

    owner: Literal["generator", "radio", "options"]
    caption: str
    parse: Callable[[str], float]
    unit: str = ""
    level_unit: str = ""
    whole: bool = False


_OF_OPTIONS = {
    "channels": Swept("options", "Channels", parse_number, whole=True),
    "slots": Swept("options", "Slots", parse_number, whole=True),
    "time_limit": Swept("options", "Time limit", parse_number, "s"),
}


def _of_generator(parameter: Parameter) -> Swept:
    return Swept("generator", parameter.label, lambda text: float(parameter.checked(text)), parameter.unit)


def _of_radio(attribute: attributes.Attribute) -> Swept:
    quantity = attribute.quantity
    return Swept(
        "radio", attribute.caption, quantity.parse, quantity.unit, {POWER: "dBm", RATIO: "dB"}.get(quantity, "")
    )


def sweepable(generator: str | None) -> Mapping[str, Swept]:
    """The parameters that can be varied, with a generator or without."""
    own = find_kind(generator).parameters if generator is not None else ()
    radio = attributes.RADIO.values()
    return {
        **{each.name: _of_generator(each) for each in own if each.type in (int, float)},
        **{each.name: _of_radio(each) for each in radio if isinstance(each.default, float) or each.quantity is POWER},
        **_OF_OPTIONS,
    }


def find_swept(parameter: str, generator: str | None) -> Swept:
    known = sweepable(generator)
    if parameter not in known:
        raise InputError(f"{parameter!r:.40} cannot be varied; choose from {', '.join(known)}")
    return known[parameter]


def parse_settings(text: str, parameter: str, generator: str | None = None, bare_unit: str = "") -> tuple[float, ...]:
    """Values between commas, such as `0dB,3dB,10dB`. `FIRST:LAST[:STEP]` stands for a range of plain numbers.

    Plain numbers have the parameter's stored unit, unless `bare_unit` names another.
    """
    parse = find_swept(parameter, generator).parse
    settings: list[float] = []
    for part in text.split(","):
        if ":" in part:
            settings += [parse(f"{number!r} {bare_unit}") if bare_unit else number for number in _stepped(part)]
        else:
            settings.append(parse(f"{part} {bare_unit}" if bare_unit and part.strip()[-1:].isdigit() else part))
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
