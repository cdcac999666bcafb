"""A solution as a table, with one row for each transmission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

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
    return workbook({"schedule": _rows(solution), "unserved": unserved, "about": about}, monitor)


def _rows(solution: Solution) -> Iterator[Sequence[Cell]]:
    """By slot and channel. Only an invalid solution has the last column, which says what is wrong with it."""
    sent, verdict, nodes = solution.transmissions, solution.verdict, solution.instance.node_ids
    assert verdict is not None
    columns: dict[str, Sequence[Cell]] = {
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
    wrong: dict[int | None, list[str]] = defaultdict(list)
    for violation in verdict.violations:
        wrong[violation.transmission].append(violation.message)
    if not verdict.ok:
        columns["violation"] = [". ".join(wrong.get(row, ())) or None for row in range(len(sent))]
    yield tuple(columns)
    for row in np.lexsort((sent.channel, sent.slot)).tolist():
        yield [column[row] for column in columns.values()]
    for message in wrong[None]:
        yield [*[None] * (len(columns) - 1), message]
