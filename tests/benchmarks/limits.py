"""Each limit on input, just under and just over, through the command line and under a cap on memory. Linux only."""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io

from sinrgui.model import limits
from tests.formats.importers.samples import archive, ods, saved, xlsx

CAP_BYTES = 2_500_000_000


def _instance(path, nodes, links=0, packets=0):
    xy = np.random.default_rng(0).uniform(0, (nodes * 500) ** 0.5, (nodes // 2 + 1, 2)).round(2).tolist()
    document = {
        "format": "sinrgui-instance",
        "version": 1,
        "radio": {"alpha": 4, "beta": 1, "noise_mw": 1e-9},
        "nodes": [{"id": str(i), "x": xy[i // 2][0] + 20 * (i % 2), "y": xy[i // 2][1]} for i in range(nodes)],
        "links": [
            {"id": f"L{i}", "sender": str(2 * i % nodes), "receiver": str(2 * i % nodes + 1)} for i in range(links)
        ],
        "packets": [
            {"id": f"P{i}", "source": str(2 * i), "destination": str(2 * i + 1), "path": [str(2 * i), str(2 * i + 1)]}
            for i in range(packets)
        ],
    }
    path.write_text(json.dumps(document))
    return [path]


def _matrix(path, count):
    cells = [str(gap) for gap in range(count)]
    with path.open("w") as file:
        file.writelines(",".join(cells[row:0:-1] + cells[: count - row]) + "\n" for row in range(count))
    return [path, "--as", "distances", "--links", "nearest"]


def _padded(path, size):
    text = _instance(path, 2, 1)[0].read_bytes()
    with gzip.open(path, "wb", 1) as file:
        file.write(text)
        for done in range(len(text), size, 1 << 24):
            file.write(b" " * min(1 << 24, size - done))
    return [path]


CASES = (
    (limits.LINKS, lambda path, count: _instance(path, 400_000, count)),
    (limits.NODES, lambda path, count: _instance(path, count, 1)),
    (limits.MATRIX_NODES, _matrix),
    (limits.PACKETS, lambda path, count: [*_instance(path, 2 * count, 0, count), "--problem", "multihop"]),
    (limits.CHANNELS, lambda path, count: [*_instance(path, 4000, 2000), "--channels", count]),
    (limits.FILE_BYTES, _padded),
)


def _many(start, each, end, count, between=""):
    rows = (each % (at, 11 + at % 1000 / 1e4, 48 + at // 1000 / 1e4) for at in range(count))
    return (start + between.join(rows) + end).encode()


def _kml():
    mark = "<Placemark><name>%d</name><Point><coordinates>%.4f,%.4f</coordinates></Point></Placemark>"
    return _many("<kml><Document>", mark, "</Document></kml>", 2_500_000)


_NODE = '<node id="%d"><data key="x">%.4f</data><data key="y">%.4f</data></node>\n'
_POINT = '{"type":"Feature","properties":{"id":%d},"geometry":{"type":"Point","coordinates":[%.4f,%.4f]}}'
_ROW = '<row r="{0}"><c r="A{0}"><v>1</v></c><c r="XFD{0}"><v>1</v></c></row>'
_CELL = '<table:table-cell office:value-type="float" office:value="1"/>'
_FAR_CELL = f'<table:table-cell table:number-columns-repeated="16383"/>{_CELL}'
_GAINS = np.broadcast_to(np.float32(1), (10_000, 10_000))
#: Other people's files that are far over a limit. Each must be refused within REFUSAL_S of processor time.
FAR_OVER = {
    "CSV, 3 million nodes": lambda: _many("id,x,y\n", "%d,%.4f,%.4f\n", "", 3_000_000),
    "GraphML, 3 million nodes": lambda: _many("<graphml><graph>", _NODE, "</graph></graphml>", 3_000_000),
    "GeoJSON, 2.5 million points": lambda: _many(
        '{"type":"FeatureCollection","features":[', _POINT, "]}", 2_500_000, ","
    ),
    "JSON, 3 million nodes": lambda: _many('{"nodes":[', '{"id":%d,"x":%.4f,"y":%.4f}', "]}", 3_000_000, ","),
    "JSON, 3 million nodes keyed by id": lambda: _many("{", '"%d":[%.4f,%.4f]', "}", 3_000_000, ","),
    "JSON, 3 million rows": lambda: _many("[", "[%d,%.4f,%.4f]", "]", 3_000_000, ","),
    "KML, 2.5 million points": _kml,
    "KMZ, 2.5 million points": lambda: archive({"doc.kml": _kml()}),
    "GPX, 3 million points": lambda: _many("<gpx>", '<wpt n="%d" lon="%.4f" lat="%.4f"/>', "</gpx>", 3_000_000),
    "ns-2, 3 million nodes": lambda: _many("", "$node_(%d) set X_ %.4f # %.4f\n", "", 3_000_000),
    "XLSX, column XFD on 50,000 rows": lambda: xlsx(map(_ROW.format, range(1, 50_001))),
    "ODS, a million rows": lambda: ods([f"<table:table-row>{_CELL * 3}</table:table-row>"] * 10**6),
    "ODS, column XFD on 50,000 rows": lambda: ods([f"<table:table-row>{_FAR_CELL}</table:table-row>"] * 50_000),
    "NPZ, a matrix of 10,000": lambda: saved(np.savez_compressed, _GAINS),
    "MAT, a matrix of 10,000": lambda: saved(scipy.io.savemat, {"G": _GAINS}, do_compression=True),
}
REFUSAL_S = 5
# The child reports its own peak, since the one that the system gives would include this process's, from before exec.
_SOLVE = """
import sys
from sinrgui.cli import main
from tests.benchmarks.measuring import megabytes
status = main(["solve", *sys.argv[1:]])
print(megabytes("VmHWM"))
sys.exit(status)
"""


def _solve(arguments):
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _SOLVE, *map(str, arguments)],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    peak = float(done.stdout.split()[-1]) if done.stdout else float("nan")
    return done, f"{time.perf_counter() - start:.1f} s, {peak:.0f} MB"


def main():
    failed = False
    print("| Limit | At the limit | One over |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for limit, make in CASES:
            (under, solving), (over, refusing) = (
                _solve(make(Path(folder, "input"), limit.most + extra)) for extra in (0, 1)
            )
            solved, refused = under.returncode == 0, over.returncode == 2 and "limit" in over.stderr
            failed |= not (solved and refused)
            first = f"solved in {solving}" if solved else f"FAILED: {under.stderr.strip()}"
            second = f"refused in {refusing}" if refused else f"FAILED: {over.stderr.strip()}"
            print(f"| {limit.most:,} {limit.what} | {first} | {second} |", flush=True)
        failed |= far_over(Path(folder, "input"))
    return int(failed)


def far_over(path):
    failed = False
    print("\n| Far over a limit | Refused in |\n|---|---|")
    for name, make in FAR_OVER.items():
        path.write_bytes(make())
        before = sum(os.times()[2:4])
        done, refusing = _solve([path])
        used = sum(os.times()[2:4]) - before
        refused = done.returncode == 2 and "limit" in done.stderr and used < REFUSAL_S
        failed |= not refused
        print(
            f"| {name} | {refusing if refused else f'FAILED after {used:.1f} s: {done.stderr.strip()}'} |", flush=True
        )
    return failed
