import pickle
from itertools import pairwise

import numpy as np
import pytest

from sinrgui import InputError, Instance, Monitor, Radio
from sinrgui.generators.rules import make_links
from sinrgui.model import Cancelled, Wall
from sinrgui.model.editing import edits, item_edits, wall_edits
from sinrgui.model.propagation import wall_losses
from sinrgui.model.propagation.coverage import heard_at, heard_on
from sinrgui.model.propagation.crossings import path_losses_db
from sinrgui.model.propagation.pixels import Grid
from sinrgui.model.propagation.wall_sweep import pair_losses_db
from tests.networks import walled


def side(a, b, p):
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])


def by_the_rule(one, other, walls):
    a, b = sorted([tuple(one), tuple(other)])
    return sum(
        wall.loss_db
        for wall in walls
        for p, q in pairwise(wall.points)
        if np.sign(side(p, q, a)) * np.sign(side(p, q, b)) < 0 and (side(a, b, p) > 0) != (side(a, b, q) > 0)
    )


def among(points, *corners, loss_db=5):
    walls = [Wall(f"W{i}", each, loss_db) for i, each in enumerate(corners)]
    return Instance([f"n{i}" for i in range(len(points))], points, walls=walls)


def losses_db(instance):
    nodes = np.arange(instance.node_count)
    instance.space.prepare(Monitor())
    with np.errstate(invalid="ignore"):
        lost = instance.replace(walls=()).space.gain_db(nodes[:, None], nodes) - instance.space.gain_db(
            nodes[:, None], nodes
        )
    return np.nan_to_num(lost)


@pytest.mark.parametrize(
    ("corners", "crossings"),
    [
        ([[1, -1], [1, 1]], 1),
        ([[1, -1], [1, 0], [1, 1]], 1),  # through a joint
        ([[1, -1], [1.5, 0], [1.8, -1]], 0),  # grazing one from below
        ([[1, 1], [1.5, 0], [1.8, 1]], 2),  # and from above
        ([[0, -1], [0, 1]], 0),  # a node on the wall
        ([[-1, 0], [3, 0]], 0),  # along it
    ],
)
def test_the_crossing_rule(corners, crossings):
    assert losses_db(among([[0, 0], [2, 0]], corners)) == pytest.approx(5 * crossings * (1 - np.eye(2)))


@pytest.mark.parametrize("step", [1, 0.1, 1 / 3, 1e-120, 1e160])
@pytest.mark.parametrize("distinct", [False, True])
def test_the_sweep_keeps_the_rule_where_everything_is_in_line(step, distinct):
    random = np.random.default_rng(0)
    points, corners = random.integers(-3, 4, (30, 2)) * float(step), random.integers(-3, 4, (35, 3, 2)) * float(step)
    points[0] *= -1  # for a minus zero
    walls = [Wall(f"W{i}", each.tolist(), i + 1 if distinct else i % 2 + 1) for i, each in enumerate(corners)]
    segments = Instance(walls=walls).wall_segments
    expected = [[by_the_rule(a, b, walls) for b in points.tolist()] for a in points.tolist()]
    assert pair_losses_db(points, segments, Monitor()).tolist() == expected
    assert path_losses_db(points[:, None], points, segments).tolist() == expected


def test_an_edit_redoes_only_what_moved_and_gives_the_very_same_losses(monkeypatch):
    instance = walled(1, 60)
    instance.space.prepare(Monitor())
    monkeypatch.setattr(wall_losses, "pair_losses_db", None)
    steps = [
        lambda it: edits.move_nodes(it, np.array([3, 8]), np.array([[20.0, 30], [1, 2]])),
        lambda it: wall_edits.map_corners(it, [2], lambda xy: xy + np.array([3.3, 4])),
        lambda it: wall_edits.set_loss(it, [0], 1.1),
        lambda it: wall_edits.cut_door(it, 4, (20, 20), 9),
        lambda it: edits.delete(it, nodes=[0], walls=[1]),
        lambda it: edits.add_nodes(it, [[7, 7]]),
    ]
    for step in steps:
        instance = step(instance)
        points, segments = instance.positions, instance.wall_segments
        table = wall_losses.WallLosses(points, segments).table(Monitor())
        assert (table == path_losses_db(points[:, None], points, segments)).all()
    assert pickle.loads(pickle.dumps(instance)) == instance


def test_tracing_can_be_cancelled():
    (monitor := Monitor()).cancel()
    with pytest.raises(Cancelled):
        walled(99, 60).space.prepare(monitor)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("count", [1, 6])
@pytest.mark.parametrize("height", [None, 2])
def test_a_map_has_the_shadows_that_paths_have(split, count, height):
    instance = wall_edits.add_wall(walled(2, 6), wall_edits.room((5, 5), (30, 25)), "metal")
    if height:
        instance = item_edits.set_coordinate(instance, np.array([0]), 2, height)
    sources = instance.space.sources(instance.senders[:count], np.arange(count) * 3.0)
    grid = Grid(-10, -7, instance.positions.max(), instance.positions.max() / 2, 61, 47)
    points = grid.points(np.arange(61.0), np.arange(47.0)[:, None]).reshape(-1, 2)
    points = np.pad(points, ((0, 0), (0, bool(height))))
    asked = {"split": split, "floor_db": -120.0, "monitor": Monitor()}
    fast, plain = heard_on(sources, grid, **asked), heard_at(sources, points, **asked)
    assert fast.rest_db.ravel() == pytest.approx(plain.rest_db, abs=1e-3)
    assert fast.loudest_db.ravel() == pytest.approx(plain.loudest_db, abs=1e-3)
    assert (fast.loudest.ravel() == plain.loudest).all()


def test_no_light_leaks_through_the_joints_of_a_room():
    corners = [[-2, -2], [0, -2], [2, -2], [2, 0], [2, 2], [0, 2], [-2, 2], [-2, 0], [-2, -2]]
    instance, grid = among([[0, 0]], corners), Grid(-5.5, -5.5, 5.5, 5.5, 11, 11)
    shaded, free = (
        heard_on(it.space.sources(np.array([0]), np.zeros(1)), grid, split=False, floor_db=-np.inf, monitor=Monitor())
        for it in (instance, instance.replace(walls=()))
    )
    outside = np.abs(np.mgrid[-5:6, -5:6]).max(axis=0) > 2
    assert (free.rest_db - shaded.rest_db)[outside] == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize("rule", ["nearest", "mst:n1"])
@pytest.mark.parametrize("extras", [0, 1_000])
def test_links_follow_the_gain(rule, extras):
    points = [[0, 0], [2, 0], [0, 5], [2, 5], *([1e3 + i, 1e3] for i in range(extras))]
    linked = make_links(among(points, [[1, -1], [1, 4]], loss_db=30), rule)[0]
    assert linked.receivers[linked.senders == 0].tolist() == [2]


def test_beside_a_matrix_walls_are_only_drawn():
    instance = among([[0, 0], [2, 0]], [[1, -1], [1, 1]]).replace(distances=[[0, 2], [2, 0]])
    assert not losses_db(instance).any()
    assert not len(instance.space.walls_between(0, 1))


def test_a_door_splits_a_wall_and_opens_a_room():
    instance = among([[2, -1], [2, 1]], [[0, 0], [4, 0]], wall_edits.room((10, 0), (14, 3)))
    cut = wall_edits.cut_door(instance, 0, (2, 0.2), 1)
    assert [(wall.id, wall.points) for wall in cut.walls[::2]] == [
        ("W0", ((0, 0), (1.5, 0))),
        ("W3", ((2.5, 0), (4, 0))),
    ]
    assert not losses_db(cut).any()
    assert wall_edits.cut_door(instance, 0, (3.9, 0), 1).walls[0].points == ((0, 0), (3, 0))
    assert wall_edits.cut_door(instance, 0, (2, 0), 5).wall_ids == ("W1",)
    opened = wall_edits.cut_door(instance, 1, (14, 1), 1).walls[1]
    assert opened.points == ((14, 1.5), (14, 3), (10, 3), (10, 0), (14, 0), (14, 0.5))


def test_a_room_stays_closed_and_a_material_follows_the_band():
    instance = wall_edits.add_wall(Instance(), wall_edits.room((0, 0), (4, 3)), "brick")
    moved = wall_edits.map_corners(instance, [0], lambda xy: xy - (xy == 0).all(axis=1, keepdims=True)).walls[0]
    assert (moved.closed, moved.points[-1], moved.loss_db) == (True, (-1, -1), 7)
    assert wall_edits.set_material(instance.replace(radio=Radio.preset("wifi6")), [0], "brick").walls[0].loss_db == 11


def test_walls_are_copied_shifted_and_merged():
    instance, none = walled(0, 3, segments=4), np.empty(0, np.intp)
    assert not item_edits.extract(instance, np.array([0]), none, none).walls
    part = item_edits.shifted(item_edits.extract(instance, none, none, none, np.array([1])), np.array([5.0, 0]))
    merged = edits.merge(instance, part)
    assert (merged.wall_ids, merged.node_count) == (("W0", "W1", "W2"), 6)
    assert np.subtract(merged.walls[2].points, instance.walls[1].points) == pytest.approx(np.tile([5, 0], (3, 1)))
    assert len(edits.merge(part, instance).walls) == 3


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Wall("W", [[0, 0]], 3), "two corners"),
        (lambda: Wall("W", [[0, 0], [1, np.nan]], 3), "finite"),
        (lambda: Wall("W", [[0, 0], [1, 1]], -3), "loss"),
        (lambda: among(np.zeros((5_001, 2)), [[0, 0], [1, 1]]), "5,000 nodes among walls"),
        (lambda: among([[0, 0]], [[i, 0] for i in range(5_002)]), "5,000 wall segments"),
        (lambda: wall_edits.add_wall(Instance(), [[0, 0], [1, 1]], "cheese"), "choose from glass"),
    ],
)
def test_nonsense_and_too_much_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
