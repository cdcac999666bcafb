from itertools import combinations

import numpy as np
import pytest

from sinrgui import Instance, Monitor, Options, Solution, Transmissions, minimal_powers_dbm, register_solver, solve
from sinrgui.model import verified
from sinrgui.solvers.power import power_control
from sinrgui.solvers.power.node_powers import with_one_power_per_node
from tests.networks import mesh, on_a_line, plane, relay, shadowed, solved, with_radio
from tests.plugins import own_solver_table  # noqa: F401
from tests.radios import KINDS, least_powers_mw, real


def plan(instance, cells, duplex=False, power_dbm=np.nan):
    slots = [number for number, cell in enumerate(cells, 1) for _ in cell]
    reverse = power_dbm if duplex else None
    sent = Transmissions.of_links(instance, np.concatenate(cells), power_dbm, slot=slots, reverse_power_dbm=reverse)
    return Solution(instance, Options(problem="schedule", duplex=duplex), sent)


@pytest.mark.parametrize("duplex", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_plans_powers_are_the_least_that_brute_force_or_the_linear_program_finds(kind, duplex):
    outcomes, random = set(), np.random.default_rng(0)
    for seed in range(40):
        instance = real(mesh(seed, 12, 45), kind, seed)
        links = random.permutation(instance.usable_links(duplex=duplex))[: 3 if duplex else 5]
        cells = [cell for cell in (links[:2], links[2:4], links[4:]) if len(cell)]
        expected, solution = least_powers_mw(instance, cells, duplex), plan(instance, cells, duplex)
        found = power_control.at_minimal_powers(solution)
        assert (found is None) == (expected is None)
        outcomes.add(found is None)
        if found is not None:
            assert {each.kind for each in verified(solution.replace(transmissions=found)).verdict.violations} <= {
                "missing"
            }
            powers_dbm = np.append(found.power_dbm, found.reverse_power_dbm if duplex else [])
            if not instance.transceivers.only_ratios:
                assert 10 ** (powers_dbm / 10) == pytest.approx(expected, rel=1e-5, abs=1e-11)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", KINDS)
def test_the_pair_test_is_exact_without_levels_and_sound_with_them(kind):
    instance = real(plane(1, 14, 30), kind)
    links = instance.usable_links()
    table = instance.budget[links, None].excludes(instance.budget[links])
    pairs = list(combinations(range(len(links)), 2))
    said = np.array([table[pair] for pair in pairs])
    truth = np.array([least_powers_mw(instance, [links[list(pair)]]) is None for pair in pairs])
    assert 0 < said.sum() < len(said)
    assert not (said & ~truth).any()
    assert instance.radio.power_levels_dbm or (said == truth).all()


def test_rounding_the_free_powers_up_is_not_enough():
    instance = on_a_line((0, 1), (3, 2), beta=4, noise_mw=1e-3)  # F = 1/2, so the free powers are −21 dBm
    assert minimal_powers_dbm(instance, [0, 1]) == pytest.approx(10 * np.log10([8e-3, 8e-3]))
    uneven = instance.replace(link_attributes={"beta": [4, 1]})  # −23.2 and −28.0 dBm if free
    assert minimal_powers_dbm(with_radio(uneven, power_levels_dbm=[-23, -21]), [0, 1]).tolist() == [-21, -23]
    assert minimal_powers_dbm(with_radio(uneven, power_levels_dbm=[-23]), [0, 1]) is None


@pytest.mark.parametrize("solver", ["kesselheim", "search", "exact", "uniform", "sqrt"])
@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_a_link_that_needs_exactly_the_limit_is_served(solver, problem):
    for metres in (3, 7, 20, 50):
        instance = on_a_line((0, metres), beta=10, noise_mw=1e-9, reference_loss_db=40, max_power_mw=1e-4 * metres**3)
        assert solve(instance, problem, solver).served.all()


def test_a_link_just_past_the_limit_says_by_how_much():
    solution = solved(on_a_line((0, 10), max_power_mw=0.002 / 10**0.001))
    assert solution.unserved == {
        "L1": "is too long for the power limit: needs 0.01 dB more than the limit of −27.0 dBm"
    }


def test_links_near_the_edge_may_need_exactly_the_limit_together():
    beta = 8 * 0.9999  # F = 0.9999, which magnifies any hair ten thousand times
    instance = on_a_line((0, 1), (3, 2), beta=beta, max_power_mw=beta * 1e-6 / (1 - 0.9999))
    assert minimal_powers_dbm(instance, [0, 1]) == pytest.approx([instance.radio.max_power_dbm] * 2, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("problem", "duplex"),
    [("capacity", True), ("schedule", False), ("schedule", True), ("multihop", False), ("routing", False)],
)
def test_the_papers_algorithm_heeds_real_radios(kind, problem, duplex):
    spaces = [relay(0), relay(1)] if problem in ("multihop", "routing") else [mesh(0, 30, 90), shadowed(1, 30, 200)]
    for instance in spaces:
        solution = solved(real(instance, kind), problem, duplex=duplex, channels=2)
        assert solution.valid
        if problem == "schedule":
            cells = [solution.transmissions.item[rows] for rows in solution.transmissions.cells()]
            assert all(least_powers_mw(solution.instance, [cell]) is not None for cell in cells if len(cell) < 7)


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_cells_with_no_powers_in_common_are_split(problem):
    # At 0, the link to 10 needs to be far louder than the one to 1 may be beside the link from 2.5.
    instance = on_a_line((0, 1), (2.5, 3.5), (0, -10), max_power_mw=0.0021, power_per_node=True)
    instance = instance.replace(
        node_attributes={"max_power_mw": np.where(instance.positions[:, 0] == 2.5, 2e-5, np.nan)}
    )
    assert least_powers_mw(instance, [[0, 1], [2]]) is None
    powers_dbm = [*minimal_powers_dbm(instance, [0, 1]), *minimal_powers_dbm(instance, [2])]
    sent = Transmissions.of_links(instance, [0, 1, 2], powers_dbm, channel=[1, 1, 2])
    mended = verified(
        with_one_power_per_node(Solution(instance, Options(problem=problem, channels=2), sent), Monitor())
    )
    assert mended.valid
    assert (len(mended.transmissions), mended.slots) == ((2, 1) if problem == "capacity" else (3, 2))


def test_a_node_that_can_use_no_power_is_listed_as_such():
    instance = Instance.from_links([[0, 0]], [[1, 0]]).replace(node_attributes={"max_power_mw": [1e-4, np.nan]})
    solution = solved(with_radio(instance, power_levels_dbm=[-25, 0]), "schedule")
    assert "node s1 can use no power" in solution.unserved["L1"]


def test_a_plug_ins_bound_counts_only_if_it_heeds_what_the_instance_uses():
    def nothing(instance, options, monitor):
        monitor.bounded(1)
        return Solution(instance, options, Transmissions.of_links(instance, [], 0), bound=1)

    register_solver("old", nothing)
    register_solver("new", nothing, heeds=["margin_db"])
    plain, careful = on_a_line((0, 1), fading_db=2), on_a_line((0, 1), margin_db=3)
    assert [solve(each, solver=name).bound for each in (plain, careful) for name in ("old", "new")] == [1, 1, None, 1]
