import pytest

from tests.support.plans import use_few_draws


@pytest.fixture
def few_draws(monkeypatch):
    use_few_draws(monkeypatch)
