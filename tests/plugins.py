"""A fixture for tests that register solvers."""

import pytest

from sinrgui.solvers import registry


@pytest.fixture(autouse=True)
def own_solver_table(monkeypatch):
    monkeypatch.setattr(registry, "_table", dict(registry._table))
    registry._add_installed.cache_clear()
    yield
    registry._add_installed.cache_clear()
