"""A solution as a table, with one row for each transmission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from sinrgui.formats.exporters.columns import Columns, radio_rows
from sinrgui.formats.native.solution_file import item_noun
from sinrgui.formats.spreadsheets import Cell, csv_text, workbook
from sinrgui.model import Monitor, Solution, verified
from sinrgui.model.summary import summary


def as_csv(solution: Solution, monitor: Monitor) -> str:
    return csv_text(_rows(verified(solution, monitor)), monitor)


def as_xlsx(solution: Solution, monitor: Monitor) -> bytes:
    solution = verified(solution, monitor)
    about: list[Sequence[Cell]] = [("property", "value"), ("summary", summary(solution))]
    about += [(name, getattr(solution, name)) for name in ("problem", "solver", "channels", "seed", "value", "valid")]
    about += [("note", note) for note in solution.notes]
    unserved = [(item_noun(solution.options), "reason"), *solution.unserved.items()]
    radio = radio_rows(solution.instance.radio)
    return workbook({"schedule": _rows(solution), "unserved": unserved, "about": about, "radio": radio}, monitor)


def transmission_columns(solution: Solution) -> Columns:
    """Only an invalid solution has the last column, which says what is wrong with it."""
    sent, verdict, nodes = solution.transmissions, solution.verdict, solution.instance.node_ids
    assert verdict is not None
    columns: Columns = {
        "slot": sent.slot.tolist(),
        "channel": sent.channel.tolist(),
        item_noun(solution.options): [solution.item_ids[item] for item in sent.item.tolist()],
        "sender": [nodes[node] for node in sent.sender.tolist()],
        "receiver": [nodes[node] for node in sent.receiver.tolist()],
        "power_dbm": sent.power_dbm.tolist(),
        "sinr_db": verdict.sinr_db.tolist(),
    }
    if solution.duplex and sent.reverse_power_dbm is not None:
        columns["reverse_power_dbm"] = sent.reverse_power_dbm.tolist()
    if solution.goal.has_rates:
        columns["mbps"] = solution.mbps.tolist()
    if solution.goal.has_shares:
        columns["share"] = solution.airtime.tolist()
    wrong: dict[int | None, list[str]] = defaultdict(list)
    for violation in verdict.violations:
        wrong[violation.transmission].append(violation.message)
    if not verdict.ok:
        columns["violation"] = [". ".join(wrong.get(row, ())) or None for row in range(len(sent))]
    return columns


def general_violations(solution: Solution) -> list[str]:
    """Those of no one transmission."""
    assert solution.verdict is not None
    return [each.message for each in solution.verdict.violations if each.transmission is None]


def _rows(solution: Solution) -> Iterator[Sequence[Cell]]:
    """By slot and channel."""
    sent, columns = solution.transmissions, transmission_columns(solution)
    yield tuple(columns)
    for row in np.lexsort((sent.channel, sent.slot)).tolist():
        yield [column[row] for column in columns.values()]
    for message in general_violations(solution):
        yield [*[None] * (len(columns) - 1), message]
