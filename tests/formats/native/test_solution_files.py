import csv
import json
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sinrgui import InputError, Instance, Options, Radio, Solution, Transmissions, load, load_solution, solve
from sinrgui.formats import SOLUTION_WRITERS, write_solution
from sinrgui.model import Packet

READ_BACK = [extension for extension, writer in SOLUTION_WRITERS.items() if writer.reads_back]
SAMPLES = Path(__file__).parent / "samples"
SAMPLE = (SAMPLES / "version-1.json").read_text()
YARD = load(SAMPLES / "version-1.sinr")
# Links of 1 m that point away from each other, with senders 1 m apart: each hears the other with a gain of 1/4.
PAIR = Instance.from_links([[0, 0], [1, 0]], [[-1, 0], [2, 0]], radio=Radio(2, 2, 1, 0))
FORMULAS = ["=1+1", "-2+3", "@SUM(A1)", "+cmd", "'=quoted", "a;=b", "-5", "#N/A", "007", "Tür"]


@pytest.fixture
def read(tmp_path):
    def from_text(text, instance=PAIR, encoding="utf-8"):
        (tmp_path / "theirs").write_text(text, encoding=encoding)
        return load_solution(tmp_path / "theirs", instance)

    return from_text


def table_of(solution):
    sent = solution.transmissions
    columns = (sent.item, sent.slot, sent.channel, sent.sender, sent.receiver, sent.power_dbm.round(9))
    return sorted(zip(*columns, strict=True))


def test_a_file_of_version_1_loads_and_is_verified_afresh(read):
    solution = read(SAMPLE.replace('"sinr_db": 20', '"sinr_db": 99'), YARD)
    assert solution.options == Options(solver="by-hand", seed=3)
    assert (solution.valid, solution.source, solution.bound, solution.notes) == (True, "file", 2, ("Quiet at night.",))
    assert table_of(solution) == [(1, 1, 1, 3, 2, 0)]
    assert solution.verdict.sinr_db == pytest.approx([0 - 20 - 20 + 60])


def test_whole_numbers_may_be_written_with_a_point(read):
    solution = read(json.dumps(json.loads(SAMPLE, parse_int=float)), YARD)
    assert (solution.valid, solution.bound, table_of(solution)) == (True, 2, [(1, 1, 1, 3, 2, 0)])


def test_a_comment_does_not_make_a_solution_file_pass_for_a_table(read):
    with pytest.raises(InputError, match="line 1, column 1: not valid JSON"):
        read(f"// tried on Monday\n{SAMPLE}", YARD)


def test_a_bound_that_a_file_only_claims_is_not_passed_on(read, tmp_path):
    write_solution(read(SAMPLE.replace('"bound": 2', '"bound": 1'), YARD), tmp_path / "again.json")
    document = json.loads((tmp_path / "again.json").read_text())
    assert (document["bound"], document["optimal"]) == (None, False)


def test_an_infinite_sinr_is_null(tmp_path):
    write_solution(solve(PAIR.replace(radio=Radio(noise_mw=0)), channels=2), tmp_path / "s.json")
    assert [row["sinr_db"] for row in json.loads((tmp_path / "s.json").read_text())["transmissions"]] == [None, None]


@pytest.mark.parametrize("extension", READ_BACK)
def test_names_that_look_like_formulas_come_back(tmp_path, extension):
    senders = np.arange(20).reshape(10, 2) * 3
    instance = Instance.from_links(senders, senders + 1).replace(link_ids=FORMULAS, node_ids=[*FORMULAS, *"abcdefghij"])
    solution, path = solve(instance, "schedule"), tmp_path / f"s{extension}"
    assert write_solution(solution, path) == ()
    back = load_solution(path, instance)
    assert (back.valid, back.problem, table_of(back)) == (True, "schedule", table_of(solution))
    if extension == ".csv":
        cells = {row["link"] for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())}
        assert cells == {"'=1+1", "'-2+3", "'@SUM(A1)", "'+cmd", "''=quoted", "a;'=b", "-5", "#N/A", "007", "Tür"}
    if extension == ".xlsx":
        kinds = {cell.data_type for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row}
        assert kinds <= {"s", "n", "b"}


@pytest.mark.parametrize("extension", READ_BACK)
def test_packets_come_back_and_hops_out_of_order_are_found(tmp_path, extension):
    instance, path = YARD.replace(packets=[Packet("P", 0, 2, (0, 1, 2))]), tmp_path / f"s{extension}"
    for slots, kinds in (([1, 2], []), ([2, 1], ["order"])):
        sent = Transmissions([0, 0], [0, 1], [1, 2], slots, [1, 1], [15.0, 15.0])
        write_solution(Solution(instance, Options(problem="multihop"), sent), path)
        back = load_solution(path, instance)
        assert (back.problem, [violation.kind for violation in back.verdict.violations]) == ("multihop", kinds)


@pytest.mark.parametrize("extension", READ_BACK)
def test_an_invalid_solution_is_marked(tmp_path, extension):
    solution = Solution(PAIR, Options(problem="schedule"), Transmissions.of_links(PAIR, [0], -7.0), bound=1)
    path = tmp_path / f"s{extension}"
    assert "2 violations" in write_solution(solution, path)[0]
    text = str(list(openpyxl.load_workbook(path)["schedule"].values)) if extension == ".xlsx" else path.read_text()
    assert "SINR is 10 dB short" in text
    assert "L2 is usable but not scheduled" in text
    assert extension != ".json" or [json.loads(text)[key] for key in ("valid", "optimal")] == [False, False]
    assert not load_solution(path, PAIR).valid


@pytest.mark.parametrize(
    "text",
    [
        "link,slot,channel\nL1,1,1\nL2,1,1\n",
        "L1 1 1\nL2 1 1\n",
        "Channel;Link ID;Power (dBm)\n1;L1;\n1;L2;\n",
        "Plan 3\nlink,slot,power,remark,by,on,room\nL1,1,,,,,\nL2,1,,,,,\n",
        "from,to,timeslot\ns1,r1,0\ns2,r2,0\n",
        "id,link,slot,power_mw\n1,L1,1,4\n2,L2,1,\n",
    ],
)
def test_missing_powers_become_the_least_that_work(read, text):
    solution = read(text)  # p = 2 · (1 + p/4) gives p = 4
    assert solution.transmissions.power_dbm == pytest.approx([10 * math.log10(4)] * 2, abs=1e-3)
    assert [row[:3] for row in table_of(solution)] == [(0, 1, 1), (1, 1, 1)]
    assert any("least that works" in note for note in solution.notes)
    assert solution.valid


def test_a_missing_power_fits_beside_a_given_one(read):
    solution = read("link;slot;power (mW)\nL1;1;10,0\nL2;1;\n", encoding="utf-16")
    assert solution.valid
    assert 10 ** (solution.transmissions.power_dbm / 10) == pytest.approx([10, 2 * (1 + 10 / 4)], rel=1e-4)


def test_a_cell_that_no_powers_can_serve_is_reported(read):
    solution = read("link,slot\nL1,1\nL2,1\n", PAIR.replace(radio=Radio(2, 8, 1, 0)))
    assert [violation.short_db for violation in solution.verdict.violations] == pytest.approx([3.01] * 2, abs=0.05)
    assert "No powers were found" in solution.notes[-1]


BAD = {
    "line 3: the instance has no link 'L9'": "link,slot\nL1,1\nL9,1\n",
    "line 2: the slot must be a whole number": "link,slot\nL1,1.5\n",
    "line 3: the power must be a number": "link,slot,power\nL1,1,0\nL2,1,high\n",
    "line 2: the power must be more than 0": "link,slot,power_mw\nL1,1,0\n",
    "no link from 's1' to 'r2'": "sender,receiver,slot\ns1,r2,1\n",
    "needs the columns link": "id,x,y\na,0,0\n",
    "empty": "",
    "transmission 1: \"link\" is 'east'": SAMPLE,
    "cut short": SAMPLE[:100],
    "version 7 is newer": SAMPLE.replace('"version": 1', '"version": 7'),
    "problem must be one of": SAMPLE.replace("capacity", "colouring"),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_file_place_and_cause(read, message):
    with pytest.raises(InputError, match=f"^theirs: .*{message}"):
        read(BAD[message])


@pytest.mark.parametrize("text", [SAMPLE, "link , slot , channel , power \n east , 1 , 1 , 0 \n west , 2 , 1 , 3"])
def test_a_damaged_file_is_refused_or_gets_a_verdict(read, tmp_path, text):
    random, refused = np.random.default_rng(0), 0
    pieces = ["", "null", "[1]", "{}", "true", "-1", "0", "1e999", "1e300", str(10**30), '"mast"', ",", "inf", "\n"]
    tokens = text.replace(",", " ,").replace("}", " }").split(" ")
    for _ in range(120):
        damaged = list(tokens)
        damaged[random.integers(len(tokens))] = pieces[random.integers(len(pieces))]
        try:
            assert read(" ".join(damaged), YARD).verdict is not None
        except InputError:
            refused += 1
    assert 0 < refused < 120
