"""The estimates of lost energy find what two real turbines made while their power was blanked."""

import pytest

from tests.support.blanking import HOMER, blanked_trials

pytestmark = pytest.mark.skipif(not HOMER.exists(), reason="the public production is not here")


@pytest.mark.long
@pytest.mark.parametrize("method", ["power_curve", "neighbours"])
def test_the_bias_is_under_two_per_cent(method):
    estimated, true = blanked_trials(method, 400)
    assert estimated.sum() == pytest.approx(true.sum(), rel=0.02)
