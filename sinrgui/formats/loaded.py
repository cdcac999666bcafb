"""What goes into a reader and what comes out of it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from sinrgui.model import InputError, Instance

NATIVE = "sinrgui instance"
MEASURES = ("distances", "gains", "losses", "rssi")
LINK_GAINS = "link-gains"
KINDS = ("nodes", "links", *MEASURES, LINK_GAINS)  # what a table may hold


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Answers to what a file leaves open. None means: tell from the file.

    `holds` is the command line's `--as`. `columns` maps a role, such as "x" or "sender", to a header or a column
    number counted from 1. `unit` is the unit of lengths. `transpose` says that a matrix has its senders in columns.
    """

    holds: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    unit: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    tx_power_dbm: float | None = None
    transpose: bool = False


@dataclass(frozen=True)
class Loaded:
    """An instance, with what had to be assumed or left out.

    `native` is true only for one plain `.sinr` file, which Save may overwrite. `suggested_links` is a link rule that
    the file hints at, such as "range:50". `formats` names the format of each file, such as "K7", "meshviewer" or
    "table". `own_radio` is false if no file named a radio, so that the instance has the default one.
    `stored` is what a `.sinr` holds under "solution", not yet looked at: see `read_stored_solution`.
    """

    instance: Instance
    notes: tuple[str, ...] = ()
    native: bool = False
    suggested_links: str | None = None
    formats: tuple[str, ...] = ()
    own_radio: bool = False
    stored: object = None


class Ambiguous(InputError):
    """A file that can be read in several ways. One of `choices`, as the ReadOptions field `option`, settles it."""

    def __init__(
        self, cause: str, option: str, choices: tuple[str, ...], *, file: str | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, file=file, place=place)
        self.option = option
        self.choices = choices


class IsSolution(InputError):
    """A solution, given where a network was expected."""

    def __init__(self, file: str | None = None) -> None:
        super().__init__("this is a solution, not a network: open the network that it solves", file=file)


@contextmanager
def naming(file: str | None = None, place: str | None = None) -> Iterator[None]:
    """Add the file and the place to an InputError that lacks them."""
    try:
        yield
    except InputError as error:
        error.file, error.place = error.file or file, error.place or place
        raise
