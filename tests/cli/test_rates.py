import csv
import math

import pytest

TABLE = "--rates 0:10,20:50 --max-power 1"


def test_rates_are_solved_written_and_checked(command):
    # The SINRs of the two near links multiply to at most 4 · 16, so 20 dB for one silences the other.
    solved = command(f"solve row.sinr {TABLE} --problem throughput --solver exact -o plan.csv")
    assert "100 Mb/s from 2 of 3 links on 1 channel · optimal" in solved.out
    assert "100 in all" in solved.out
    assert "valid throughput: 100 Mb/s" in command(f"check row.sinr plan.csv {TABLE}").out
    assert command(f"check row.sinr plan.csv {TABLE} --margin 1").status == 1
    assert "25 Mb/s each for 3 links" in command(f"solve row.sinr {TABLE} --problem fairness --solver exact").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "--max-power"),
        (f"{TABLE} --powers recursive", "recursive powers do not apply"),
        ("--rates 4,8", "such as 4:8.6"),
        ("--bandwidth 0", "more than 0"),
    ],
)
def test_refusals_say_why(command, options, words):
    refused = command(f"solve row.sinr --problem fairness {options}")
    assert (refused.status, words in refused.err) == (2, True)


def test_a_sweep_varies_the_bandwidth(command, tmp_path):
    asked = "--problem throughput --channels 3 --max-power 1 --solvers search --vary bandwidth=1,20 --workers 1"
    assert "Mb/s in all" in command(f"sweep row.sinr {asked} -o rates.csv").out
    rows = csv.DictReader((tmp_path / "rates.csv").read_text().splitlines())
    alone = 3 * math.log2(1 + 1e6)
    assert sorted({float(row["value"]) for row in rows}) == pytest.approx([alone, 20 * alone])
