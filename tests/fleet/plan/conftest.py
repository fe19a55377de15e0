import pytest

from windram.fleet.plan import scenarios


@pytest.fixture
def few_draws(monkeypatch):
    """For tests that read no simulated figure."""
    monkeypatch.setattr(scenarios, "_FEWEST_DRAWS", 2)
    monkeypatch.setattr(scenarios, "_MOST_DRAWS", 2)
