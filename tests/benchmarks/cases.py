"""The instances that all solvers are compared on: our own, and those of the reference folder where there is one."""

import csv
import shlex
from dataclasses import dataclass
from pathlib import Path

from sinrgui.cli import main
from tests.reference import REFERENCE

_RADIO = "--alpha 4 --beta 1"
_LINKS = (("capacity", 1), ("capacity", 2), ("schedule", 1))
_ONE_CHANNEL = _LINKS[::2]
# The name, the arguments of `sinrgui generate`, and each problem with its channels.
GENERATED = (
    ("pairs-50", f"pairs -n 50 --side 225 --min-length 2 --max-length 65 {_RADIO}", _LINKS),
    ("pairs-100", f"pairs -n 100 --side 315 --min-length 2 --max-length 65 {_RADIO}", _LINKS),
    ("pairs-200", f"pairs -n 200 --side 450 --min-length 2 --max-length 65 {_RADIO}", _LINKS),
    ("pairs-1000", f"pairs -n 1000 --side 1000 --min-length 2 --max-length 65 {_RADIO}", _LINKS),
    ("clusters-200", f"clusters -n 200 --clusters 10 {_RADIO}", _ONE_CHANNEL),
    ("grid-100", "grid -n 100 --length 20", _ONE_CHANNEL),
    ("nested-20", "nested -n 20", _ONE_CHANNEL),
    ("chain-300", "chain -n 300", _ONE_CHANNEL),
    ("limited-30", "pairs -n 30 --side 120 --max-power 0dBm", _ONE_CHANNEL),
    ("shadowed-50", "shadowing pairs-50.sinr --sigma 8", _ONE_CHANNEL),
    ("tree-60", "tree -n 60", _ONE_CHANNEL),
    ("collect-49", "mesh -n 49 --packets collect", (("multihop", 1),)),
    ("mesh-100", "mesh -n 100 --packet-count 40", (("multihop", 1), ("routing", 1))),
)


@dataclass(frozen=True)
class Case:
    path: Path
    problem: str
    channels: int
    best_known: float | None = None


def generated(folder):
    for name, arguments, problems in GENERATED:
        path = folder / f"{name}.sinr"
        words = [str(folder / word) if word.endswith(".sinr") else word for word in shlex.split(arguments)]
        assert main(["generate", *words, "-o", str(path)]) == 0
        yield from (Case(path, *problem) for problem in problems)


def reference():
    for table in sorted((REFERENCE / "bench").rglob("reference.tsv")):
        with table.open(encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                best = float(row["best_known"]) if row["best_known"] else None
                yield Case(table.with_name(f"{row['instance']}.sinr"), row["problem"], int(row["channels"]), best)
