"""Values and bounds against brute force."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sinrgui.model import Monitor
from sinrgui.solvers import run, search
from sinrgui.solvers.exact import strips
from sinrgui.solvers.exact.covering import Covering
from sinrgui.solvers.exact.cuts import rank_cuts
from sinrgui.solvers.exact.decision_diagrams import LayeredSearch
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.relaxation import Relaxation
from sinrgui.solvers.exact.russian_dolls import RussianDolls
from sinrgui.solvers.exact.sweeps import sweep
from sinrgui.solvers.link_cells import OUT
from tests.networks import with_radio
from tests.solvers.brute_force import admissible_sets, optimum, random_case, works
from tests.solvers.weak_search import worst_answer

PROBLEMS = ["capacity", "schedule"]


def check_against_brute_force(seeds, problem):
    sign = 1 if problem == "capacity" else -1
    for seed in seeds:
        instance, options = random_case(seed, problem, "exact")
        best, bounds, values = optimum(instance, options), [], []
        solution = run(instance, options, Monitor(on_solution=values.append, on_bound=bounds.append))
        assert (solution.value, solution.optimal) == (best, True), seed
        assert all(sign * bound >= sign * best for bound in bounds), seed
        assert all(each.valid for each in values), seed


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_is_found_and_no_bound_cuts_it_off(problem):
    check_against_brute_force(range(60), problem)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_proofs_need_no_help_from_the_search(problem, monkeypatch):
    monkeypatch.setattr(search, "solve", worst_answer)
    check_against_brute_force(range(100, 220), problem)


@cache
def one_cell_cases():
    """Pivot tables with all their admissible sets, as positions in the table."""
    cases = []
    for seed in range(24):
        instance, options = random_case(seed, "capacity", "exact", 11)
        if len(instance.usable_links(duplex=options.duplex)) > 2:
            pivots = Pivots.of(instance, options, Monitor())
            sets = admissible_sets(instance, options.duplex)
            cases.append((pivots, {frozenset(np.searchsorted(pivots.links, list(each))) for each in sets}))
    return cases


def ones(pivots):
    return np.ones(len(pivots), int)


@pytest.mark.parametrize("heaviest", [1, 30])
@pytest.mark.parametrize("width", [1, 2, 5])
def test_every_optimal_set_survives_narrow_diagrams(width, heaviest):
    for pivots, sets in one_cell_cases():
        count, guide = len(pivots), None
        weights = np.random.default_rng(count).integers(1, heaviest + 1, count)
        size = max(weights[list(each)].sum() for each in sets)
        layers = LayeredSearch(pivots, weights, 1, np.append(0, weights.cumsum()), Monitor())
        for each in (width, 2 * width):
            guide = layers.diagram(size, count, each, guide)
            assert guide
        found = {frozenset(np.flatnonzero(cells != OUT)) for cells in layers.choices(size, count, None, guide)}
        assert found == {each for each in sets if weights[list(each)].sum() == size}


@pytest.mark.parametrize(("width", "heaviest"), [(1, 1), (3, 1), (2, 30)])
def test_merging_never_pushes_the_bound_below_the_optimum(width, heaviest):
    for seed in range(300, 340):
        instance, options = random_case(seed, "capacity", "exact")
        weights = np.random.default_rng(seed).integers(1, heaviest + 1, instance.link_count)
        if len(pivots := Pivots.of(instance, options, Monitor())):
            dolls = RussianDolls(pivots, weights[pivots.links], options.channels, Monitor())
            assert dolls.tighten(width, np.zeros(len(pivots), bool)) >= optimum(instance, options, weights), seed


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_cover_exists_exactly_up_to_the_optimum(problem):
    for seed in range(400, 440):
        instance, options = random_case(seed, problem, "exact")
        instance = with_radio(instance, single_radio=False, beta=30)
        options = replace(options, channels=options.channels + 1 if problem == "capacity" else 1)
        if not (best := optimum(instance, options)):
            continue
        pivots = Pivots.of(instance, options, Monitor())
        covering = Covering.of(pivots, ones(pivots), Monitor())
        size, cells = (best, options.channels) if problem == "capacity" else (len(pivots), best)
        cover = next(covering.covers(size, cells))
        assert (cover != OUT).sum() == size
        assert cover.max() < cells
        assert all(works(instance, pivots.links[cover == cell], options.duplex) for cell in range(cover.max() + 1))
        assert not list(covering.covers(size + 1, cells) if problem == "capacity" else covering.covers(size, cells - 1))


def test_the_dolls_find_a_choice_exactly_up_to_the_optimum():
    for seed in range(500, 540):
        instance, options = random_case(seed, "capacity", "exact")
        if best := optimum(instance, options):
            pivots = Pivots.of(instance, options, Monitor())
            dolls = RussianDolls(pivots, ones(pivots), options.channels, Monitor())
            assert (next(dolls.choices(best)) != OUT).sum() == best, seed
            assert not list(dolls.choices(best + 1)), seed


@pytest.mark.parametrize(("width", "window"), [(1, 3), (3, 5), (2048, 11)])
def test_a_sweep_bounds_every_doll_and_is_exact_with_room_for_all(width, window):
    for pivots, sets in one_cell_cases():
        links = np.arange(len(pivots))
        weights = np.random.default_rng(len(sets)).uniform(0.1, 3, len(links))
        most = np.array([max(weights[list(each)].sum() for each in sets if each <= {*links[: m + 1]}) for m in links])
        bounds = sweep(pivots, links, weights, 0 * weights, width, window, Monitor())
        assert (bounds >= most - 1e-9).all()
        if width > 3 and not pivots.lead and len(pivots.table) == 1:
            assert bounds == pytest.approx(most)


def test_strips_never_cut_off_the_optimum_in_any_space(monkeypatch):
    monkeypatch.setattr(strips, "_ACROSS", 2)
    gained = 0
    for seed in range(30):
        instance, options = random_case(seed, "capacity", "exact", 10)
        weights = np.random.default_rng(seed).integers(1, 50, instance.link_count)
        if len(pivots := Pivots.of(instance, options, Monitor())):
            relaxation = Relaxation(pivots, weights[pivots.links], 1, Monitor())
            before = next(relaxation.bounds(2))
            bound = min(
                strips.strip_bounds(pivots, instance.budget[pivots.links], relaxation, 8, Monitor()), default=before
            )
            assert before >= bound >= optimum(instance, replace(options, channels=1), weights), seed
            gained += bound < before
    assert gained


def test_no_admissible_set_breaks_a_rank_cut():
    random, cuts = np.random.default_rng(0), 0
    for pivots, sets in one_cell_cases():
        for links, rank in rank_cuts(pivots, random.random(len(pivots)), np.arange(len(pivots)), 7, random):
            assert max(len(each & set(links)) for each in sets) <= rank
            cuts += 1
    assert cuts > 20
