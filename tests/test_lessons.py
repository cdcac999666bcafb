"""What the examples and the tutorial claim, held against baselines and forced alternatives."""

import dataclasses
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import sinrgui
from sinrgui.analysis.insertion import prospect
from sinrgui.analysis.manual_edits import fix_powers, put_in
from sinrgui.analysis.report import report
from sinrgui.model.bundled import EXAMPLES
from sinrgui.model.editing import edits
from sinrgui.simulation.load_curve import load_curve

BY_NAME = {path.stem: sinrgui.load(path) for path in EXAMPLES}
TUTORIAL = " ".join((Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8").split())
FIXED_POWERS = ("uniform", "linear", "sqrt")


def solved(instance, **changes):
    """With the settings that the example opens with."""
    instance = BY_NAME[instance] if isinstance(instance, str) else instance
    solution = sinrgui.solve(instance, **{k: instance.settings[k] for k in ("problem", "solver", "channels")} | changes)
    assert solution.valid
    return solution


def says(name, *claims):
    return all(claim in BY_NAME[name].description for claim in claims)


def work_together(instance, links, powers_dbm):
    sent = sinrgui.Transmissions.of_links(instance, list(links), powers_dbm)
    return sinrgui.verify(instance, sinrgui.Solution(instance, sinrgui.Options(), sent)).ok


def paths(solution):
    sent = solution.transmissions
    return {*zip(sent.item.tolist(), sent.sender.tolist(), strict=True)}


def test_first_steps_has_coloured_and_grey_links():
    solution = solved("first-steps")
    assert set(solution.transmissions.channel.tolist()) == {1, 2}
    assert not solution.served.all()


def test_only_power_control_serves_both_nested_links():
    assert solved("nested-links").value == 2
    assert [solved("nested-links", solver=name).value for name in FIXED_POWERS] == [1, 1, 1]
    nested = BY_NAME["nested-links"]
    for share in (0, 0.5, 1):  # it is not the baselines' greed: these powers fail at any strength
        assert not work_together(nested, [0, 1], 100 + share * nested.radio.alpha * 10 * np.log10(nested.lengths))


def test_uniform_power_collapses_on_the_chain_and_linear_power_on_its_reverse():
    chain = BY_NAME["exponential-chain"]
    lengths = np.sort(chain.lengths)
    assert lengths[1:] / lengths[:-1] == pytest.approx(2)
    assert says("exponential-chain", "serves 4 links", "uniform only 1")
    assert (solved(chain).value, solved(chain, solver="uniform").value) == (4, 1)
    reverse = edits.reverse_links(chain, np.arange(chain.link_count))
    assert solved(reverse, solver="linear").value == 1
    assert min(solved(reverse).value, solved(reverse, solver="uniform").value, solved(chain, solver="linear").value) > 1


def test_walls_double_what_one_channel_carries():
    office = BY_NAME["walls-make-room"]
    assert says("walls-make-room", "all 8 links", "only 4")
    behind, in_the_open = solved(office), solved(office.replace(walls=()))
    assert (office.link_count, behind.value, in_the_open.value, in_the_open.optimal) == (8, 8, 4, True)
    bricks = [at for at, wall in enumerate(office.walls) if wall.material == "brick"]
    assert max(solved(edits.delete(office, walls=[at])).value for at in bricks) < 8


def test_the_paper_serves_4_where_27_fit():
    best = solved("paper-against-optimum", solver="exact")
    assert says("paper-against-optimum", "serves 4 of", "27 fit")
    assert (solved("paper-against-optimum").value, best.value, best.optimal) == (4, 27, True)


def test_more_channels_serve_more_links_until_all_30_are_in():
    values = [solved("more-channels", channels=count).value for count in (2, 3, 4, 5)]
    assert values == sorted(set(values))
    assert says("more-channels", "all 30")
    assert values[-1] == BY_NAME["more-channels"].link_count == 30


def test_no_two_links_fit_in_the_star_though_they_would_in_the_plane():
    star = BY_NAME["star-metric"]
    assert all(sinrgui.minimal_powers_dbm(star, pair) is None for pair in combinations(range(star.link_count), 2))
    assert solved(star.replace(distances=None), solver="exact").value > 1
    guarantee = report(star).lines[-1].text
    assert "capacity O(log n)" in guarantee
    assert "fading" not in guarantee


def test_the_papers_powers_fail_on_the_shadowed_gains_and_not_without_the_shadowing():
    shadowed = BY_NAME["measured-gains"]
    assert "triangle inequality" in solved(shadowed).notes[0]
    assert not solved(shadowed.replace(gains_db=None)).notes
    apart = 10 ** (-shadowed.gains_db / (10 * shadowed.radio.alpha))
    np.fill_diagonal(apart, 0)
    assert (apart[:, None, :] > 1.5 * (apart[:, :, None] + apart[None, :, :])).any()


def test_all_23_packets_reach_the_sink_and_random_delays_take_far_longer():
    solution = solved("collect-at-a-sink")
    instance = solution.instance
    assert says("collect-at-a-sink", "23 sensors")
    assert solution.served.sum() == len({packet.source for packet in instance.packets}) == instance.node_count - 1 == 23
    assert {instance.node_ids[packet.destination] for packet in instance.packets} == {"sink"}
    assert all(solved(instance, solver="kesselheim", seed=seed).value > 3 * solution.value for seed in range(3))


def test_the_detour_round_the_crowd_has_more_hops_and_fewer_slots_with_every_seed():
    instance = BY_NAME["routing-round-a-crowd"]
    middle = instance.node_index["c3"]
    routed = [solved(instance, seed=seed) for seed in range(5)]
    straight = [solved(instance, problem="multihop", seed=seed) for seed in range(5)]
    assert all(middle in each.transmissions.sender for each in straight)
    assert not any(middle in each.transmissions.sender for each in routed)
    assert routed[0].trace.relaxation.link_flow()[instance.senders == middle].sum() < 1e-6
    assert len(routed[0].transmissions) > len(straight[0].transmissions)
    assert max(each.value for each in routed) < min(each.value for each in straight)
    assert any(paths(each) != paths(routed[0]) for each in routed)


def test_the_detour_pays_with_search_too_and_only_because_of_the_crowd():
    instance = BY_NAME["routing-round-a-crowd"]
    assert solved(instance, solver="search").value < solved(instance, solver="search", problem="multihop").value
    alone = instance.replace(packets=tuple(p for p in instance.packets if p.source == instance.node_index["west"]))
    assert solved(alone).value > solved(alone, problem="multihop").value


def test_step_1_the_result_follows_alpha_and_a_link_that_is_dragged_away():
    instance, first = BY_NAME["first-steps"], solved("first-steps")
    assert solved(instance.replace(radio=dataclasses.replace(instance.radio, alpha=6))).value > first.value
    grey = int(np.flatnonzero(~first.served)[0])
    ends = np.array([instance.senders[grey], instance.receivers[grey]])
    assert solved(edits.move_nodes(instance, ends, instance.positions[ends] + 1000)).served[grey]


def test_step_2_each_grey_link_would_in_truth_fit():
    solution = solved("first-steps")
    instance = solution.instance
    for link in np.flatnonzero(~solution.served).tolist():
        assert prospect(solution, link).fit is not None
        tried = fix_powers(put_in(solution, link)).solution
        assert (sinrgui.verify(instance, tried).ok, tried.value) == (True, solution.value + 1)


def test_step_3_two_channels_fit_all_nine_at_any_power_rule_but_one_channel_needs_power_control():
    instance = BY_NAME["first-steps"]
    assert all(claim in TUTORIAL for claim in ("search fits 9", "only 7", "still fits all nine"))
    assert [solved(instance, solver=name).value for name in ("search", "uniform")] == [9, 9]
    assert [solved(instance, solver=name, channels=1).value for name in ("search", *FIXED_POWERS)] == [9, 7, 7, 7]
    assert solved(instance, solver="exact", channels=1).optimal
    assert not any(work_together(instance, eight, 100.0) for eight in combinations(range(9), 8))


def test_step_4_opens_an_example_that_exists():
    assert f"*{BY_NAME['collect-at-a-sink'].title}*" in TUTORIAL


def test_step_5_the_optimum_is_fragile_and_robust_plans_deliver():
    instance = BY_NAME["fragile-optimum"]
    assert all(claim in TUTORIAL for claim in (f"*{instance.title}*", "only about 60%", "about 85%", "over 98%"))
    assert says("fragile-optimum", "3 slots are optimal", "about 40%", "5 slots")
    plans = [solved(instance, slots=slots) for slots in (None, 3, 5)]
    fragile, same_slots, more_slots = (sinrgui.simulate(instance, plan).delivery for plan in plans)
    assert ([plan.value for plan in plans], plans[0].optimal) == ([3, 3, 5], True)
    assert (fragile, same_slots) == pytest.approx((0.6, 0.85), abs=0.05)
    assert more_slots > 0.98


def test_past_the_stable_load_the_queue_grows_at_the_barn():
    instance = BY_NAME["queues-under-load"]
    plan = solved(instance, powers=instance.settings["powers"])
    stable = load_curve(plan, None, 300, 0, sinrgui.Monitor()).stable_load
    calm, crowded = (sinrgui.simulate(instance, plan, load=load) for load in (instance.settings["load"], 1.2 * stable))
    waiting = np.bincount(crowded.traffic.layout.nodes, crowded.traffic.waiting)
    assert says("queues-under-load", "from the barn")
    assert calm.traffic.backlog < 20 < 200 < waiting[instance.node_index["barn"]]
    assert waiting[instance.node_index["barn"]] > 0.7 * waiting.sum()


def test_contention_needs_several_times_the_planners_5_slots():
    best = solved("collide-and-back-off", solver="exact")
    assert says("collide-and-back-off", "only 5 slots")
    assert (best.value, best.optimal) == (5, True)
    assert solved("collide-and-back-off").value > 3 * best.value


def test_the_learners_collisions_die_out_below_the_optimum_of_16():
    learned, best = solved("learning-to-keep-quiet"), solved("learning-to-keep-quiet", solver="exact")
    collisions = [int((~each.through).sum()) for each in learned.trace.rounds]
    assert says("learning-to-keep-quiet", "is 16 links")
    assert (best.value, best.optimal) == (16, True)
    assert sum(collisions[-20:]) < sum(collisions[:20]) / 10
    assert best.value / 2 < learned.value < best.value


def test_fair_wifi_beats_uniform_power_and_the_largest_sum_starves_half_of_the_stations():
    fair, plain = solved("wifi-in-rooms"), solved("wifi-in-rooms", solver="uniform")
    most = solved("wifi-in-rooms", problem="throughput", solver="exact")
    assert fair.value > 1.2 * plain.value
    assert says("wifi-in-rooms", f"each of 8 stations {fair.value:.0f} Mb/s", f"it is {plain.value:.0f}.")
    assert says("wifi-in-rooms", most.goal.goal, f"rises to {most.value:.0f} Mb/s")
    assert (most.optimal, most.served.sum(), fair.served.sum()) == (True, 4, 8)
    assert most.value > fair.link_mbps.sum()
