import json
from pathlib import Path

import numpy as np
import pytest

from sinrgui import InputError, Instance, Radio
from sinrgui.formats import native

SAMPLES = Path(__file__).parent / "samples"
SAMPLE = (SAMPLES / "version-2.sinr").read_text(encoding="utf-8")


def test_a_file_of_version_2_loads_whole_and_is_written_the_same():
    loaded, nan = native.loads(SAMPLE, "f"), np.nan
    assert loaded.notes == ()
    assert loaded.instance == Instance(
        node_ids=("gate", "shed", "mast"),
        positions=[[0, 0], [10, 0], [10, 25]],
        link_ids=("near", "back"),
        senders=[0, 1],
        receivers=[1, 0],
        radio=Radio(3, 2, 1e-9, 40, 1, True, 3, 0.01, (-25, -15, 0), True, 5),
        node_attributes={
            "antenna_dbi": [6, nan, nan],
            "max_power_mw": [0.1, nan, nan],
            "noise_mw": [nan, 1e-8, nan],
            "off": [nan, nan, 1],
        },
        link_attributes={"beta": [10, nan], "off": [nan, 1]},
    )
    assert native.dumps(loaded.instance) == SAMPLE


@pytest.mark.parametrize(
    ("radio", "node", "version"),
    [
        ({}, {}, 1),
        ({"fading_db": 6, "margin_db": 0, "power_levels_dbm": [], "min_power_mw": None}, {"off": False}, 1),
        ({"margin_db": 1}, {}, 2),
        ({}, {"antenna_dbi": 2}, 2),
        ({}, {"max_power_mw": 2}, 2),
    ],
)
def test_version_2_is_written_only_for_keys_that_change_what_is_valid(radio, node, version):
    document = json.loads((SAMPLES / "version-1.sinr").read_text(encoding="utf-8"))
    document["radio"] |= radio
    document["nodes"][0] |= node
    assert json.loads(native.dumps(native.loads(json.dumps(document), "f").instance))["version"] == version


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"noise_mw": 1e-08', '"noise_mw": -1', "node 'shed': noise_mw must be 0 or more"),
        ('"antenna_dbi": 6.0', '"antenna_dbi": "6"', "node 1 .'gate'.: \"antenna_dbi\" must be a number"),
        ('"gate", "off": true', '"gate", "off": 1', "link 2 .'back'.: \"off\" must be true or false"),
        ('"beta": 10.0', '"beta": 0', "link 'near': beta must be more than 0"),
        ("[-25.0, -15.0, 0.0]", "[-25.0, 3]", "radio: no power level lies between"),
        ("[-25.0, -15.0, 0.0]", "7", "radio: power_levels_dbm must be a list"),
    ],
)
def test_a_bad_value_names_its_place(old, new, message):
    with pytest.raises(InputError, match=f"^f: {message}"):
        native.loads(SAMPLE.replace(old, new), "f")
