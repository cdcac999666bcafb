"""What exports say of nodes, links and the radio, whatever the format."""

import math
from collections.abc import Iterator, Sequence

from sinrgui.formats.spreadsheets import Cell
from sinrgui.model import Instance, Radio, attributes
from sinrgui.model.quantities import COUNT, SWITCH

#: Values by the name of their column, with None where there is none.
Columns = dict[str, Sequence[Cell]]


def attribute_columns(instance: Instance, owner: attributes.Owner) -> Columns:
    """The attributes in use, under their names in a .sinr file."""
    columns: Columns = {}
    for name, values in getattr(instance, f"{owner}_attributes").items():
        kind = {SWITCH: bool, COUNT: int}.get(attributes.OF[owner][name].quantity, float)
        columns[name] = [None if math.isnan(value) else kind(value) for value in values.tolist()]
    return columns


def radio_rows(radio: Radio) -> Iterator[Sequence[Cell]]:
    """Each field as it is stored, or as its option takes it if it is a list, and then in words."""
    yield "property", "value", "meaning"
    for name, each in attributes.RADIO.items():
        value = getattr(radio, name)
        stored = each.show(value) if isinstance(value, tuple) else value
        yield name, stored, f"{each.caption}: {each.show(value)}"
