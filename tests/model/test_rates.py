import math

import numpy as np
import pytest

from sinrgui import InputError, Instance, Options, Radio, Solution, Transmissions, verify
from sinrgui.model.attributes import RADIO
from sinrgui.model.summary import headline
from tests.networks import with_radio

TABLE = [{"sinr_db": 10, "mbps": 20}, {"sinr_db": 3, "mbps": 5}, {"sinr_db": 12, "mbps": 8}]
# At 10 dBm a link alone has 10 dB. Together each has 5, which is 7 dB.
PAIR = Instance.from_gains([[1, 0.1], [0.1, 1]], radio=Radio(beta=1e9, noise_mw=1, max_power_mw=10, rates=TABLE))


def plan(links, mbps, slot=1, shares=None, instance=PAIR):
    sent = Transmissions.of_links(instance, links, 10.0, slot=slot, mbps=mbps)
    return Solution(
        instance, Options(problem="throughput" if shares is None else "fairness"), sent, shares=shares or ()
    )


def complaints(solution):
    return [each.message for each in verify(solution.instance, solution).violations]


def test_a_dominated_rate_is_never_the_best_but_keeps_its_threshold():
    curve = with_radio(PAIR, margin_db=1).radio.rate_curve
    assert curve.best_mbps(np.array([-np.inf, 3.9, 4, 13, np.inf])).tolist() == [0, 0, 5, 20, 20]
    assert curve.threshold_db(np.array([8, 20, 9])).tolist() == [12, 10, np.inf]
    assert (curve.faster(0), curve.faster(5), curve.faster(20)) == ((3, 5), (10, 20), None)


def test_shannons_formula_and_its_inverse_hold_at_any_size():
    curve, sinr_db = Radio(bandwidth_mhz=20).rate_curve, np.array([-200, 0, 10 * math.log10(7), 5000])
    assert curve.best_mbps(sinr_db)[1:3] == pytest.approx([20, 60])
    assert curve.threshold_db(curve.best_mbps(sinr_db)) == pytest.approx(sinr_db, abs=1e-9)


def test_rates_are_typed_as_they_are_shown():
    rates = Radio.preset("wifi6").rates
    assert (len(rates), rates[0], rates[-1]) == (12, (4, 8.6), (34, 143.4))
    assert RADIO["rates"].parse(RADIO["rates"].show(rates)) == rates
    assert RADIO["rates"].parse("7:17,2; -1,5:3") == ((-1.5, 3), (7, 17.2))


@pytest.mark.parametrize("rates", ["4:8", [4], [{"mbps": 1}], [(4, 0)], [(4, True)], [(math.nan, 1)], [(1, 1)] * 257])
def test_a_bad_table_is_refused(rates):
    with pytest.raises(InputError, match=r"^rates "):
        Radio(rates=rates)


def test_a_rate_needs_its_own_threshold_and_not_beta():
    assert complaints(plan([0], 20)) == complaints(plan([0, 1], 5)) == []
    assert complaints(plan([0, 1], [5, 20])) == [
        "L2 in slot 1, channel 1: SINR is 3.01 dB short for 20 Mb/s; worst interferer L1"
    ]
    assert "6 Mb/s is not one of the radio's rates" in complaints(plan([0], 6))[0]
    assert "has no rate" in complaints(plan([0], None))[0]
    assert "knows none" in complaints(plan([0], 20).replace(options=Options()))[0]
    assert complaints(plan([0], 20, instance=with_radio(PAIR, margin_db=0.1)))


def test_a_shannon_rate_may_be_anything_up_to_the_formula():
    shannon = with_radio(PAIR, rates=None, bandwidth_mhz=2)
    most = 2 * math.log2(11)
    rates = 1, most, most + 1e-4, 0, -1, math.inf
    assert [not complaints(plan([0], mbps, instance=shannon)) for mbps in rates] == [True, True] + [False] * 4


def test_values_follow_weights_and_shares():
    weighted = PAIR.replace(link_attributes={"weight": [3, 0.5]})
    assert headline(plan([0, 1], 5)) == "10 Mb/s from 2 of 2 links on 1 channel"
    assert plan([0, 1], 5, instance=weighted).value == 17.5
    turns = plan([0, 1, 0, 1], [20, 20, 5, 5], [1, 2, 3, 3], [0.5, 0.1, 0.4], weighted)
    assert (turns.link_mbps.tolist(), turns.value, complaints(turns)) == ([12, 4], 4, [])
    assert (plan([0], 20, 1, [1]).value, complaints(plan([0], 20, 1, [1]))) == (0, [])


@pytest.mark.parametrize(
    ("shares", "words"),
    [([0.6, 0.5], "more than 1"), ([1.1, -0.1], "0 or more"), ([1], "no share"), ([0, math.nan], "nan")],
)
def test_shares_must_fit_in_the_time(shares, words):
    assert words in complaints(plan([0, 1], 20, [1, 2], shares))[0]
