import numpy as np
import pytest

from sinrgui.analysis import maps
from sinrgui.analysis.cells import Cell
from sinrgui.model import InputError, Instance, Options, Solution, Transmissions, verified
from sinrgui.model.propagation import coverage
from sinrgui.model.propagation.pixels import Grid, contour
from tests.networks import RADIO, on_a_line, plane, shadowed, solved

CELL = Cell(1, 1)


def all_on(instance, spread_db=10):
    powers_dbm = np.random.default_rng(0).normal(0, spread_db, instance.link_count)
    return Solution(instance, Options(), Transmissions.of_links(instance, range(instance.link_count), powers_dbm))


def assert_grid_like_points(solution, grid):
    points = grid.points(np.arange(grid.columns), np.arange(grid.rows)[:, None]).reshape(-1, 2)
    for make in (maps.best_sinr, maps.interference, maps.endpoint_load, lambda each, _: maps.sinr_of(each, 0)):
        field = make(solution, CELL)
        fast, plain = field.on(grid), field.at(points, grid.height)
        close = {"rtol": 0.012} if field.unit == "× τ" else {"rtol": 0, "atol": 0.05}
        np.testing.assert_allclose(fast.values.ravel(), plain.values, **close)
        assert fast.best is None or np.array_equal(fast.best.ravel(), plain.best)


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(coverage, "_TILE_PAIRS", 2_000)


@pytest.mark.parametrize("radio", [{}, {"noise_mw": 0}, {"alpha": 4.5}, {"alpha": 8, "noise_mw": 0}, {"dimensions": 3}])
def test_a_grid_agrees_with_the_plain_sum(radio):
    assert_grid_like_points(all_on(plane(0, 40, **radio)), Grid(-20, 10, 140, 120, 51, 38, height=30))


@pytest.mark.parametrize(("scale", "shift"), [(1, 1e9), (1e-150, 0), (1e150, 0)])
def test_maps_hold_far_from_the_origin_and_at_any_scale(scale, shift):
    instance = plane(1, noise_mw=0)
    moved = all_on(instance.replace(positions=instance.positions * scale + shift))
    assert_grid_like_points(moved, Grid(shift, shift, shift + 150 * scale, shift + 150 * scale, 32, 32))


def test_maps_hold_where_powers_span_thousands_of_decibels():
    starts = np.column_stack([2.0 ** np.arange(300), np.zeros(300)])
    solution = solved(Instance.from_links(starts, 1.25 * starts, radio=RADIO))
    for side in (100, 1e45, 1e91):
        assert_grid_like_points(solution, Grid(-side, -side, side, side, 16, 16))


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("reverse", [False, True])
def test_the_value_at_a_receiver_is_its_links_sinr(dimensions, reverse):
    solution = solved(plane(0, 40, dimensions=dimensions), duplex=True)
    sent, verdict = solution.transmissions, solution.verdict
    points = solution.instance.positions[sent.sender if reverse else sent.receiver]
    sinr_db = verdict.reverse_sinr_db if reverse else verdict.sinr_db
    found = maps.best_sinr(solution, CELL, reverse=reverse).at(points)
    assert found.values == pytest.approx(sinr_db)
    assert found.best.tolist() == list(range(len(sent)))
    assert maps.sinr_of(solution, 2, reverse=reverse).at(points[2]).values == pytest.approx(sinr_db[2])


def test_the_map_of_a_failing_link_shows_its_own_sinr():
    solution = verified(all_on(plane(0)))
    row = int(solution.verdict.sinr_db.argmin())
    point = solution.instance.positions[solution.transmissions.receiver[row]]
    assert maps.sinr_of(solution, row).at(point).values == pytest.approx(solution.verdict.sinr_db[row])


def test_a_lone_sender_has_a_round_zone():
    field, grid = maps.best_sinr(all_on(on_a_line((0, 1)), 0), CELL), Grid(-100, -100, 100, 100, 65, 65)
    outline = field.outline(grid, field.on(grid).values)
    radius = (1 / 2e-6) ** (1 / 3)
    assert np.linalg.norm(outline, axis=2) == pytest.approx(radius, rel=1e-3)
    assert np.linalg.norm(outline[:, 0] - outline[:, 1], axis=1).sum() == pytest.approx(2 * np.pi * radius, rel=1e-3)


def test_an_endpoint_bears_one_term_of_condition_1():
    solution = solved(on_a_line((0, 2)))
    loads = [maps.endpoint_load(solution, CELL, end).at([10, 0]).values[0] for end in ("receiver", "sender", "either")]
    assert loads == pytest.approx([540 / 5**3, 540 / 4**3, 540 / 4**3])


def test_a_saddle_keeps_its_high_centre_connected():
    segments = contour(Grid(-0.5, -0.5, 1.5, 1.5, 2, 2), np.array([[3.0, -1], [-1, 3]]), 0)
    assert {frozenset(map(tuple, ends)) for ends in segments.tolist()} == {
        frozenset([(0.75, 0), (1, 0.25)]),
        frozenset([(0.25, 1), (0, 0.75)]),
    }


def test_an_empty_cell_is_silent():
    found = maps.best_sinr(solved(plane(0)), Cell(2, 1)).on(Grid(0, 0, 1, 1, 3, 2))
    assert (found.values == -np.inf).all()
    assert (found.best == -1).all()


def test_a_matrix_has_no_map():
    with pytest.raises(InputError, match="gain matrix"):
        maps.interference(solved(shadowed(0)), CELL)
