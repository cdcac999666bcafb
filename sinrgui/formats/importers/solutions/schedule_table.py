"""Anyone's solution as a table of link, slot, channel and, if known, power, rate and share of time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from sinrgui.formats.importers.numbers import BLANKS, numbers
from sinrgui.formats.importers.solutions.missing_powers import complete_powers
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.importers.tables.table_detection import read_table, sheet_table
from sinrgui.formats.importers.tables.workbook import Workbook
from sinrgui.formats.importers.vocabulary import ENDS, has_ends, name_and_unit, named_roles
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.native.solution_file import LAST_SLOT
from sinrgui.model import PROBLEMS, Floats, Instance, Ints, Monitor, Options, Solution, Transmissions, verify
from sinrgui.model.arrays import groups
from sinrgui.model.problems import Problem, link_problem, packet_problem

_SPELLINGS = {
    "link": ("link", "linkid", "linkname", "id", "edge"),
    "packet": ("packet", "packetid"),
    "slot": ("slot", "timeslot", "slotoffset", "time", "t", "ts", "round"),
    "channel": ("channel", "channeloffset", "chan", "ch"),
    "power": ("power", "txpower", "transmitpower", "p"),
    "reverse_power": ("reversepower",),
    "rate": ("mbps", "mbs", "mbits", "ratembps", "ratembs", "ratembits", "datarate", "dataratembps"),
    "share": ("share", "timeshare"),
}
_ORDER = ("link", "slot", "channel", "power")
_WATTS_DB = {"mw": 0.0, "w": 30.0}


def read(source: Source, instance: Instance, monitor: Monitor, problem: str | None, channels: int | None) -> Solution:
    """Not yet verified. What the table does not say is inferred, with a note."""
    if source.is_zip:
        book = Workbook(source, monitor)
        sheet = "schedule" if "schedule" in book.sheets else book.sheets[0]
        table = sheet_table(book, sheet, ReadOptions(), _is_header)
    else:
        table = read_table(source, ReadOptions(), monitor, is_header=_is_header)
    rows = _Rows(table)
    packets = "packet" in rows.cells
    if problem is not None and packets != PROBLEMS[problem].moves_packets:
        raise table.error(f"it lists {'packets' if packets else 'links'}, so it cannot solve {problem}")
    duplex = "reverse_power" in rows.cells
    sent = Transmissions(
        *(_hops(rows, instance) if packets else _links(rows, instance)),
        slot=rows.counts("slot"),
        channel=rows.counts("channel"),
        power_dbm=rows.levels_dbm("power"),
        reverse_power_dbm=rows.levels_dbm("reverse_power") if duplex else None,
    )
    if problem is None:
        problem = _likely_problem(instance, sent, rows).name
        table.notes.append(f"A table does not name its problem, so this one is judged as {problem}.")
    used = int(sent.channel.max(initial=1))
    options = Options(problem=problem, solver="unknown", channels=used if channels is None else channels, duplex=duplex)
    solution = Solution(instance, options, sent, left_out="is not in the file", source="file")
    if options.goal.has_rates:
        solution = _with_rates(solution, rows, monitor)
    if unused := [
        role for role in ("rate", "share")[options.goal.has_rates + options.goal.has_shares :] if role in rows.cells
    ]:
        table.notes.append(f"The {' and the '.join(unused)} play{'s' * (len(unused) == 1)} no part in {problem}.")
    sent, notes = complete_powers(solution, monitor)
    return solution.replace(transmissions=sent, notes=(*table.notes, *notes))


def _with_rates(solution: Solution, rows: "_Rows", monitor: Monitor) -> Solution:
    """Without rates, each link gets the best that the table's powers support. Without shares, slots are equal."""
    sent, table = solution.transmissions, rows.table
    if "rate" in rows.cells:
        mbps = rows.amounts("rate")
    elif np.isnan(sent.power_dbm).any():
        raise table.error(f"{solution.problem} needs the column mbps, or a power in every row")
    else:
        verdict, curve = verify(solution.instance, solution, monitor=monitor), solution.instance.radio.rate_curve
        sinr_db = (
            verdict.sinr_db if verdict.reverse_sinr_db is None else np.minimum(verdict.sinr_db, verdict.reverse_sinr_db)
        )
        mbps = np.maximum(curve.best_mbps(sinr_db), curve.mbps.min(initial=np.inf) if len(curve.mbps) else 0)
        table.notes.append("The table gives no rates, so each link has the best that its SINR supports.")
    solution = solution.replace(transmissions=sent.replace(mbps=mbps))
    if not solution.goal.has_shares:
        return solution
    if "share" not in rows.cells:
        table.notes.append("The table gives no shares of time, so all slots are equally long.")
        return solution.replace(shares=np.full(solution.slots, 1 / max(1, solution.slots)))
    given, shares = rows.amounts("share"), np.zeros(solution.slots)
    shares[sent.slot[::-1] - 1] = given[::-1]
    rows.refuse("share", np.flatnonzero(shares[sent.slot - 1] != given), "the same in all rows of a slot")
    return solution.replace(shares=shares)


def _role(header: str) -> tuple[str, str] | None:
    """A header's role, and the unit that follows its name: "Power (mW)" gives "power" and "mw"."""
    letters = "".join(filter(str.isalnum, header.casefold()))
    for role, words in _SPELLINGS.items():
        for unit in ("", "dbm", *_WATTS_DB) if role.endswith("power") else ("",):
            if letters in (word + joint + unit for word in words for joint in ("", "in")):
                return role, unit
    return None


def _is_header(cells: list[str]) -> bool:
    roles = {found[0] for cell in cells[:200] if len(cell) > 1 and (found := _role(cell))}
    return len(roles) >= 2 or (bool(roles) and has_ends(named_roles(cells[:200])))


class _Rows:
    """The columns that have a role, without the rows in which all of them are empty."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.units: dict[str, str] = {}
        roles = self._roles()
        lines, columns = table.columns(list(roles.values()))
        kept = [row for row, cells in enumerate(zip(*columns, strict=True)) if any(cells)]
        self.lines = [lines[row] for row in kept]
        self.cells = {role: [column[row] for row in kept] for role, column in zip(roles, columns, strict=True)}

    def _roles(self) -> dict[str, int]:
        table = self.table
        if not table.header:
            if not 2 <= table.width <= len(_ORDER):
                raise table.error(f"without a header, the columns must be {', '.join(_ORDER)}, or the first of these")
            table.notes.append(f"There is no header, so the columns were taken as {', '.join(_ORDER[: table.width])}.")
            return {role: column for column, role in enumerate(_ORDER[: table.width])}
        roles = {role: column for role, column in named_roles(table.header).items() if role in ENDS}
        # "id" may number the rows, so it counts only where nothing else names the link.
        for column, header in sorted(enumerate(table.header), key=lambda pair: name_and_unit(pair[1])[0] == "id"):
            if (found := _role(header)) and found[0] not in roles:
                roles[found[0]], self.units[found[0]] = column, found[1]
        if not roles.keys() & {"slot", "channel"} or not (roles.keys() & {"link", "packet"} or has_ends(roles)):
            raise table.error("a solution needs the columns link (or sender and receiver), and slot or channel")
        if unused := [name for at, name in enumerate(table.header) if at not in roles.values() and _is_news(name)]:
            table.notes.append(f"Columns that were ignored: {', '.join(unused)[:200]}.")
        return roles

    def indices(self, role: str, index: Mapping[str, int], kind: str) -> Ints:
        found = []
        # Reading trims a cell, so an id with spaces round it is also known without them.
        index = {name.strip(): at for name, at in index.items()} | dict(index)
        for line, cell, name in zip(self.lines, self.cells[role], names(self.cells[role]), strict=True):
            found.append(index.get(name, index.get(cell, -1)))
            if found[-1] < 0:
                raise self.table.error(f"the instance has no {kind} {name!r:.40}", line)
        return np.array(found, np.intp)

    def _numbers(self, role: str, units: Mapping[str, float] | None = None) -> Floats:
        return numbers(self.cells[role], self.table.decimal_for(self._numeric_cells()), units)

    def _numeric_cells(self) -> Iterator[str]:
        return (
            cell
            for role in ("power", "reverse_power", "slot", "channel", "rate", "share")
            for cell in self.cells.get(role, ())
        )

    def refuse(self, role: str, wrong: Ints, wanted: str) -> None:
        for row in wrong[:1].tolist():
            cause = f"the {role.replace('_', ' ')} must be {wanted}, not {self.cells[role][row]!r:.40}"
            raise self.table.error(cause, self.lines[row])

    def counts(self, role: str) -> Ints:
        """Slots or channels; 1 if there is no such column."""
        if role not in self.cells:
            return np.ones(len(self.lines), np.intp)
        values = self._numbers(role)
        whole = (values >= 0) & (values < LAST_SLOT) & (values == values.round())
        self.refuse(role, np.flatnonzero(~whole), f"a whole number below {LAST_SLOT:,}")
        if not values.all():
            self.table.notes.append(f"The table counts {role}s from 0. Here they count from 1, so each is one higher.")
            values += 1
        return values.astype(np.intp)

    def amounts(self, role: str) -> Floats:
        values = self._numbers(role)
        self.refuse(role, np.flatnonzero(~np.isfinite(values)), "a number")
        return values

    def levels_dbm(self, role: str) -> Floats:
        """Powers; NaN where none is given."""
        if role not in self.cells:
            return np.full(len(self.lines), np.nan)
        unit = self.units.get(role, "")
        values = self._numbers(role, {unit or "dbm": 1.0})
        blank = np.array([cell.lower() in BLANKS for cell in self.cells[role]], bool)
        self.refuse(role, np.flatnonzero(np.isnan(values) & ~blank), "a number, in the unit of its column")
        if not unit and not blank.all():
            self.table.notes.append("Powers were taken to be in dBm. For milliwatts, name the column power_mw.")
        if unit not in _WATTS_DB:
            return values
        self.refuse(role, np.flatnonzero(values <= 0), "more than 0")
        levels: Floats = 10 * np.log10(values) + _WATTS_DB[unit]
        return levels


def _is_news(header: str) -> bool:
    """What our own tables say of SINRs and violations is worked out afresh."""
    return header not in ("", "sinr_db", "violation")


def _hops(rows: _Rows, instance: Instance) -> tuple[Ints, Ints, Ints]:
    packets = rows.indices("packet", instance.packet_index, "packet")
    if "link" not in rows.cells and not has_ends(rows.cells):
        raise rows.table.error("the hops of packets need the columns sender and receiver, or link")
    return packets, *(_ends(rows, instance) or _links(rows, instance)[1:])


def _ends(rows: _Rows, instance: Instance) -> tuple[Ints, Ints] | None:
    if not has_ends(rows.cells):
        return None
    return rows.indices("sender", instance.node_index, "node"), rows.indices("receiver", instance.node_index, "node")


def _links(rows: _Rows, instance: Instance) -> tuple[Ints, Ints, Ints]:
    ends = _ends(rows, instance)
    if ends and "link" not in rows.cells:
        return _links_between(rows, instance, *ends), *ends
    links = rows.indices("link", instance.link_index, "link")
    return links, *(ends or (instance.senders[links], instance.receivers[links]))


def _links_between(rows: _Rows, instance: Instance, senders: Ints, receivers: Ints) -> Ints:
    """Repeated links are taken in turn."""
    waiting = defaultdict(list)
    for link, ends in enumerate(zip(instance.senders.tolist(), instance.receivers.tolist(), strict=True)):
        waiting[ends].append(link)
    found = []
    for line, sender, receiver in zip(rows.lines, senders.tolist(), receivers.tolist(), strict=True):
        links = waiting[sender, receiver]
        if not links:
            ids = instance.node_ids
            raise rows.table.error(f"the instance has no link from {ids[sender]!r} to {ids[receiver]!r}", line)
        found.append(links.pop(0) if len(links) > 1 else links[0])
    return np.array(found, np.intp)


def _likely_problem(instance: Instance, sent: Transmissions, rows: _Rows) -> Problem:
    if "packet" not in rows.cells:
        rates = "rate" in rows.cells
        several = sent.slot.max(initial=0) > 1 or (rates and "share" in rows.cells)
        return link_problem(one_slot=not several, rates=rates)
    for hops in groups(sent.item):
        path = instance.packets[sent.item[hops[0]]].path
        if not {*zip(sent.sender[hops].tolist(), sent.receiver[hops].tolist(), strict=True)} <= {*pairwise(path)}:
            return packet_problem(chooses_paths=True)
    return packet_problem(chooses_paths=False)
