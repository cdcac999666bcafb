"""Traffic against queueing arithmetic."""

import tracemalloc

import numpy as np
import pytest
from scipy.special import ndtr

from sinrgui.model import InputError, Monitor, Options, Packet, Solution, Transmissions
from sinrgui.simulation import Rayleigh, Shadowing, simulate
from sinrgui.simulation.air import SILENT
from sinrgui.simulation.load_curve import load_curve
from tests.networks import heard, on_a_line, plane, solved
from tests.simulation.test_delivery import assert_close, lone, plan

STEADY = Shadowing(0)


def wait_frames(load, chance):
    """From arrival to the start of the frame that delivers: M/G/1 with geometric service, and half a frame to begin."""
    return 0.5 + load * (2 - chance) / chance**2 / (2 * (1 - load / chance)) + (1 / chance - 1)


def chain(*margins_db):
    """One packet, with a hop in each slot."""
    hops = np.arange(len(margins_db))
    instance = on_a_line(*((10 * hop, 10 * hop + 10) for hop in hops))
    instance = instance.replace(packets=[Packet("P", 0, len(hops), tuple(range(len(hops) + 1)))])
    sent = Transmissions(
        hops * 0, hops, hops + 1, hops + 1, hops * 0 + 1, -30 + 10 * np.log10(2) + np.array(margins_db)
    )
    return Solution(instance, Options(problem="multihop"), sent[::-1])


@pytest.mark.parametrize(("load", "fading", "chance"), [(0.5, STEADY, 1), (0.8, STEADY, 1), (0.3, Shadowing(4), 0.5)])
def test_one_link_has_the_latency_of_pollaczek_and_khinchine(load, fading, chance):
    traffic = simulate(lone(0), fading, load=load, frames=100_000).traffic
    assert traffic.latency_slots == pytest.approx(wait_frames(load, chance) + 1, rel=0.04)
    assert traffic.offered == pytest.approx(load, rel=0.02)
    assert round((traffic.offered - traffic.delivered) * 100_000) == traffic.backlog < 40


def test_a_light_load_waits_evenly_for_its_slot():
    traffic = simulate(chain(0, 0, 0, 0), STEADY, load=0.01, frames=30_000).traffic
    assert traffic.latency_95_slots == pytest.approx(4 + 0.95 * 4, rel=0.02)


def test_a_chain_without_losses_queues_only_at_its_source():
    traffic = simulate(chain(0, 0, 0), STEADY, load=0.6, frames=50_000).traffic
    assert traffic.latency_slots == pytest.approx(3 * wait_frames(0.6, 1) + 3, rel=0.03)
    assert not traffic.recording[:, 1:].any()


def test_an_overloaded_chain_delivers_what_its_weakest_hop_passes_and_piles_up_there():
    found = simulate(chain(40, 0, 4), Shadowing(4), load=0.8, frames=20_000)
    traffic = found.traffic
    assert found.solution.transmissions.slot[found.bottleneck] == 2
    assert traffic.delivered == pytest.approx(0.5, abs=0.015)
    assert traffic.waiting[1] == pytest.approx(0.3 * 20_000, rel=0.08)
    # The packet delivered at time t arrived at t × 0.5 / 0.8.
    assert traffic.latency_slots == pytest.approx(3 * 10_000 * (1 - 0.5 / 0.8), rel=0.08)


def test_the_largest_stable_load_is_the_chance_of_the_weakest_hop():
    curve = load_curve(chain(40, 2, 6), Shadowing(4), 2_500, 0, Monitor())
    assert curve.stable_load == pytest.approx(ndtr(0.5), abs=0.03)
    assert (np.diff(curve.latency_slots) > 0).all()


def test_a_silent_sender_does_not_interfere():
    """Each drowns the other, so one is delivered only while the other is silent."""
    found = simulate(plan(on_a_line((0, 10), (11, 1)), 0), STEADY, load=0.02, frames=200)
    silent = found.recording == SILENT
    assert ((found.recording == -1) == (~silent & silent[:, ::-1])).all()
    assert found.successes.any()


def test_in_a_crowded_cell_an_attempt_meets_only_those_who_send():
    instance = plane(1, 60, side=150, alpha=2.1)
    found = simulate(plan(instance, 0), STEADY, load=0.15, frames=60)
    signals, table = heard(instance, instance.senders, instance.receivers, np.zeros(60))
    sending = found.recording != SILENT
    assert ((found.recording == -1) == (sending & (signals >= 2 * (sending @ table.T + 1e-6)))).all()
    assert 0.2 < found.delivery < 0.9


def test_a_saturating_load_gives_the_delivery_without_one():
    solution = solved(plane(0, side=60), "schedule", duplex=True, powers="minimal")
    loaded = simulate(solution, Rayleigh(), load=3, frames=2_000)
    assert_close(loaded.deliveries, simulate(solution, Rayleigh(), frames=2_000).deliveries, 2_000)


def test_the_traffic_of_a_link_that_is_left_out_stays_in_the_backlog():
    found = simulate(solved(on_a_line((0, 10), (11, 1))), STEADY, load=0.5, frames=4_000)
    assert found.traffic.offered == pytest.approx(1, rel=0.06)
    assert found.traffic.delivered == pytest.approx(0.5, rel=0.08)
    assert "leaves out 1 link" in found.notes[0]


def test_the_queues_between_two_slots_follow_the_packets():
    found = simulate(chain(0, 0, 0), STEADY, load=5, frames=3)
    assert [found.waiting_after(2, slot)[1:].tolist() for slot in range(4)] == [[0, 0], [1, 0], [0, 1], [0, 0]]


def test_no_load_sends_nothing():
    found = simulate(lone(0), load=0)
    assert (found.traffic.offered, found.traffic.backlog, found.bottleneck) == (0, 0, None)


def test_memory_does_not_grow_with_the_backlog():
    solution, peaks = chain(40, 0), []
    for frames in (2_000, 6_000):
        tracemalloc.start()
        simulate(solution, load=2, frames=frames)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize("asked", [{"load": -1}, {"load": np.nan}, {"load": 1_001}, {"load": 500, "frames": 10**6}])
def test_a_load_past_a_limit_is_refused(asked):
    with pytest.raises(InputError, match="limit of"):
        simulate(lone(0), **asked)
