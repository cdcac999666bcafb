import numpy as np
import pytest

from sinrgui.formats import ReadOptions, native, read_trace
from sinrgui.model import InputError
from tests.formats.importers.samples import K7, LINKS, MESHVIEWER, NODES, load


def trace(tmp_path, text, **options):
    (tmp_path / "trace").write_text(text)
    return read_trace(tmp_path / "trace", ReadOptions(**options))


def test_a_k7_trace_gives_each_reading_but_the_placeholders(tmp_path):
    more = ",2,1,11,0,0,100\n,2,1,11,127,0,100\n2020-01-01T10:01:00.0,2,1,12,-9,1,1\n"
    found = trace(tmp_path, K7.replace('{"', '{"tx_power": 4, "') + more)
    ends = [
        found.node_ids[one] + found.node_ids[other] for one, other in zip(found.senders, found.receivers, strict=True)
    ]
    assert (ends, found.time_s.tolist()) == (["01", "01", "12", "21"], [0, 1, 2, 60])
    assert found.gain_db.tolist() == [-64, -74, -84, -13]
    assert np.array_equal(found.channels, [11, 12, np.nan, 12], equal_nan=True)
    assert "RSSI of 0, 127" in " ".join(found.notes)


def test_any_table_of_measured_pairs_is_a_trace(tmp_path):
    found = trace(tmp_path, "from,to,path loss\na,b,60\na,b,62\n")
    assert (found.gain_db.tolist(), np.isnan(found.time_s).all()) == ([-60, -62], True)
    with pytest.raises(InputError, match="trace: a trace has a row for each reading"):
        trace(tmp_path, NODES)


def test_what_was_read_says_its_formats_and_whether_it_named_a_radio():
    own = native.dumps(load(NODES).instance)
    found = [(each.formats, each.own_radio) for each in (load(K7), load(MESHVIEWER), load(own, LINKS))]
    assert found == [(("K7",), False), (("meshviewer",), False), (("sinrgui instance", "table"), True)]
