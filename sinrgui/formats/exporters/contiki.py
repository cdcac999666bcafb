"""A solution as a C table of TSCH cells for Contiki-NG. docs/contiki.md has the lines that install it."""

import re
from collections.abc import Iterator

import numpy as np

from sinrgui.formats.exporters.node_settings import node_powers_dbm, settable
from sinrgui.model import InputError, Ints, Monitor, Solution
from sinrgui.model.summary import headline
from sinrgui.model.tolerances import VALUE_TOLERANCE
from sinrgui.model.units import counted

_CHANNELS, _UINT16 = 16, 65_535
# What Contiki-NG allows unless project-conf.h says otherwise.
_USUAL_CELLS, _USUAL_CHANNELS, _USUAL_NEIGHBOURS = 32, 4, 16
_NOT_PLAIN = re.compile(rb"[^A-Za-z0-9 _.,:+=()-]")

_DECLARATIONS = """
#if defined(TSCH_SCHEDULE_MAX_LINKS) && TSCH_SCHEDULE_MAX_LINKS < SINRGUI_MOST_CELLS
#error "Raise TSCH_SCHEDULE_CONF_MAX_LINKS to SINRGUI_MOST_CELLS in project-conf.h"
#endif
#ifdef TSCH_DEFAULT_HOPPING_SEQUENCE
typedef char sinrgui_needs_a_longer_TSCH_CONF_DEFAULT_HOPPING_SEQUENCE
  [sizeof(TSCH_DEFAULT_HOPPING_SEQUENCE) >= SINRGUI_CHANNELS ? 1 : -1];
#endif

struct sinrgui_cell {
  uint16_t timeslot;
  uint16_t channel_offset;
  uint16_t neighbour;   /* the id of the node at the other end */
  uint8_t sends;        /* 1 to send, 0 to receive */
};

struct sinrgui_node {
  const char *name;
  uint16_t id;
  int16_t power_dbm;    /* for RADIO_PARAM_TXPOWER */
  int32_t power_mbm;    /* the same in hundredths of a dBm, for a chip with finer levels */
  uint16_t cell_count;
  const struct sinrgui_cell *cells;
};
"""
_LOOK_UP = """
/* The node with an id, or a null pointer. */
static inline const struct sinrgui_node *
sinrgui_find_node(uint16_t id)
{
  uint16_t i;
  for(i = 0; i < SINRGUI_NODE_COUNT; i++) {
    if(sinrgui_nodes[i].id == id) {
      return &sinrgui_nodes[i];
    }
  }
  return 0;
}

#endif /* SINRGUI_SCHEDULE_H */"""


def as_header(solution: Solution, monitor: Monitor) -> tuple[str, tuple[str, ...]]:
    """The header of a verified solution, and what its user must know."""
    refuse_unfit(solution)
    solution, power_notes = settable(solution, monitor)
    cells = _cells(solution)
    notes = (*power_notes, *_remarks(solution, cells))
    return "".join(f"{line}\n" for line in _lines(solution, cells, notes)), notes


def _cells(solution: Solution) -> Ints:
    """A row for each end of each transmission, by node and slot: node, slot, channel offset, neighbour, sends."""
    sent = solution.transmissions
    ends = ((sent.sender, sent.receiver, 1), (sent.receiver, sent.sender, 0))
    rows = np.vstack(
        [np.column_stack([own, sent.slot, sent.channel - 1, other, np.full(len(own), way)]) for own, other, way in ends]
    )
    return rows[np.lexsort((rows[:, 1], rows[:, 0]))]


def _frame_length(solution: Solution) -> int:
    """The planned slots and the advertising one. An odd length lets each cell visit all of 2, 4 or 16 channels."""
    return (solution.slots + 1) | 1


def refuse_unfit(solution: Solution) -> None:
    sent, ids = solution.transmissions, solution.instance.node_ids
    if solution.verdict is not None and not solution.valid:
        wrong = solution.verdict.violations
        raise InputError(f"a solution with {counted(len(wrong), 'violation')} is not for nodes: {wrong[0].message}")
    if not len(sent):
        raise InputError("the solution has no transmission to put in a table")
    if solution.goal.has_shares and np.ptp(solution.shares[: solution.slots]) > VALUE_TOLERANCE / solution.slots:
        raise InputError("the slots have unequal shares of the time, and TSCH's are all equally long: solve schedule")
    if sent.channel.max() > _CHANNELS:
        raise InputError(f"IEEE 802.15.4 has {_CHANNELS} channels, and the solution uses {sent.channel.max()}")
    for count, what in ((_frame_length(solution), "slots"), (len(ids), "nodes")):
        if count > _UINT16:
            raise InputError(f"Contiki-NG counts up to {_UINT16:,} {what}, and the table needs {count:,}")
    cells = _cells(solution)
    needs, causes = [], []
    if several := node_powers_dbm(solution)[1]:
        needs.append("--power-per-node (One power per node)")
        causes.append(several)
    for node, slot in cells[1:][(cells[1:, :2] == cells[:-1, :2]).all(axis=1)][:1, :2].tolist():
        needs.append("--single-radio (One radio per node)")
        causes.append(f"node {ids[node]!r:.40} is on several channels in slot {slot}")
    if needs:
        raise InputError(f"{', and '.join(causes)}, which Contiki-NG cannot do: solve with {' and '.join(needs)}")


def _most_cells(cells: Ints) -> int:
    return int(np.bincount(cells[:, 0]).max()) + 1  # with the advertising cell


def _remarks(solution: Solution, cells: Ints) -> Iterator[str]:
    if solution.goal.has_rates:
        yield "The table has no rates: IEEE 802.15.4 sends at one."
    if not solution.duplex:
        yield "Acknowledgements travel backwards in the same cell, and are unchecked: --duplex plans for them."
    if (most := _most_cells(cells)) > _USUAL_CELLS:
        yield f"A node has {most} cells, and Contiki-NG allows {_USUAL_CELLS}: raise TSCH_SCHEDULE_CONF_MAX_LINKS."
    if (channels := int(cells[:, 2].max()) + 1) > _USUAL_CHANNELS:
        yield (
            f"The plan has {channels} channels, and Contiki-NG hops over {_USUAL_CHANNELS}: "
            "set TSCH_CONF_DEFAULT_HOPPING_SEQUENCE to TSCH_HOPPING_SEQUENCE_16_16."
        )
    if (most := int(np.bincount(np.unique(cells[:, [0, 3]], axis=0)[:, 0]).max())) > _USUAL_NEIGHBOURS:
        yield (
            f"A node has {most} neighbours, and Contiki-NG allows {_USUAL_NEIGHBOURS}: "
            "raise NBR_TABLE_CONF_MAX_NEIGHBORS."
        )
    if unserved := int((~solution.served).sum()):
        yield f"The table has no cell for {counted(unserved, solution.goal.serves)}."


def _node_numbers(names: tuple[str, ...]) -> list[int]:
    """The names themselves if all can be Contiki-NG's ids, and otherwise 1, 2, 3, … in order."""
    if all(re.fullmatch(r"[1-9][0-9]{0,4}", name) and int(name) <= _UINT16 for name in names):
        return [int(name) for name in names]
    return list(range(1, len(names) + 1))


def _string(text: str) -> str:
    """A C string in which nothing can end a line or a comment, or form a trigraph. Octal escapes end by themselves."""
    escaped = _NOT_PLAIN.sub(lambda found: b"\\%03o" % found[0][0], text.encode(errors="surrogatepass"))
    return f'"{escaped.decode()}"'


def _lines(solution: Solution, cells: Ints, notes: tuple[str, ...]) -> Iterator[str]:
    """Users' text goes only into strings. The comments are all our own words."""
    names = solution.instance.node_ids
    numbers, counts = _node_numbers(names), np.bincount(cells[:, 0], minlength=len(names))
    yield f"/* A TSCH schedule for Contiki-NG, planned and verified by sinrgui: {headline(solution)}."
    yield " * Timeslot 0 is the shared advertising cell, which no planned cell meets. Slot k of the plan is timeslot k."
    yield from (f" * {note}" for note in notes)
    yield " */\n#ifndef SINRGUI_SCHEDULE_H\n#define SINRGUI_SCHEDULE_H\n\n#include <stdint.h>\n"
    yield f"#define SINRGUI_SLOTFRAME_LENGTH {_frame_length(solution)}"
    yield "#define SINRGUI_ADVERTISING_TIMESLOT 0"
    yield f"#define SINRGUI_CHANNELS {cells[:, 2].max() + 1}"
    yield f"#define SINRGUI_NODE_COUNT {len(names)}"
    yield f"#define SINRGUI_MOST_CELLS {_most_cells(cells)} /* of one node, with the advertising cell */"
    yield _DECLARATIONS
    yield "static const struct sinrgui_cell sinrgui_cells[] = {"
    last = None
    for node, slot, offset, other, sends in cells.tolist():
        whose = "" if node == last else f" /* node {numbers[node]} */"
        yield f"  {{{slot}, {offset}, {numbers[other]}, {sends}}},{whose}"
        last = node
    yield "};\n\nstatic const struct sinrgui_node sinrgui_nodes[SINRGUI_NODE_COUNT] = {"
    powers_dbm, starts = node_powers_dbm(solution)[0].tolist(), (np.cumsum(counts) - counts).tolist()
    for name, number, power, count, start in zip(names, numbers, powers_dbm, counts.tolist(), starts, strict=True):
        power_fields = f"{round(power)}, {round(100 * power)}"
        yield f"  {{{_string(name)}, {number}, {power_fields}, {count}, sinrgui_cells + {start}}},"
    yield "};"
    yield _LOOK_UP
