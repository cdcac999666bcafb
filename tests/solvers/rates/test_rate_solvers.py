from itertools import product

import numpy as np
import pytest

from sinrgui import InputError, Instance, Monitor, Options, Radio, Solution, Transmissions, register_solver, solve
from sinrgui.model import Cancelled
from sinrgui.model.editing import edits
from sinrgui.solvers import run
from sinrgui.solvers.rates.task import Task
from tests import radios
from tests.networks import mesh, on_a_line, plane, sinr, walled, with_radio
from tests.plugins import own_solver_table  # noqa: F401
from tests.solvers.rates.rate_optima import KINDS, TABLE, case, faults, optima

BOTH = pytest.mark.parametrize("problem", ["throughput", "fairness"])
SIMPLE = ("kesselheim", "uniform", "linear", "sqrt", "length-classes")
# Gains of 1 on the links and of 1/4 between them.
TWINS = Instance.from_gains([[1, 0.25], [0.25, 1]], radio=Radio(noise_mw=1, max_power_mw=15))


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_exact_proves_what_brute_force_finds(seed, kind):
    instance, options = case(seed, kind)
    best = optima(instance, **options)
    for problem, value in best.items():
        solution = solve(instance, problem, "exact", **options)
        assert (solution.optimal, solution.value, faults(solution)) == (True, pytest.approx(value, rel=1e-6), [])
    # The proof finds the optimum by itself too, and a hurried one stays above it.
    links = np.flatnonzero(instance.rate_budget.usable(options["duplex"]))
    task = Task(instance, Options(problem="throughput", **options), links, Monitor())
    bounds = [task.dolls.bound(task.weights, until, np.zeros(len(links)))[0] for until in (0, 0.01, 1e9)]
    assert min(bounds) == pytest.approx(best["throughput"], rel=1e-6) == bounds[-1]


@BOTH
@pytest.mark.parametrize("kind", ["node powers", "node powers, no noise", "all"])
def test_with_one_power_per_node_search_is_valid_and_exact_refuses(problem, kind):
    instance = with_radio(radios.real(mesh(1, 8, 60), kind), rates=TABLE)
    for solver in ("search", "kesselheim", "sqrt"):
        solution = solve(instance, problem, solver, channels=2, duplex=True, time_limit=0.05)
        assert (faults(solution), solution.value > 0) == ([], True)
    with pytest.raises(InputError, match="one power per node"):
        solve(instance, problem, "exact", channels=2, duplex=True)


def test_shannon_optima_of_two_links():
    # Alone a link has log₂ 16 = 4. Together each has log₂(1 + 15 / 4.75) = 2.06.
    together = np.log2(1 + 15 / 4.75)
    assert solve(TWINS, "throughput", "search").value == pytest.approx(2 * together)
    assert solve(TWINS, "fairness", "search").value == pytest.approx(together)
    assert solve(with_radio(TWINS, bandwidth_mhz=20), "throughput", "search", channels=2).value == pytest.approx(160)
    weighted = solve(TWINS.replace(link_attributes={"weight": [1, 5]}), "throughput", "search")
    assert (weighted.value, weighted.served.tolist()) == (pytest.approx(20), [False, True])
    assert solve(with_radio(TWINS, margin_db=10 * np.log10(5)), "fairness", "sqrt", channels=2).value == pytest.approx(
        2
    )


@pytest.mark.parametrize("seed", range(3))
def test_shannon_search_is_no_worse_than_a_grid_of_powers_and_its_bound_holds(seed):
    random = np.random.default_rng(seed)
    gains, weights = random.exponential(1, (3, 3)) * (0.2 + np.eye(3)), random.uniform(0.5, 2, 3)
    instance = Instance.from_gains(gains, radio=Radio(noise_mw=0.01, max_power_mw=1))
    powers = np.array(list(product([0, *np.geomspace(1e-3, 1, 30)], repeat=3)))
    signals = powers * gains.diagonal()
    grid = (np.log2(1 + signals / (powers @ gains - signals + 0.01)) @ weights).max()
    solution = solve(instance.replace(link_attributes={"weight": weights}), "throughput", "search")
    assert grid * (1 - 1e-4) <= solution.value <= solution.bound
    assert faults(solution) == []


@pytest.mark.parametrize("solver", SIMPLE)
def test_simple_solvers_give_their_own_sets_the_best_rates(solver):
    instance = plane(3, 15, rates=TABLE, max_power_mw=1)
    solution, plain = solve(instance, "throughput", solver), solve(instance, "capacity", solver)
    sent = solution.transmissions
    assert sorted(sent.item) == sorted(plain.transmissions.item)
    assert sent.power_dbm.max() == pytest.approx(0, abs=1e-9)
    reached_db = 10 * np.log10(sinr(instance, sent.sender, sent.receiver, sent.power_dbm))
    assert sent.mbps.tolist() == [max(mbps for need, mbps in TABLE if need <= each) for each in reached_db]
    fair = solve(instance, "fairness", solver)
    slowest = [fair.mbps[fair.transmissions.slot == slot + 1].min() for slot in range(fair.slots)]
    assert fair.value == pytest.approx(1 / sum(1 / mbps for mbps in slowest))
    assert faults(solution) == faults(fair) == []


def test_a_link_that_cannot_reach_beta_still_gets_a_rate():
    instance = on_a_line((0, 10), (100, 200), rates=TABLE, max_power_mw=0.002, beta=100)  # 3 dB at 10 m
    for solver in ("uniform", "search"):
        solution = solve(instance, "fairness", solver)
        assert (solution.value, list(solution.unserved)) == (6, ["L2"])
        assert "too long" in solution.unserved["L2"]


@BOTH
@pytest.mark.parametrize("table", [TABLE, None])
def test_search_repeats_for_a_seed_and_beats_the_simple_solvers(problem, table):
    instance = walled(2, 4, 8, side=40, rates=table, power_levels_dbm=radios.LEVELS)
    first, second = (solve(instance, problem, "search", seed=5) for _ in range(2))
    assert first.transmissions.power_dbm.tolist() == second.transmissions.power_dbm.tolist()
    assert first.bound >= first.value >= max(solve(instance, problem, name).value for name in SIMPLE) * (1 - 1e-9)
    assert faults(first) == []


@BOTH
def test_search_can_be_stopped_and_starts_from_an_earlier_solution(problem):
    instance, monitor = plane(1, 30, rates=TABLE, max_power_mw=1), Monitor()
    monitor.on_solution = lambda _: monitor.stop()
    assert solve(instance, problem, "search", time_limit=600, monitor=monitor).valid
    monitor.cancel()
    with pytest.raises(Cancelled):
        solve(instance, problem, "search", monitor=monitor)
    earlier = solve(instance, problem, "search", time_limit=0.2)
    hurried = Options(problem=problem, solver="search", time_limit=1e-9, start=earlier)
    assert run(instance, hurried).value >= earlier.value * (1 - 1e-9)
    assert run(edits.move_nodes(instance, [0], instance.positions[[0]] + 9), hurried).valid


@BOTH
@pytest.mark.parametrize("solver", ["search", "exact", "kesselheim", "uniform"])
def test_nothing_to_send_is_worth_nothing(problem, solver):
    for instance in (Instance(), on_a_line((0, 1e4), max_power_mw=1)):
        solution = solve(with_radio(instance, rates=TABLE), problem, solver, duplex=True)
        assert (solution.value, faults(solution)) == (0, [])


@BOTH
@pytest.mark.parametrize(
    ("instance", "options", "words"),
    [
        (with_radio(TWINS, max_power_mw=None), {"solver": "search"}, "--max-power"),
        (with_radio(TWINS, max_power_mw=None), {"solver": "kesselheim"}, "--max-power"),
        (with_radio(TWINS, noise_mw=0), {"solver": "uniform"}, "without noise"),
        (TWINS, {"solver": "exact"}, "table of rates"),
        (TWINS, {"powers": "robust"}, "robust powers do not apply"),
        (TWINS, {"slots": 3}, "slots applies to"),
        (plane(0, 201, rates=TABLE), {"solver": "exact"}, "limit of 200 links"),
        (plane(0, 2001, rates=TABLE), {"solver": "search"}, "limit of (2,000|500) links"),
        (plane(0, 200, rates=TABLE), {"solver": "search", "channels": 161}, "limit of 32,000 links × channels"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_reason(problem, instance, options, words):
    with pytest.raises(InputError, match=words):
        solve(instance, problem, **options)


def test_very_unequal_weights_leave_no_link_without_time():
    instance = plane(4, 5, 30, rates=TABLE, max_power_mw=1).replace(link_attributes={"weight": [1e-12, 1, 1e9, 3, 1e9]})
    solution = solve(instance, "fairness", "exact", time_limit=5)
    assert (solution.served.all(), faults(solution)) == (True, [])
    assert solution.optimal


def test_a_plug_in_is_offered_for_rates_only_if_it_says_so():
    def first(instance, options, monitor):
        sent = Transmissions.of_links(instance, [0], 10 * np.log10(15), mbps=4)
        return Solution(instance, options, sent, bound=4)

    register_solver("silent", first)
    with pytest.raises(InputError, match="not throughput"):
        solve(TWINS, "throughput", "silent")
    register_solver("rated", first, problems=["throughput"])
    assert solve(TWINS, "throughput", "rated").valid
    assert solve(with_radio(TWINS, bandwidth_mhz=2), "throughput", "rated").bound is None
