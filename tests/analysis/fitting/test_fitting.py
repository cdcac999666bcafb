import json
from dataclasses import replace

import numpy as np
import pytest

import sinrgui
from sinrgui import InputError, Instance, Monitor, Radio
from sinrgui.analysis.fitting import fit
from sinrgui.cli import main
from sinrgui.model import Cancelled, Wall
from sinrgui.model.editing import edits
from sinrgui.model.stand_ins import drawn_at
from tests.reference import REFERENCE, needs_reference
from tests.surveys import LOSSES_DB, building, measured, write_survey


@pytest.mark.parametrize("seed", range(3))
def test_the_truth_is_found_with_half_the_pairs_unheard(seed):
    found = fit(measured(building(seed), seed=seed, unheard=0.5))
    assert found.pairs == found.unheard == 60 * 59 / 2
    assert found.alpha == pytest.approx(3, rel=0.05)
    assert found.wall_loss_db == pytest.approx(LOSSES_DB, abs=1)
    assert (found.reference_loss_db, found.spread_db) == (pytest.approx(40, abs=2), pytest.approx(4, abs=0.25))
    assert not found.doubts


def test_with_all_pairs_heard_it_is_least_squares():
    survey = measured(building().replace(walls=()))
    found, (senders, receivers) = fit(survey), np.nonzero(1 - np.eye(60))
    metres = np.hypot(*(survey.positions[senders] - survey.positions[receivers]).T)
    (slope, level), covariance = np.polyfit(10 * np.log10(metres), survey.gains_db[senders, receivers], 1, cov=True)
    assert (found.alpha, found.reference_loss_db) == pytest.approx((-slope, -level))
    assert found.standard_errors["alpha"] == pytest.approx(covariance[0, 0] ** 0.5, rel=0.1)


def test_standard_errors_allow_for_both_directions_having_one_error():
    site = building(count=25)
    fits = [fit(measured(site, seed=seed, unheard=0.3, symmetric=True)) for seed in range(40)]
    stated = np.mean([each.standard_errors["alpha"] for each in fits])
    assert np.std([each.alpha for each in fits]) == pytest.approx(stated, rel=0.25)


@pytest.mark.parametrize("untried", ["one way", "at random", "dead node", "few senders"])
def test_pairs_that_were_never_tried_are_not_taken_as_weak(untried):
    survey, (rows, columns) = measured(building(count=90), unheard=0.3), np.indices((90, 90))
    lost = {
        "one way": rows > columns,
        "at random": np.random.default_rng(1).random((90, 90)) < 0.05,
        "dead node": (rows == 7) | (columns == 7),
        "few senders": rows % 4 > 0,
    }
    found = fit(survey.replace(gains_db=np.where(lost[untried], -np.inf, survey.gains_db)))
    assert (found.alpha, found.spread_db) == pytest.approx((3, 4), rel=0.06)
    assert found.wall_loss_db == pytest.approx(LOSSES_DB, abs=1)
    assert "not measured" in " ".join(found.notes)


def test_a_floor_that_stands_for_silence_is_no_measurement():
    survey = measured(building(), unheard=0.5)
    assert fit(survey.replace(gains_db=np.fmax(survey.gains_db, -120))).alpha == pytest.approx(fit(survey).alpha)


def test_exact_gains_give_the_model_back_with_antennas_and_heights():
    site = building(count=12)
    site = site.replace(positions=np.c_[site.positions, np.arange(12) % 3], node_attributes={"antenna_dbi": range(12)})
    model, nodes = fit(measured(site, spread_db=0, unheard=0.2)).instance, np.arange(12)
    assert not model.has_matrix
    assert model.space.gain_db(nodes[:, None], nodes) == pytest.approx(site.space.gain_db(nodes[:, None], nodes))


def test_materials_that_always_occur_together_cannot_be_told_apart():
    site = building().replace(walls=[Wall(name, [[20, -1], [20, 40]], 5, name) for name in ("brick", "plaster")])
    found = fit(measured(site))
    assert found.wall_loss_db == {"brick": pytest.approx(7, abs=0.6), "plaster": None}  # plaster keeps its 3 dB
    assert "cannot tell plaster and brick apart" in found.doubts[0]


@pytest.mark.parametrize(("radii", "kept"), [(0, True), (0.3, False)])
def test_one_distance_cannot_tell_alpha_from_the_loss_at_one_metre(radii, kept):
    ring = np.exp(1j * np.arange(30)) * (10 + radii * np.linspace(0, 1, 30))
    survey = measured(Instance([*map(str, range(31))], np.c_[[0, *ring.real], [0, *ring.imag]]), spread_db=0.5)
    found = fit(survey.replace(gains_db=np.where(np.arange(31)[:, None] == 0, survey.gains_db, -np.inf)))
    assert "cannot tell" in found.doubts[0]
    assert (found.standard_errors["alpha"] is None) == kept


def test_a_wall_that_nothing_gets_through_or_nothing_crosses_keeps_its_loss():
    more = Wall("vault", [[25, -1], [25, 40]], 200, "metal"), Wall("fence", [[-5, 0], [-5, 9]], 1, "wood")
    site = building(count=80)
    found = fit(measured(site.replace(walls=(*site.walls, *more)), unheard=0.6))
    assert (found.wall_loss_db["metal"], found.wall_loss_db["wood"]) == (None, None)
    assert found.alpha == pytest.approx(3, rel=0.05)
    assert "Nothing was heard through metal" in found.doubts[0]


def test_a_handful_of_pairs_is_not_trusted():
    assert "6 pairs of nodes are too few" in fit(measured(building(count=4).replace(walls=()), spread_db=0)).doubts[0]


def test_no_wall_gains():
    site = building()
    gains_db = 2 * measured(site.replace(walls=()), spread_db=1).gains_db - measured(site, spread_db=0).gains_db
    assert fit(site.replace(gains_db=gains_db)).wall_loss_db == {"brick": 0, "drywall": 0}


def test_made_up_positions_are_not_fitted_to():
    survey = measured(building())
    lacking = survey.replace(positions=np.where(np.arange(60)[:, None] < 5, np.nan, survey.positions))
    drawn = drawn_at(lacking, survey.positions)
    assert fit(drawn).pairs == fit(lacking).pairs == 55 * 54
    assert fit(edits.move_nodes(drawn, np.array([0]), np.array([[1.0, 2]]))).pairs == 56 * 55


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda it: it.replace(gains_db=None), "needs measurements"),
        (lambda it: it.replace(positions=np.empty((0, 2))), "positions"),
        (lambda it: it.replace(gains_db=-200 - it.gains_db, walls=()), "does not fall"),
        (lambda it: edits.delete(it, nodes=range(2, 60)), "at least 4"),
        (lambda it: it.replace(gains_db=np.full((60, 60), -np.inf)), "at least 4"),
    ],
)
def test_what_cannot_be_fitted_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        sinrgui.fit(change(measured(building())))


def test_a_fit_can_be_cancelled():
    (monitor := Monitor()).cancel()
    with pytest.raises(Cancelled):
        fit(measured(building().replace(walls=())), monitor=monitor)


def test_the_command_fits_files_and_writes_a_model(tmp_path, capsys):
    site, readings = write_survey(tmp_path, measured(building(), unheard=0.5))
    words = ["fit", str(site), str(readings), "--json", "--links", "mst", "-o", str(tmp_path / "model.sinr")]
    assert main(words) == 0
    said, model = json.loads(capsys.readouterr().out), sinrgui.load(tmp_path / "model.sinr")
    assert said["wall_loss_db"] == pytest.approx(LOSSES_DB, abs=1)
    assert (said["pairs"], said["unheard"], model.link_count, model.has_matrix) == (1770, 1770, 59, False)
    assert replace(model.radio, alpha=3, reference_loss_db=40, fading_db=4) == Radio()
    assert (model.radio.alpha, model.radio.fading_db) == pytest.approx((said["alpha"], said["spread_db"]), abs=1e-3)
    assert {wall.material: wall.loss_db for wall in model.walls} == pytest.approx(said["wall_loss_db"], abs=0.01)
    assert main([*words[:3], "--alpha", "2.5"]) == 0
    assert "2.50 (kept)" in capsys.readouterr().out


@needs_reference
def test_strasbourg():
    found = sinrgui.fit(
        *(REFERENCE / "sites" / f"strasbourg_{name}.csv" for name in ("positions", "rssi")), tx_power_dbm=0
    )
    assert (round(found.alpha, 2), round(found.reference_loss_db, 1), round(found.spread_db, 1)) == (2.25, 40.8, 5.3)
    assert (found.pairs, found.doubts) == (3782, ())
