import pytest

from sinrgui.solvers import search
from sinrgui.solvers.search import effort, iterative_powers, patches


@pytest.fixture
def little_work(monkeypatch):
    monkeypatch.setattr(effort, "_FULL_WORK", 20_000)


@pytest.fixture
def small_patches(monkeypatch, little_work):
    """A few dozen links take the way of the large instances."""
    monkeypatch.setattr(search, "TABLE_LINKS", 2)
    monkeypatch.setattr(search, "_QUICK_LINKS", 2)
    monkeypatch.setattr(patches, "_CORE", 8)
    monkeypatch.setattr(patches, "_RIM", 6)
    monkeypatch.setattr(iterative_powers, "_DENSE_LINKS", 2)
