import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinrgui import InputError, Instance, Monitor, Radio
from sinrgui.formats import native, write_instance
from sinrgui.model import Cancelled, Packet

SAMPLE = (Path(__file__).parent / "samples" / "version-1.sinr").read_text(encoding="utf-8")
TWO = [{"id": "a"}, {"id": "b"}]


def changed(**changes):
    return json.dumps(json.loads(SAMPLE) | changes)


def with_matrix(**matrices):
    return changed(nodes=TWO, links=[], packets=[], **matrices)


def test_a_file_of_version_1_loads():
    loaded = native.loads(SAMPLE, "yard.sinr")
    assert (loaded.notes, loaded.native) == ((), True)
    assert loaded.instance == Instance(
        node_ids=("gate", "Tür", "007", "mast"),
        positions=[[0, 0, 0], [10, 0, 0], [110, 0, 0], [110, 0, 10]],
        link_ids=("west", "east"),
        senders=[0, 3],
        receivers=[1, 2],
        packets=(Packet("P1", 0, 2, (0, 1, 2)), Packet("P2", 3, 2)),
        radio=Radio(2, 10, 1e-6, 20, 100, True),
        title="Yard",
        description="Two links, 100 m apart",
        settings={"problem": "schedule", "channels": 2},
        origin=(50.5, 3.25),
    )


def test_a_radio_that_names_only_the_required_keys_has_no_loss_and_no_limit():
    text = changed(radio={"alpha": 4, "beta": 0.5, "noise_mw": 0})
    assert native.loads(text, "f").instance.radio == Radio(4, 0.5, 0, 0, None, False)


@st.composite
def instances(draw):
    names = draw(st.lists(st.text(max_size=4), min_size=1, max_size=4, unique=True))
    count, axes = len(names), draw(st.sampled_from([2, 3]))
    finite, node = st.floats(allow_nan=False, allow_infinity=False), st.integers(0, count - 1)

    def table(cells, width):
        return np.array([[draw(cells) for _ in range(width)] for _ in names])

    positions, matrices = table(finite, axes), {}
    if key := draw(st.sampled_from([None, "distances", "gains_db"])):
        matrices[key] = table(st.floats(min_value=0), count) * (1 if key == "distances" else -1)
        positions[draw(st.integers(1, count)) :] = np.nan
    ends = np.array(draw(st.lists(st.tuples(node, node), max_size=3)), int).reshape(-1, 2)
    path = tuple(draw(st.lists(node, min_size=1, max_size=3)))
    return Instance(
        node_ids=names,
        positions=positions,
        link_ids=[f'"\n{i}' for i in range(len(ends))],
        senders=ends[:, 0],
        receivers=ends[:, 1],
        packets=[Packet("P", path[0], path[-1], path), Packet("Q", 0, 0)],
        radio=Radio(beta=draw(st.floats(1e-300, 1e300)), reference_loss_db=0),
        title=draw(st.text(max_size=5)),
        settings=draw(st.sampled_from([{}, {"layers": ["a", [1, 2]], "seed": 2**70}])),
        origin=draw(st.none() | st.tuples(st.floats(-90, 90), st.floats(-180, 180))),
        **matrices,
    )


@settings(derandomize=True, deadline=None, max_examples=40)
@given(instances())
def test_an_instance_survives_a_round_trip_exactly_as_strict_json(instance):
    text = native.dumps(instance)
    json.loads(text, parse_constant=pytest.fail)
    assert native.loads(text, "f").instance == instance


def test_the_empty_instance_and_one_without_any_position_survive():
    for instance in (Instance(), Instance(node_ids=("a", "b"), distances=[[0, np.inf], [1, 0]])):
        assert native.loads(native.dumps(instance), "f").instance == instance


def test_moving_a_node_changes_one_line():
    instance = native.loads(SAMPLE, "f").instance
    moved = instance.replace(positions=instance.positions + np.eye(4, 3) * [1, 0, 0])
    lines = zip(native.dumps(instance).splitlines(), native.dumps(moved).splitlines(), strict=True)
    assert [new for old, new in lines if old != new] == ['  {"id": "gate", "x": 1.0, "y": 0.0, "z": 0.0},']


def test_unknown_keys_are_noted():
    text = SAMPLE.replace('"title"', '"titel"').replace('"z"', '"height"').replace("max_power_mw", "limit")
    assert [note.split(": ")[1] for note in native.loads(text, "f").notes] == ["'titel'.", "'limit'.", "'height'."]


BAD = {
    "the file is empty": " \n",
    r"line 12, column \d+: the file is cut short": SAMPLE[: SAMPLE.index("007") + 2],
    "line 1, column 1: not valid JSON": "\x00\x01\x02",
    "line 11, column 3: not valid JSON": SAMPLE.replace('"y": 0},', '"y": 0}', 1),
    "more text after the end": SAMPLE + "{}",
    "nested too deeply": '{"nodes": ' + "[" * 100_000,
    "line 11, column 3: NaN is not a number": SAMPLE.replace('"x": 10,', '"x": NaN,'),
    "node 2 .'Tür'.: \"x\" is too large": SAMPLE.replace('"x": 10,', '"x": 1e999,'),
    "node 1 .'gate'.: \"x\" is too large": SAMPLE.replace('"x": 0,', f'"x": {10**400},'),
    "a number is too large": SAMPLE.replace('"x": 0,', f'"x": {"9" * 5000},'),
    "node 2 .'Tür'.: \"x\" must be a number, not '10'": SAMPLE.replace('"x": 10,', '"x": "10",'),
    "node 2 .'Tür'.: \"x\" is missing": SAMPLE.replace('"x": 10,', ""),
    "line 11, column 3: the key 'x' is given twice": SAMPLE.replace('"x": 10,', '"x": 10, "x": 2,'),
    "link 2 .'east'.: \"sender\" is 'most'": SAMPLE.replace('"sender": "mast"', '"sender": "most"'),
    "link 2 .'west'.: the id is already used by link 1": SAMPLE.replace("east", "west"),
    "packet 1 .'P1'.: the path does not run": SAMPLE.replace('["gate", ', "["),
    "packet 1 .'P1'.: the path has 7": SAMPLE.replace('["gate", ', "[7, "),
    "node 1: it must be an object": changed(nodes=[[0, 0]]),
    "distances, row 2: it needs 2 entries": with_matrix(distances=[[0, 1], [1]]),
    "gains_db: it needs 2 rows": with_matrix(gains_db=[[0, 1]]),
    "distances, row 1, column 2: the distance -1 is negative": with_matrix(distances=[[0, -1], [1, 0]]),
    "distances, row 1: a row must be a list of numbers": with_matrix(distances=[[0, True], [1, 0]]),
    "distances or gains, not both": with_matrix(distances=[[0, 1], [1, 0]], gains_db=[[0, 1], [1, 0]]),
    "radio: alpha must be more than 0": SAMPLE.replace('"alpha": 2', '"alpha": 0'),
    'radio: "beta" is missing': SAMPLE.replace('"beta": 10, ', ""),
    "origin: the latitude": SAMPLE.replace("50.5", "123"),
    "settings: they cannot be kept": SAMPLE.replace('"channels": 2', '"channels": 1e999'),
    "version 3 is newer": changed(version=3, nodes="moved elsewhere"),
    "this is a solution": changed(format="sinrgui-solution"),
    "limit of 10,000 packets": changed(packets=[0] * 10_001),
    "limit of 5,000 nodes with a matrix": changed(nodes=[{"id": str(i)} for i in range(5001)], distances=[]),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_file_place_and_cause(message):
    with pytest.raises(InputError, match=f"^yard.sinr: .*{message}"):
        native.loads(BAD[message], "yard.sinr")


def test_a_damaged_file_is_refused_or_gives_an_instance_that_saves():
    random, refused = np.random.default_rng(0), 0
    pieces = ["", "null", "[]", "[1]", "{}", "true", '"', "-", "1e999", "0.5", '"a"', ",", "[[1], {}]"]
    tokens = SAMPLE.replace(",", " ,").replace("}", " }").split()
    for _ in range(500):
        damaged = list(tokens)
        damaged[random.integers(len(tokens))] = pieces[random.integers(len(pieces))]
        try:
            instance = native.loads(" ".join(damaged), "f").instance
        except InputError:
            refused += 1
        else:
            assert native.loads(native.dumps(instance), "f").instance == instance
    assert 250 < refused < 500


def test_upgrades_are_applied_from_the_version_of_the_file_on(monkeypatch):
    steps = [lambda old, sign=sign: old | {"title": old["title"] + sign} for sign in "23"]
    monkeypatch.setattr(native.instance_file, "UPGRADES", steps)
    titles = [native.loads(changed(version=version), "f").instance.title for version in (1, 2, 3)]
    assert titles == ["Yard23", "Yard3", "Yard"]


def test_cancelling_stops_reading_and_leaves_no_file(tmp_path):
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        native.loads(SAMPLE, "f", monitor)
    with suppress(Cancelled):
        write_instance(Instance(), tmp_path / "a.sinr", monitor)
    assert not list(tmp_path.iterdir())


def test_far_too_many_links_are_refused_before_they_are_parsed():
    text = '{"links": [' + '{"sender": 1, "receiver": NaN},' * 200_001
    with pytest.raises(InputError, match=r"big\.sinr: links: .* limit of 200,000 links"):
        native.loads(text, "big.sinr")
