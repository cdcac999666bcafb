import json
from pathlib import Path

import numpy as np
import pytest

import sinrgui
from tests.networks import relay

TRACE = """{"channels": [11, 12], "tx_power": 0}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2020-01-01T00:00:00.0,a,b,11,-50,1.0,100
2020-01-01T00:00:00.0,a,b,12,-70,1.0,100
2020-01-01T00:00:00.0,b,a,11,-80,1.0,100
"""


def test_the_summary_lists_the_worst_link_first_with_its_culprit(command):
    Path("plan.csv").write_text("link,slot,channel,power_dbm\nL3,1,1,60\nL2,1,1,60\nL1,1,1,60\n")
    result = command("simulate row.sinr plan.csv --rayleigh --frames 4000")
    first, _, worst, *_ = result.out.splitlines()
    assert result.status == 0
    assert "12,000 attempts in 4,000 frames, with Rayleigh fading" in first
    share, *rest = worst.split()
    assert rest == ["L1", "1", "1", "L2"]
    assert float(share.rstrip("%")) == pytest.approx(100 / (1 + 1 / 4), abs=2.5)


def test_json_has_the_transmissions_in_the_files_order_and_agrees_with_python(command):
    command("solve row.sinr --problem schedule --powers minimal -o plan.json")
    found = json.loads(command("simulate row.sinr plan.json --shadowing 6dB --seed 3 --json").out)
    planned = json.loads(Path("plan.json").read_text())["transmissions"]
    assert [each["link"] for each in found["transmissions"]] == [each["link"] for each in planned]
    instance = sinrgui.load("row.sinr")
    same = sinrgui.simulate(instance, sinrgui.load_solution("plan.json", instance), shadowing=6, seed=3)
    assert [each["delivery"] for each in found["transmissions"]] == same.deliveries.tolist()
    assert found["delivery"] == pytest.approx(np.mean(same.deliveries))


def test_a_trace_is_replayed(command):
    Path("site.k7").write_text(TRACE)
    Path("plan.csv").write_text("sender,receiver,slot,channel,power_dbm\na,b,1,1,-25\n")
    result = command("simulate site.k7 plan.csv --links gain:-65 --trace site.k7 --json")
    assert json.loads(result.out)["delivery"] == pytest.approx(0.5, abs=0.06)


def test_packets_are_followed_end_to_end_and_under_a_load(command):
    sinrgui.save(relay(0), "road.sinr")
    command("solve road.sinr --problem multihop -o plan.json")
    assert "end to end" in command("simulate road.sinr plan.json").out
    found = json.loads(command("simulate road.sinr plan.json --load 0.2 --json").out)
    assert found["offered"] == pytest.approx(9 * 0.2, rel=0.1)
    assert found["backlog"] == round((found["offered"] - found["delivered"]) * 1000)
    assert found["latency_95_slots"] > found["latency_slots"] > 3
    assert found["bottleneck"]["packet"] in command("simulate road.sinr plan.json --load 0.2").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--frames 2000000", "limit of 1,000,000 frames"),
        ("--frames 0", "frames must be"),
        ("--load 1e9", "limit of 1,000 packets"),
        ("--shadowing -1", "0 dB or more"),
        ("--rayleigh --shadowing 3", "not allowed with"),
    ],
)
def test_a_bad_request_is_refused_before_any_file_is_read(command, words, cause):
    result = command(f"simulate missing.sinr missing.json {words}")
    assert result.status == 2
    assert cause in result.err


def test_a_trace_of_another_site_is_refused_by_name(command):
    Path("site.k7").write_text(TRACE)
    command("solve row.sinr -o plan.json")
    assert "site.k7: the trace has no reading between" in command("simulate row.sinr plan.json --trace site.k7").err


def test_solve_gives_the_expected_delivery_of_a_robust_plan_alone(command):
    assert "expected delivery" not in command("solve row.sinr --problem schedule").out
    assert "expected delivery" in command("solve row.sinr --problem schedule --slots 3").out
