"""The unit of lengths: chosen by the user, stated in a header, or written in a cell."""

from collections.abc import Sequence

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import numbers
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import LENGTHS, UNITS
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, InputError


def chosen_unit(options: ReadOptions) -> str | None:
    if options.unit is not None and vocabulary.UNIT_NAMES.get(options.unit.lower()) not in UNITS:
        raise InputError(f"--unit must be one of {', '.join(UNITS)}, not {options.unit!r}")
    return vocabulary.UNIT_NAMES[options.unit.lower()] if options.unit else None


def header_unit(table: Table, columns: Sequence[int]) -> str | None:
    """The first unit that any of the columns states."""
    units = (vocabulary.name_and_unit(table.header[column])[1] for column in columns if column < len(table.header))
    return next((unit for unit in units if unit in UNITS), None)


def lengths_m(cells: Sequence[str], decimal: str, unit: str | None) -> Floats:
    """A unit within a cell overrules that of the column."""
    factor = LENGTHS.get(unit or "m", 1.0)
    units = {word: LENGTHS[name] / factor for word, name in vocabulary.UNIT_NAMES.items() if name in LENGTHS}
    with np.errstate(over="ignore"):
        return numbers(cells, decimal, units) * factor
