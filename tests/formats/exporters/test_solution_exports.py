import json

import networkx
import numpy as np
import openpyxl
import pytest

import sinrgui
from sinrgui import Instance, Radio
from sinrgui.formats import write_solution
from sinrgui.model import Packet

LINE = Instance(
    ("a", "b", "c"),
    [[0, 0], [5, 0], [11, 0]],
    ("one", "two", "idle"),
    [0, 1, 2],
    [1, 2, 0],
    [Packet("P", 0, 2, (0, 1, 2)), Packet("Q", 0, 1, (0, 1))],
    Radio.preset("cc2420"),
    origin=(50.0, 3.0),
    node_attributes={"antenna_dbi": [2, np.nan, np.nan], "off": [0, 0, 0]},
    link_attributes={"off": [0, 0, 1]},
)


def edges_in(solution, path):
    write_solution(solution, path)
    if path.suffix == ".geojson":
        data = json.loads(path.read_text())
        return data["solution"], {each["properties"]["id"]: each["properties"] for each in data["features"][3:]}
    if path.suffix == ".json":
        graph = networkx.node_link_graph(json.loads(path.read_text()), edges="edges")
        return graph.graph, {data["id"]: data for *_, data in graph.edges(data=True)}
    graph = networkx.read_graphml(path, force_multigraph=True)
    return graph.graph, {key: data for *_, key, data in graph.edges(keys=True, data=True)}


@pytest.mark.parametrize("name", ["out.graphml", "out.node-link.json", "out.geojson"])
@pytest.mark.parametrize("problem", ["schedule", "multihop"])
def test_graphs_have_slot_channel_and_power(tmp_path, name, problem):
    solution = sinrgui.solve(LINE, problem, channels=2)
    about, edges = edges_in(solution, tmp_path / name)
    sent = solution.transmissions
    found = [(edge["slot"], edge["channel"], edge["power_dbm"]) for edge in edges.values() if "slot" in edge]
    assert sorted(found) == sorted(zip(sent.slot, sent.channel, sent.power_dbm, strict=True))
    assert set(edges) == {"one", "two", "idle", *["one#2"] * (problem == "multihop")}
    assert edges["idle"]["off"] is True
    assert about["valid"] is True


def test_a_graph_of_an_invalid_solution_says_so(tmp_path):
    solution = sinrgui.solve(LINE, "schedule")
    weak = solution.replace(transmissions=solution.transmissions.replace(power_dbm=[-99, -99]))
    about, edges = edges_in(weak, tmp_path / "out.graphml")
    assert about["valid"] is False
    assert edges["one"]["violation"]


def test_a_workbook_records_the_radio(tmp_path):
    with pytest.warns(UserWarning, match="leaves out the packets\\."):
        sinrgui.save(LINE, tmp_path / "network.xlsx")
    sinrgui.save(sinrgui.solve(LINE, "schedule"), tmp_path / "plan.xlsx")
    for name in ("network.xlsx", "plan.xlsx"):
        radio = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / name)["radio"].values}
        assert (radio["alpha"], radio["noise_mw"], radio["single_radio"]) == (3, 1e-10, True)
        assert radio["power_levels_dbm"].replace("−", "-").startswith("-25, -15")
    assert sinrgui.load_solution(tmp_path / "plan.xlsx", LINE).valid
