"""What one file says about a network, before files are joined."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sinrgui.model import Floats, Instance, Radio
from sinrgui.model.phrases import first_few
from sinrgui.model.units import counted


@dataclass(kw_only=True)
class Part:
    """Every reader makes one of these.

    `positions` has a row for each of `node_ids`, NaN where there is none: metres, or latitude, longitude and metres
    of height if `geographic`. `numbered` says that the file gave no ids, so they were made up. A matrix is in the
    order of `node_ids`, and `unheard_gain_db` stands in it for pairs that were not measured. A link's id may be
    empty; where `both_ways` is true, it becomes a link each way. `instance` is the document that a part came from.

    `unused` names the columns, keys, sheets and lines that were not read, and `heeded` the fields of ReadOptions that
    had a say. `unit_assumed` is true for x and y that nothing shows to be metres.
    """

    name: str = ""
    node_ids: Sequence[str] = ()
    positions: Floats | None = None
    geographic: bool = False
    numbered: bool = False
    senders: Sequence[str] = ()
    receivers: Sequence[str] = ()
    link_ids: Sequence[str] = ()
    both_ways: Sequence[bool] = ()
    distances: Floats | None = None
    gains_db: Floats | None = None
    unheard_gain_db: float | None = None
    node_attributes: Mapping[str, Floats] = field(default_factory=dict)
    link_attributes: Mapping[str, Floats] = field(default_factory=dict)
    title: str = ""
    suggested_links: str | None = None
    radio: Radio | None = None
    instance: Instance | None = None
    notes: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    heeded: set[str] = field(default_factory=set)
    unit_assumed: bool = False

    @property
    def matrix(self) -> Floats | None:
        return self.gains_db if self.distances is None else self.distances


def numbered_ids(count: int, prefix: str = "", first: int = 1) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, first + count)]


def left_out(count: int, noun: str, why: str, examples: Iterable[str] = ()) -> list[str]:
    """A note such as "2 links to absent nodes were left out (a, b).", or none if the count is 0."""
    names = first_few(examples)
    note = f"{counted(count, noun)} {why} {'was' if count == 1 else 'were'} left out".replace("  ", " ")
    return [f"{note} ({names})." if names else f"{note}."] if count else []


def not_used(names: Iterable[str], most: int = 60) -> list[str]:
    """The one note on all that a file has and that was not read, or none."""
    found = list(dict.fromkeys(names))
    more = f", and {len(found) - most:,} more" if len(found) > most else ""
    return [f"Not used: {', '.join(name[:80] for name in found[:most])}{more}."] if found else []
