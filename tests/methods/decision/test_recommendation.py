"""Every recommendation states the reason that decided it."""

import pytest

from tests.methods.decision.test_evaluate import decide

# An hour is worth 3,375.
CHEAP, DEAR = {"cost": 1000, "hours_gained": 1}, {"cost": 5000, "hours_gained": 1}
LOW = {"thresholds": {"productivity": 0.9}}


@pytest.mark.parametrize(
    ("question", "recommendation", "words"),
    [
        ({"safety": {"hazard": True}, "action": DEAR}, "maintain", "A hazard"),
        ({"action": CHEAP}, "maintain", "The action pays: it costs 1,000 and is worth 3,375"),
        ({"upgrade": CHEAP}, "maintain", "1,000"),
        (LOW, "maintain", "No action is priced"),
        (LOW | {"action": DEAR}, "defer", "The action does not pay"),
        ({"upgrade": DEAR}, "no_action", "The upgrade does not pay"),
        ({"thresholds": {"productivity": 0.5}}, "no_action", "No gate calls for work"),
    ],
)
def test_the_deciding_reason_is_that_of_the_rule_that_fits(question, recommendation, words):
    decision = decide(**question)
    assert decision.recommendation == recommendation
    assert words in decision.deciding_reason


def test_an_upgrade_that_pays_and_is_turned_down_says_why_and_what_to_change():
    upgrade = {"cost": 2000, "hours_gained": 1}
    decision = decide(upgrade=upgrade)
    assert (decision.recommendation, decision.upgrade.net_present_value) == ("no_action", pytest.approx(1375))
    assert decision.deciding_reason.startswith("The upgrade pays, with a net present value of 1,375, but")
    assert "`upgrade.acceptable_cost`" in decision.deciding_reason
    assert decide(upgrade=upgrade | {"acceptable_cost": 2000}).recommendation == "maintain"
