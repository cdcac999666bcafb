from pathlib import Path

import pytest

from sinrgui import Radio, load


def test_a_preset_sets_the_site_only_for_a_file_that_names_no_radio(command):
    Path("nodes.csv").write_text("id,x,y\na,0,0\nb,9,0\n")
    assert command("convert nodes.csv --radio wifi6 -o plain.sinr").status == 0
    assert command("convert row.sinr --radio wifi6 -o own.sinr").status == 0
    assert load("plain.sinr").radio == load("nodes.csv", radio="wifi6").radio == Radio.preset("wifi6")
    assert load("own.sinr").radio == Radio.preset("wifi6", alpha=2, reference_loss_db=0)
    assert load("row.sinr", radio="wifi6").radio == load("own.sinr").radio


def test_other_options_override_a_preset(command):
    options = "--margin 3dB --fading 5 --min-power -16dBm --power-levels=-25,-15,0 --power-per-node --beta 4"
    assert command(f"generate pairs -n 3 {options} --radio cc2420 -o made.sinr").status == 0
    changes = {"margin_db": 3, "fading_db": 5, "power_levels_dbm": [-25, -15, 0], "power_per_node": True, "beta": 4}
    assert load("made.sinr").radio == Radio.preset("cc2420", min_power_mw=10**-1.6, **changes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--radio cc2420 --max-power -30dBm", "limit of −30 dBm: they are −25,"),
        ("--margin -1", "0 or more, not -1"),
        ("--radio cc9", "choose from cc2420"),
        ("--power-levels=low", "not a number"),
    ],
)
def test_contradictions_are_bad_input(command, options, words):
    result = command(f"solve row.sinr {options}")
    assert result.status == 2
    assert words in result.err
