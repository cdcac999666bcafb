import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from sinrgui.analysis.matrix_picture import picture
from sinrgui.model import Cancelled, Instance, Monitor, Radio

POINTS = np.random.default_rng(0).uniform(0, 100, (150, 2))
METRES = cdist(POINTS, POINTS)


def distortion(instance, positions):
    """The median relative error of the picture's distances. Gains fix no scale, so the best one is granted."""
    first, second = np.triu_indices(instance.node_count, 1)
    true = np.minimum(instance.space.distance(first, second), instance.space.distance(second, first))
    ratios = (np.linalg.norm(positions[first] - positions[second], axis=1) / true)[np.isfinite(true)]
    if instance.gains_db is not None:
        ratios /= np.median(ratios)
    return np.median(np.abs(ratios - 1))


def of_matrix(matrix, kind="distances", **more):
    return Instance(node_ids=tuple(map(str, range(len(matrix)))), **{kind: np.array(matrix, float)}, **more)


def test_a_planar_metric_is_recovered_and_always_alike():
    instance = of_matrix(METRES)
    drawn = picture(instance)
    assert pdist(drawn) == pytest.approx(pdist(POINTS), rel=1e-6)
    assert distortion(instance, drawn) < 1e-6
    assert np.array_equal(drawn, picture(instance))


def test_gains_are_drawn_in_metres():
    gains_db = -40 - 30 * np.log10(METRES + np.eye(150))
    drawn = picture(of_matrix(gains_db, "gains_db", radio=Radio(alpha=3, reference_loss_db=40)))
    assert pdist(drawn) == pytest.approx(pdist(POINTS), rel=1e-6)


@pytest.mark.parametrize("mirror", [1, -1])
def test_known_positions_stay_and_place_the_others(mirror):
    true = POINTS * [mirror, 1] + 1000
    positions = true.copy()
    positions[5:] = np.nan
    drawn = picture(of_matrix(METRES, positions=positions))
    assert np.array_equal(drawn[:5], true[:5])
    assert drawn == pytest.approx(true, abs=1e-3)


def test_far_and_one_way_pairs_may_be_missing():
    instance = of_matrix(np.where((METRES < 25) & np.tri(150, dtype=bool), METRES, np.inf))
    assert distortion(instance, picture(instance)) < 0.05


@pytest.mark.parametrize("count", [0, 1, 2, 3, 130])
@pytest.mark.parametrize("metres", [0, 1e-200, 5, 1e300, np.inf])
def test_every_node_gets_a_spot_of_its_own(count, metres):
    drawn = picture(of_matrix(np.full((count, count), metres)))
    assert drawn.shape == (count, 2)
    assert np.isfinite(drawn).all()
    assert len(np.unique(drawn, axis=0)) == count


def test_groups_that_do_not_reach_each_other_keep_their_shapes_apart():
    side = np.arange(150) < 70
    drawn = picture(of_matrix(np.where(side == side[:, None], METRES, np.inf)))
    assert pdist(drawn[side]) == pytest.approx(pdist(POINTS[side]), rel=1e-6)
    assert cdist(drawn[side], drawn[~side]).min() > 10


def test_a_layout_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        picture(of_matrix(METRES), monitor)
