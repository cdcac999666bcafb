"""Columns that hold an attribute of nodes or links. Each attribute of the model is a role."""

import re
import shlex

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import BLANKS, number
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.tables.table import Table
from sinrgui.model import Floats, InputError
from sinrgui.model.attributes import OF, Attribute, Owner

_POWERS = {"dbm": "dBm", "mw": "mW", "w": "W", "uw": "uW", "nw": "nW", "pw": "pW"}
#: For each unit that is stored, the units that a header may state, as they are typed.
_UNITS = {"mW": _POWERS, "dBm": _POWERS, "dBi": {"dbi": "dBi", "db": "dB"}, "dB": {"db": "dB"}, "": {"db": "dB"}}


def _naming(table: Table, attribute: Attribute, prefix: str) -> list[tuple[int, bool]]:
    """The columns with an attribute's name, and whether each states enough of a unit to be read unasked."""
    stem, units = vocabulary.name_and_unit(attribute.name)[0], _UNITS.get(attribute.quantity.unit, {})
    spellings = f"{stem}(?:gain|floor)?|{stem.replace('power', '(?:tx|transmit)power').replace('antenna', 'antgain')}"
    found = []
    for column, header in enumerate(table.header[:200]):
        name, unit = vocabulary.name_and_unit(header.rpartition(".")[2] if table.typed else header)
        rest, count = re.subn(spellings + "|gain|^$" * (unit == "dbi" and unit in units), "", name, count=1)
        if count and (f"{vocabulary.end_named(rest)}_" == prefix if prefix else not rest):
            found.append((column, not attribute.on_request and (unit in units or not attribute.quantity.unit)))
    return found


def attribute_roles(table: Table, owner: Owner, prefix: str = "") -> dict[str, int]:
    """`prefix` names an end of a link, such as "sender_"."""
    return {
        prefix + name: column
        for name, each in OF[owner].items()
        for column, sure in _naming(table, each, prefix)[::-1]
        if sure
    }


def offers(table: Table, owner: Owner, roles: dict[str, int], prefix: str = "") -> list[str]:
    """A note for each column that has an attribute's name, and may mean anything."""
    shared = OF["node"] if table.typed and owner == "link" else ()  # in a graph, the plain name is the nodes'
    called = {name: "link_" * (name in shared) + prefix + name for name in OF[owner]}
    return [
        f"“{table.header[column]}” may mean anything, so it was not read. "
        f"To read it, set --column {shlex.quote(f'{called[name]}={table.header[column]}')}."
        for name, attribute in OF[owner].items()
        for column, _ in _naming(table, attribute, prefix)[:1]
        if prefix + name not in roles and column not in roles.values()
    ]


def read_attributes(
    table: Table, owner: Owner, roles: dict[str, int], cells: dict[str, list[str]], prefix: str = ""
) -> dict[str, Floats]:
    """A value for each row, or NaN for the default."""
    found = {}
    for name in (name for name in OF[owner] if prefix + name in cells):
        attribute, header = OF[owner][name], table.name_of(roles[prefix + name])
        unit = _UNITS.get(attribute.quantity.unit, {}).get(vocabulary.name_and_unit(header)[1] or "", "")
        values, wrong = {}, []
        for cell in dict.fromkeys(cells[prefix + name]):
            table.monitor.check()
            try:
                values[cell] = None if cell.lower() in BLANKS else attribute.parse(_with_unit(cell, table, unit))
            except InputError as error:
                wrong.append(error.cause)
        count = sum(cell not in values for cell in cells[prefix + name]) if wrong else 0
        table.notes += [f"{note[:-1]}: {wrong[0][:120]}." for note in left_out(count, "value", f"of “{header}”")]
        found[name] = np.array([values.get(cell) for cell in cells[prefix + name]], float)
    return found


def _with_unit(cell: str, table: Table, unit: str) -> str:
    value = number(cell, table.decimal or ("," if "," in cell and "." not in cell else "."))
    return cell if np.isnan(value) else f"{repr(value).removesuffix('.0')}{unit}"
