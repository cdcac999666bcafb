"""Public files as their authors saved them, against facts that were counted independently."""

import csv
import json
import re

import numpy as np
import pytest

import sinrgui
from sinrgui.formats.reading import read
from sinrgui.model import InputError
from sinrgui.model.editing import edits
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference
DATA = REFERENCE / "data"


def listed_facts():
    if not DATA.is_dir():
        return {}
    rows = csv.DictReader((DATA / "SOURCES.tsv").read_text().splitlines(), delimiter="\t")
    return {row["file"]: dict(re.findall(r"(\w+)=(\[[^]]*]|[^;\s]*)", row["facts"])) for row in rows}


FACTS = listed_facts()


def reported(loaded, what):
    counts = (re.match(rf"([\d,]+) {what}", note) for note in loaded.notes)
    return sum(int(count[1].replace(",", "")) for count in counts if count)


def check_counts(loaded, facts):
    instance = loaded.instance
    assert reported(loaded, "nodes? with no usable") == int(facts.get("no_position", 0)) or "made up" in " ".join(
        loaded.notes
    )
    assert instance.node_count + reported(loaded, "nodes? with no usable") == int(
        facts.get("nodes") or facts.get("n") or facts["endpoints"]
    )
    edges = reported(loaded, "undirected edge")
    lost = sum(int(count) for note in loaded.notes for count in re.findall(r", with (\d+) link", note))
    dangling, loops = reported(loaded, "links? to an absent"), reported(loaded, "links? from a node to itself")
    assert (dangling, loops) == (int(facts.get("dangling_links", 0)), int(facts.get("self_loops", 0)))
    assert instance.link_count - edges + lost + dangling + loops + reported(loaded, "repeats? of an undirected") == int(
        facts.get("links", 0)
    )


def check_values(instance, facts):
    if "d12" in facts or "d12_exact" in facts:
        # The listed distances of coordinates are rounded: to the nearest, but upward for ATT and GEO.
        found, listed = (
            instance.space.distance(np.array([0]), np.array([1]))[0],
            float(facts.get("d12") or facts["d12_exact"]),
        )
        rounding = {"EUC_2D": round, "ATT": np.ceil, "GEO": np.ceil}.get(
            facts.get("type") if "d12" in facts else None, float
        )
        assert rounding(found) == pytest.approx(listed, abs=1e-3)
    if "directed_pairs" in facts:
        heard = (instance.gains_db > instance.settings.get("unheard_gain_db", -np.inf)) & ~np.eye(
            instance.node_count, dtype=bool
        )
        gains = instance.gains_db[heard]
        assert len(gains) == int(facts["directed_pairs"])
        weakest, strongest = json.loads(facts["range_dB"])  # of single rows, before they are averaged
        assert weakest <= gains.min() <= gains.max() <= strongest
        asymmetry = np.abs(instance.gains_db - instance.gains_db.T)[heard & heard.T].max()
        assert asymmetry == pytest.approx(float(facts["max_asymmetry_dB"]), abs=0.006)
    if "bbox" in facts and instance.origin is None:
        x, y = instance.positions.T[:2]
        assert [x.min(), x.max(), y.min(), y.max()] == pytest.approx(json.loads(facts["bbox"]), abs=1e-4)
    if "negative" in facts and instance.distances is not None:
        assert np.isinf(instance.distances).sum() == int(facts["negative"])
        assert (instance.distances != instance.distances.T).sum() == 2 * int(facts["asymmetric_pairs"])


@pytest.mark.parametrize("name", [name for name, facts in FACTS.items() if "columns" not in facts])
def test_a_public_file_loads_with_its_listed_facts_and_solves(name):
    loaded = read([DATA / name])
    instance = loaded.instance
    check_counts(loaded, FACTS[name])
    check_values(instance, FACTS[name])
    if not instance.link_count:
        senders = np.arange(min(instance.node_count, 200))
        apart = instance.space.distance(senders[:, None], senders) + np.diag(np.full(len(senders), np.inf))
        instance = edits.add_links(instance, senders, apart.argmin(axis=1))
    solution = sinrgui.solve(instance)
    assert solution.value > 0
    assert sinrgui.verify(instance, solution).ok


def test_a_rectangular_matrix_is_refused():
    with pytest.raises(InputError, match="96 rows and 16 columns"):
        read([DATA / "toronto_rectangular.csv"])


def test_tossim_gains_take_their_positions_from_a_second_file():
    instance = read([DATA / "tossim_mtds_linkgain.out", DATA / "tossim_mtds_topology.out"]).instance
    assert (instance.node_count, instance.gains_db[0, 1], instance.positions[1].tolist()) == (100, -66.47, [1.5, 0])
