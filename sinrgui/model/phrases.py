"""Lists and sentences, as every message builds them. Numbers are in `units`."""

from collections.abc import Iterable, Sequence
from itertools import islice

from sinrgui.model.arrays import Ints
from sinrgui.model.units import counted


def listed(names: Sequence[str], most: int = 5) -> str:
    """'a', 'a and b', or 'a, b, c, d, e and 7 more'."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def first_few(names: Iterable[str], most: int = 3, longest: int = 40) -> str:
    """'a, b, c, …'. It looks at no more names than that takes, and cuts each to the `longest`."""
    first = [name[:longest] for name in islice(names, most + 1)]
    return ", ".join([*first[:most], "…"] if len(first) > most else first)


def some_nodes(ids: Sequence[str], nodes: Ints, most: int = 3) -> str:
    """'7 nodes (a, b, c, …)'."""
    return f"{counted(len(nodes), 'node')} ({first_few((ids[node] for node in nodes), most)})"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves names and units as they are."""
    return text[:1].upper() + text[1:]


def as_sentence(text: str) -> str:
    return f"{capitalised(text).rstrip('.')}."
