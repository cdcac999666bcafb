import pytest

from sinrgui.gui.features.plan.feature import Planning


@pytest.fixture(autouse=True)
def _no_plan_sheet(monkeypatch):
    """These tests are about files as they are read. The sheet that follows an import has its own."""
    monkeypatch.setattr(Planning, "_ask", lambda *_: None)
