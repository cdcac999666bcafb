import numpy as np
import pytest

import sinrgui
from sinrgui.analysis import manual_edits, maps
from sinrgui.analysis.cells import cell_of
from sinrgui.analysis.insertion import prospect
from sinrgui.analysis.paper.steps import Steps
from sinrgui.analysis.reception import reception
from sinrgui.analysis.report import report
from sinrgui.model import verified
from tests.networks import admissible, solved
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference


@pytest.mark.parametrize("name", ["pairs-50", "intel-tree", "intel-collect", "shadowed-60"])
def test_every_link_is_explained(name):
    instance = sinrgui.load(REFERENCE / "bench" / f"{name}.sinr")
    solution = solved(instance, "multihop" if instance.packets else "capacity")
    sent = solution.transmissions
    assert report(instance).guarantee == ("none" if instance.has_matrix else "fading metric")
    assert sorted(Steps(solution)[-1].sent.power_dbm) == sorted(sent.power_dbm)
    for row in range(len(sent)):
        found = reception(solution, row)
        assert found.works
        if not instance.has_matrix:
            field = maps.best_sinr(solution, cell_of(solution, row))
            assert field.at(instance.positions[sent.receiver[row]]).values == pytest.approx(found.sinr_db)
    for link in np.flatnonzero(~solution.served).tolist():
        found = prospect(solution, link)
        if found.fit:
            solution = verified(manual_edits.put_in(solution, link))
            assert solution.valid
        else:
            blamed = {link, *solution.transmissions.item[list(found.rows)]}
            assert not admissible(instance, blamed)
            assert all(admissible(instance, blamed - {each}) for each in blamed)
