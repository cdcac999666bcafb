import re
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import sinrgui
from sinrgui import InputError, Instance, Options, Radio, Solution, Transmissions
from sinrgui.formats import write_solution

COMPILER = shutil.which("cc") or shutil.which("gcc")
needs_compiler = pytest.mark.skipif(not COMPILER, reason="there is no C compiler")
NAMES = ("a*/ int x; /*", 'q"??/', "back\\\nslash\\", "Tür\n7??)")
PRINTER = r"""
#include <stdio.h>
#include "schedule.h"
int main(void) {
  printf("%d %d\n", SINRGUI_SLOTFRAME_LENGTH, SINRGUI_ADVERTISING_TIMESLOT);
  for (int n = 0; n < SINRGUI_NODE_COUNT; n++) {
    const struct sinrgui_node *node = sinrgui_find_node(sinrgui_nodes[n].id);
    for (const char *c = node->name; *c; c++) printf("%02x", (unsigned char)*c);
    printf(" %d %d", node->id, node->power_dbm);
    for (int i = 0; i < node->cell_count; i++) {
      const struct sinrgui_cell *cell = node->cells + i;
      printf(" %d,%d,%d,%d", cell->timeslot, cell->channel_offset, cell->neighbour, cell->sends);
    }
    puts("");
  }
  return 0;
}
"""


def chain(names=NAMES, **radio):
    count = len(names)
    positions = [[5 * i, 0] for i in range(count)]
    ids = [f"L{i}" for i in range(count - 1)]
    return Instance(names, positions, ids, range(count - 1), range(1, count), radio=Radio(**radio))


def plan(instance, powers_dbm, slot, channel=1, links=None):
    links = range(instance.link_count) if links is None else links
    sent = Transmissions.of_links(instance, links, powers_dbm, slot=slot, channel=channel)
    return Solution(instance, Options(problem="schedule", channels=int(np.max(channel))), sent)


def build(folder, *flags):
    (folder / "main.c").write_text(PRINTER)
    strict = ["-std=c99", "-trigraphs", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    return subprocess.run([COMPILER, *strict, *flags, "main.c", "-o", "main"], cwd=folder, capture_output=True)


def printed(folder):
    assert (built := build(folder)).returncode == 0, built.stderr
    return subprocess.run([folder / "main"], capture_output=True, text=True, check=True).stdout.splitlines()


@needs_compiler
def test_the_compiled_table_has_each_cell_at_both_ends_and_the_names_as_they_are(tmp_path):
    notes = write_solution(plan(chain(), [-10, -7, 0], [1, 2, 3], [1, 2, 1]), tmp_path / "schedule.h")
    rest = ["1 -10 1,0,2,1", "2 -7 1,0,1,0 2,1,3,1", "3 0 2,1,2,0 3,0,4,1", "4 0 3,0,3,0"]
    assert printed(tmp_path) == [
        "5 0",
        *(f"{name.encode().hex()} {row}" for name, row in zip(NAMES, rest, strict=True)),
    ]
    assert len(notes) == 1
    assert "Acknowledgements" in notes[0]
    assert notes[0] in (tmp_path / "schedule.h").read_text()


@needs_compiler
def test_numbers_as_names_are_the_ids(tmp_path):
    write_solution(plan(chain(("7", "300")), 0, 1), tmp_path / "schedule.h")
    assert [line.split()[1:] for line in printed(tmp_path)[1:]] == [["7", "0", "1,0,300,1"], ["300", "0", "1,0,7,0"]]


@needs_compiler
def test_a_plan_past_the_defaults_gets_notes_and_stops_a_build_that_keeps_them(tmp_path):
    star = chain(tuple(map(str, range(40)))).replace(receivers=np.full(39, 39))
    notes = " ".join(write_solution(plan(star, 30, np.arange(1, 40), 5), tmp_path / "schedule.h"))
    assert all(words in notes for words in ("40 cells", "5 channels", "39 neighbours"))
    assert b"MAX_LINKS" in build(tmp_path, "-DTSCH_SCHEDULE_MAX_LINKS=32").stderr
    assert b"HOPPING" in build(tmp_path, "-DTSCH_DEFAULT_HOPPING_SEQUENCE=(uint8_t[]){1,2,3,4}").stderr
    assert not build(tmp_path, "-DTSCH_SCHEDULE_MAX_LINKS=40").returncode


@pytest.mark.parametrize(
    ("solution", "cause"),
    [
        (plan(chain().replace(senders=[0, 0, 2]), [-10, -7, 0], [1, 2, 3]), "several powers.*--power-per-node"),
        (plan(chain(), 0, 1, [1, 2, 3]), "several channels in slot 1.*--single-radio"),
        (plan(chain(), -90, [1, 2, 3]), "3 violations"),
        (plan(chain(), 0, [1, 2, 3], 17), "16 channels"),
        (plan(chain(), 0, [1, 2, 70_000]), "65,535 slots"),
        (plan(chain(min_power_mw=1.05, max_power_mw=1.2), 0.5, [1, 2, 3]), "no whole powers.*--radio"),
    ],
)
def test_what_nodes_cannot_run_is_refused_and_leaves_no_file(tmp_path, solution, cause):
    with pytest.raises(InputError, match=f"schedule.h: .*{cause}"):
        write_solution(solution, tmp_path / "schedule.h")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("duplex", [False, True])
def test_free_powers_become_whole_ones_that_work(tmp_path, seed, duplex):
    senders = np.random.default_rng(seed).uniform(0, 200, (8, 2))
    instance = Instance.from_links(senders, senders + 3, radio=Radio(power_per_node=True))
    solution = sinrgui.solve(instance, "schedule", "uniform", powers="minimal", duplex=duplex)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        sinrgui.save(solution, tmp_path / "schedule.h")
    assert "whole dBm" in str(said[0].message)
    assert len(said) == 2 - duplex
    whole = np.array(re.findall(r'\{"\w+", \d+, (-?\d+),', (tmp_path / "schedule.h").read_text()), float)
    sent = solution.transmissions
    sent = sent.replace(power_dbm=whole[sent.sender], reverse_power_dbm=whole[sent.receiver] if duplex else None)
    assert sinrgui.verify(instance, solution.replace(transmissions=sent)).ok


def test_the_manuals_lines_use_only_what_the_table_defines(tmp_path):
    write_solution(plan(chain(), 0, [1, 2, 3]), tmp_path / "schedule.h")
    page = (Path(__file__).parents[3] / "docs" / "contiki.md").read_text(encoding="utf-8")
    used = set(re.findall(r"(?:SINRGUI|sinrgui)_\w+|(?<=->)\w+", page))
    assert len(used) > 8
    assert used <= set(re.findall(r"\w+", (tmp_path / "schedule.h").read_text()))
