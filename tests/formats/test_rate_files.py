import json
from pathlib import Path

import pytest

from sinrgui import InputError, Instance, Radio, load, load_solution, save, simulate, solve
from sinrgui.formats import read_solution
from sinrgui.formats.native import solution_file
from tests.networks import with_radio

SAMPLE = Path(__file__).parent / "native" / "samples" / "version-2.json"
# At 10 dBm a link alone has 10 dB. Together each has 7 dB.
PAIR = Instance.from_gains([[1, 0.1], [0.1, 1]], radio=Radio(noise_mw=1, max_power_mw=10, rates=[(3, 5), (10, 20)]))


@pytest.fixture
def read(tmp_path):
    def from_text(text, **judged):
        (tmp_path / "theirs").write_text(text)
        return read_solution(tmp_path / "theirs", PAIR, **judged)

    return from_text


def test_an_instance_with_rates_is_version_2_and_comes_back(tmp_path):
    for instance in (PAIR, with_radio(PAIR, rates=None, bandwidth_mhz=20)):
        save(instance, tmp_path / "pair.sinr")
        assert json.loads((tmp_path / "pair.sinr").read_text())["version"] == 2
        assert load(tmp_path / "pair.sinr").radio == instance.radio


def test_only_solutions_with_rates_are_version_2():
    solutions = (solve(PAIR, problem) for problem in ("capacity", "throughput", "fairness"))
    assert [json.loads(solution_file.dumps(each))["version"] for each in solutions] == [1, 2, 2]


def test_a_file_of_version_2_is_verified_afresh(read):
    text = SAMPLE.read_text()
    assert (read(text).valid, read(text).value, read(text).notes) == (True, 4, ())
    assert not read(text.replace('"mbps": 5', '"mbps": 20')).valid
    assert read(text, problem="schedule").verdict.violations[0].kind == "sinr"  # β is 3.01 dB
    for shares in ('"half"', '[0.5, "x"]', "null", "[1e999]", "[[1]]"):
        with pytest.raises(InputError, match="share"):
            read(text.replace("[0.2, 0.8]", shares))


@pytest.mark.parametrize("problem", ["throughput", "fairness"])
@pytest.mark.parametrize("extension", [".json", ".csv", ".xlsx"])
def test_exports_are_read_back(tmp_path, problem, extension):
    weighted = PAIR.replace(link_attributes={"weight": [1, 2]})
    solution = solve(weighted, problem, "exact")
    save(solution, tmp_path / f"plan{extension}")
    back = load_solution(tmp_path / f"plan{extension}", weighted)
    assert (back.problem, back.valid) == (problem, True)
    assert back.value == pytest.approx(40 if problem == "throughput" else 20 / 3)


def test_a_table_gets_the_rates_powers_or_shares_that_it_lacks(read):
    assert read("link,slot,power\nL1,1,10\nL2,1,10", problem="throughput").mbps.tolist() == [5, 5]
    assert read("link,slot,mbps\nL1,1,20").transmissions.power_dbm == pytest.approx([10])
    turns = read("link,slot,Rate (Mb/s)\nL1,1,20\nL2,2,5")
    assert (turns.problem, turns.shares, turns.value, turns.valid) == ("fairness", (0.5, 0.5), 2.5, True)
    assert "no part in capacity" in " ".join(read("link,slot,mbps\nL1,1,20", problem="capacity").notes)
    with pytest.raises(InputError, match="needs the column mbps"):
        read("link,slot\nL1,1", problem="throughput")
    with pytest.raises(InputError, match=r"line 3.*same in all rows"):
        read("link,slot,mbps,share\nL1,1,5,0.5\nL2,1,5,0.4")


def test_graphs_carry_rates_and_shares_and_contiki_refuses_unequal_ones(tmp_path):
    solution = load_solution(SAMPLE, PAIR)
    save(solution, tmp_path / "plan.node-link.json")
    edges = json.loads((tmp_path / "plan.node-link.json").read_text())["edges"]
    assert [(edge["mbps"], edge["share"]) for edge in edges] == [(20, 0.2), (5, 0.8)]
    with pytest.raises(InputError, match="unequal shares"):
        save(solution, tmp_path / "plan.h")


def test_a_simulation_holds_each_transmission_to_its_rate():
    solution = load_solution(SAMPLE, PAIR)  # both are exactly at their thresholds
    with pytest.warns(UserWarning, match="planned rate"):
        assert simulate(PAIR, solution, frames=4000).delivery == pytest.approx(0.5, abs=0.03)
    with pytest.raises(InputError, match="load"):
        simulate(PAIR, solution, load=0.5)
