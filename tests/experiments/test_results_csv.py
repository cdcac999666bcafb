from dataclasses import asdict

import pytest

from sinrgui import InputError, Radio
from sinrgui.experiments import Plan, Row, read_rows
from sinrgui.experiments.results_csv import append, resume
from sinrgui.generators.recipe import Recipe

PLAN = Plan(generator="pairs", parameter="noise_mw", settings=(10**-9.5, 10**0.3, 2))
FIXED = {"source": "pairs", "parameter": "noise_mw", "solver": "kesselheim", "seed": 0, "problem": "capacity"}
ROWS = [
    Row(**FIXED, setting=10**-9.5, status="ok", links=50, value=7, optimal=False, seconds=0.25, plan=PLAN.fingerprint),
    Row(**FIXED, setting=10**0.3, status="ok", links=50, value=3, bound=3, optimal=True, plan=PLAN.fingerprint),
    Row(**FIXED, setting=2.0, status="failed", error="zu groß", plan=PLAN.fingerprint),
]
HEADER = "source,parameter,setting,solver,seed,problem,status,links,value,bound,optimal,margin_db,seconds,error,plan"
RESAVED = f"""{HEADER}
pairs,noise_mw,3.16E-10,kesselheim,0,capacity,ok,50,7,,FALSE,,0.25,,{PLAN.fingerprint}
pairs,noise_mw,1.995262315,kesselheim,0,capacity,ok,50,3.0,3,TRUE,,,,{PLAN.fingerprint}
pairs,noise_mw,2,kesselheim,0,capacity,failed,,,,,,,zu groß,{PLAN.fingerprint}
"""
GERMAN = RESAVED.replace(",", ";").replace(".", ",").replace("FALSE", "FALSCH").replace("TRUE", "WAHR")
SAVED = {
    "byte-order mark": RESAVED.replace("\n", "\r\n").encode("utf-8-sig"),
    "no last line break": RESAVED.rstrip().encode(),
    "German": GERMAN.encode("cp1252"),
    "Unicode text": RESAVED.replace(",", "\t").encode("utf-16"),
    "old Mac": RESAVED.replace("\n", "\r").encode(),
    "all in quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in RESAVED.splitlines()).encode(),
    "empty cells around": (RESAVED.replace("\n", ",,\n") + ",,,,,,,,\n").encode(),
    "columns moved": "".join(",".join(line.split(",")[::-1]) + "\n" for line in RESAVED.splitlines()).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_that_a_spreadsheet_saved_again_is_resumed(tmp_path, how):
    (path := tmp_path / "sweep.csv").write_bytes(SAVED[how])
    assert resume(path, PLAN) == ROWS
    append(path, ROWS[0])
    assert read_rows(path) == [*ROWS, ROWS[0]]


def test_a_column_that_the_user_added_is_kept(tmp_path):
    lines = [f"{note},{line}\n" for note, line in zip(("note", "odd", "", ""), RESAVED.splitlines(), strict=True)]
    (path := tmp_path / "sweep.csv").write_text("".join(lines), "utf-8")
    assert resume(path, PLAN) == ROWS
    assert [line.split(",")[-1] for line in path.read_text("utf-8").splitlines()] == ["note", "odd", "", ""]


def test_a_cut_anywhere_in_the_last_row_loses_only_that_row(tmp_path):
    data, path = RESAVED.encode(), tmp_path / "sweep.csv"
    for end in range(data.rindex(b"pairs"), len(data) - 1):
        path.write_bytes(data[:end])
        assert [row.status for row in read_rows(path)] == ["ok", "ok"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.995262315", "1.9", "another sweep"),
        (",7,", ",seven,", "line 2: the row is damaged"),
        (",0,", ",.5,", "line 2"),
    ],
)
def test_an_altered_row_is_refused_and_left_as_it_is(tmp_path, old, new, message):
    (path := tmp_path / "sweep.csv").write_bytes(data := RESAVED.replace(old, new).encode())
    with pytest.raises(InputError, match=message):
        resume(path, PLAN)
    assert path.read_bytes() == data


def test_a_sweep_that_the_first_release_began_keeps_its_fingerprint():
    assert Plan(generator="pairs", parameter="n", settings=(4, 9)).fingerprint == "pbd5e6500924"
    plain, wary = (Plan(generator="pairs", recipe=Recipe(radio=asdict(Radio(margin_db=db)))) for db in (0, 3))
    assert plain.fingerprint == "pce3a4b4fa95" != wary.fingerprint
