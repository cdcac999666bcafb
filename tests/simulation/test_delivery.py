"""The simulation against closed forms, and against a plain twin that draws every gain."""

import tracemalloc

import numpy as np
import pytest
from scipy.special import ndtr

from sinrgui.formats import Trace
from sinrgui.model import Cancelled, InputError, Monitor, Options, Solution, Transmissions
from sinrgui.simulation import Rayleigh, Replay, Shadowing, expected_delivery, simulate
from sinrgui.simulation.air import NOISE
from tests.networks import CASES, heard, on_a_line, plane, relay, solved, with_radio


def plan(instance, power_dbm, duplex=False, problem="capacity", **cells):
    """Every link sends."""
    sent = Transmissions.of_links(instance, range(instance.link_count), power_dbm, **cells)
    return Solution(instance, Options(problem=problem, duplex=duplex), sent)


def lone(spare_db, **radio):
    """10 m lose 30 dB, and the noise is −60 dBm."""
    return plan(on_a_line((0, 10), **radio), -30 + 10 * np.log10(2) + spare_db)


def assert_close(found, expected, frames):
    assert np.all(np.abs(found - expected) <= 4.5 * np.sqrt(expected * (1 - expected) / frames) + 2 / frames)


def rayleigh_chances(solution):
    sent, radio, chances = solution.transmissions, solution.instance.radio, np.ones(len(solution.transmissions))
    ways = [(sent.sender, sent.receiver, sent.power_dbm), (sent.receiver, sent.sender, sent.reverse_power_dbm)]
    for way in ways[: 1 + solution.duplex]:
        for cell in sent.cells():
            signals, table = heard(solution.instance, *(column[cell] for column in way))
            alone = np.exp(-radio.beta * radio.noise_mw / signals)
            chances[cell] *= alone / np.prod(1 + radio.beta * table / signals[:, None], axis=1)
    return chances


@pytest.mark.parametrize(("margin_db", "sigma_db"), [(0, 4), (4, 4), (-3, 8), (5, 2)])
def test_a_lone_link_succeeds_with_the_normal_distribution_of_its_margin(margin_db, sigma_db):
    found = simulate(lone(margin_db), Shadowing(sigma_db), frames=20_000)
    assert_close(found.delivery, ndtr(margin_db / sigma_db), 20_000)
    assert found.culprits.tolist() == [NOISE]


def test_the_default_is_the_radios_fading_and_the_margin_is_no_part_of_the_threshold():
    assert_close(simulate(lone(6, margin_db=6, fading_db=6), frames=20_000).delivery, ndtr(1), 20_000)


def test_a_link_is_held_to_its_own_threshold_and_noise():
    solution = lone(10)
    own = solution.instance.replace(link_attributes={"beta": [4.0]}, node_attributes={"noise_mw": [np.nan, 2e-6]})
    found = simulate(solution.replace(instance=own), frames=20_000)
    assert_close(found.delivery, ndtr((10 - 10 * np.log10(4)) / 4), 20_000)


@pytest.mark.parametrize("case", CASES)
def test_rayleigh_fading_gives_the_product_formula_and_no_fading_loses_nothing(case):
    make, options = CASES[case]
    solution = solved(make(1), "schedule", solver="sqrt", **options)
    assert_close(simulate(solution, Rayleigh(), frames=3_000).deliveries, rayleigh_chances(solution), 3_000)
    assert simulate(solved(make(1), "schedule", powers="minimal", **options), Shadowing(0), frames=2).delivery == 1


@pytest.mark.parametrize("duplex", [False, True])
def test_crowded_cells_keep_every_interferer(duplex):
    instance = plane(2, 150, side=500, alpha=2.1)
    slots = np.minimum(np.arange(150) // 70, 2) + 1
    solution = plan(instance, 0, duplex, "schedule", slot=slots, reverse_power_dbm=np.arange(150) % 5)
    assert_close(simulate(solution, Rayleigh(), frames=3_000).deliveries, rayleigh_chances(solution), 3_000)


def test_shadowing_in_a_crowded_cell_agrees_with_drawing_every_gain():
    instance, random = plane(3, 40, side=250, alpha=2.2), np.random.default_rng(0)
    signals, table = heard(instance, instance.senders, instance.receivers, np.zeros(40))
    faded = 10 ** (random.normal(0, 0.6, (2_000, 40, 40)))
    plain = (signals * faded.diagonal(0, 1, 2) >= 2 * ((table * faded).sum(axis=2) + 1e-6)).mean(axis=0)
    assert_close(simulate(plan(instance, 0), Shadowing(6), frames=2_000).deliveries, plain, 700)


def test_the_worst_link_comes_first_and_blames_its_loud_neighbour():
    found = simulate(plan(on_a_line((500, 501), (0, 10), (25, 26), (-300, -301)), 10))
    assert found.worst_first()[0] == 1
    assert found.culprits[1] == 2
    assert found.culprits[0] < 0


def test_a_packet_arrives_with_the_product_of_its_hops_chances():
    solution = solved(relay(0), "multihop", powers="minimal")
    found, chances = simulate(solution, Rayleigh(), frames=5_000), rayleigh_chances(solution)
    whole = np.array([chances[solution.transmissions.item == packet].prod() for packet in range(9)])
    assert_close(found.item_end_to_end, whole, 5_000)
    assert_close(found.end_to_end, whole.mean(), 5_000)


def trace(instance, *readings):
    senders, receivers, channels, gain_db = map(np.array, zip(*readings, strict=True))
    return Trace(instance.node_ids, gain_db * 0.0, senders, receivers, channels * 1.0, gain_db * 1.0)


def test_a_cell_hops_as_one_and_a_pair_without_a_reading_takes_the_weakest_gain():
    instance = on_a_line((0, 10), (990, 1000))  # the weakest gain is −90 dB
    own = [(0, 1, 11, -30), (0, 1, 11, -30), (0, 1, 11, -30), (0, 1, 11, -70), (0, 1, 12, -30), (2, 3, 11, -30)]
    found = simulate(plan(instance, 0), Replay(trace(instance, *own, (2, 1, 12, -20)), instance), frames=8_000)
    assert_close(found.deliveries, np.array([3 / 4 / 2, 1 / 2]), 8_000)
    assert found.culprits.tolist() == [1, NOISE]


def test_in_a_crowded_cell_of_a_trace_the_unheard_senders_add_up():
    instance = plane(0, 41, noise_mw=0).replace(gains_db=np.full((82, 82), -90.0))
    enough_db = -90 + 10 * np.log10(2 * 40)
    readings = [(2 * link, 2 * link + 1, 11, enough_db + (0.01 if link % 2 else -0.01)) for link in range(41)]
    found = simulate(plan(instance, 0), Replay(trace(instance, *readings), instance), frames=3)
    assert found.deliveries.tolist() == [link % 2 for link in range(41)]


def test_a_trace_of_other_nodes_is_refused():
    with pytest.raises(InputError, match="no reading between"):
        Replay(trace(plane(0), (0, 1, 11, -30)), on_a_line((0, 10)))


def test_a_seed_gives_one_result_and_the_expected_delivery_is_the_default_simulation():
    solution = solved(plane(0), "schedule")
    first, again, other = (simulate(solution, seed=seed) for seed in (0, 0, 1))
    assert first.successes.tolist() == again.successes.tolist() != other.successes.tolist()
    assert expected_delivery(solution) == first.delivery


def test_a_plan_past_the_limit_is_refused_and_still_has_an_expected_delivery():
    instance = with_radio(plane(0, 6_000, side=1e7), noise_mw=1e-6)
    solution = plan(instance, -60 + 10 * np.log10(2 * instance.lengths**3) + 4)
    with pytest.raises(InputError, match="limit of 25,000,000 pairs"):
        simulate(solution)
    assert expected_delivery(solution) == pytest.approx(ndtr(1), abs=0.01)


def test_memory_does_not_grow_with_the_frames():
    solution, peaks = solved(plane(0), "schedule"), []
    for frames in (2_000, 20_000):
        tracemalloc.start()
        simulate(solution, frames=frames)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_it_can_be_cancelled():
    monitor = Monitor(lambda doing, _: doing == "Simulating" and monitor.cancel())
    with pytest.raises(Cancelled):
        simulate(lone(0), frames=1_000_000, monitor=monitor)


def test_a_plan_that_falls_short_is_played_with_a_note_and_one_that_shares_a_node_is_not():
    assert "1 violation" in simulate(lone(-1)).notes[0]
    with pytest.raises(InputError, match="node at10 is also used"):
        simulate(plan(on_a_line((0, 10), (10, 20)), 0))
    with pytest.raises(InputError, match="not a finite number"):
        simulate(plan(on_a_line((0, 10)), np.nan))


def test_an_empty_plan_has_no_delivery():
    empty = solved(on_a_line((0, 10), max_power_mw=1e-9))
    assert np.isnan(simulate(empty).delivery)
    assert np.isnan(expected_delivery(empty))


@pytest.mark.parametrize("frames", [0, 2.5, True, 1_000_001])
def test_a_bad_count_of_frames_is_refused(frames):
    with pytest.raises(InputError, match="frames"):
        simulate(lone(0), frames=frames)
