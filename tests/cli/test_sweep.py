from pathlib import Path

import pytest

from sinrgui.experiments import read_rows


def test_a_sweep_writes_rows_and_prints_means(command):
    line = "sweep row.sinr --vary channels=1:2 --seeds 2 --seed 5 --workers 1 -o out.csv"
    result = command(line)
    rows = read_rows(Path("out.csv"))
    assert {(row.setting, row.seed, row.value) for row in rows} == {(1, 5, 2), (1, 6, 2), (2, 5, 3), (2, 6, 3)}
    assert [text.split() for text in result.out.splitlines()[1:4]] == [
        ["channels", "kesselheim"],
        ["1", "2", "±", "0"],
        ["2", "3", "±", "0"],
    ]
    assert command(line) == result
    assert "another sweep" in command(f"{line} --alpha 3").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "a generator or files"),
        ("row.sinr --generator pairs", "not on both"),
        ("row.sinr --vary n=1,2", "cannot be varied; choose from alpha"),
        ("row.sinr --vary max-power=10dBm,0", "max_power_mw must be more than 0"),
        ("row.sinr --vary channels=1.5", "whole number"),
        ("row.sinr --vary alpha=2 --vary beta=2", "one parameter"),
        ("--generator pairs --vary n=0:2", "n must be"),
        ("--generator pairs --set sides=2", "no parameter 'sides'"),
        ("--generator pairs --seeds 1000000000", "limit of 100,000 runs"),
        ("--generator pairs --solvers sqrt,best", "no solver 'best'"),
        ("--generator pairs --workers 0", "workers must be"),
        ("absent.sinr", "absent.sinr"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_written(command, options, message):
    result = command(f"sweep {options} -o out.csv")
    assert result.status == 2
    assert message in result.err
    assert not Path("out.csv").exists()


def test_the_margin_can_be_varied_and_a_preset_leaves_a_files_own_site_alone(command):
    # row.sinr has no loss at 1 m, and its links are 1 m long. A CC2420 has 95 dB to spare, or 55 at its site.
    assert command("sweep row.sinr --radio cc2420 --vary margin=90,96 --workers 1 -o out.csv").status == 0
    assert [row.value for row in read_rows(Path("out.csv"))] == [1, 0]
