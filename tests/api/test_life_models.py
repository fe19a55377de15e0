"""`/life/fit`, its chart, and the routes that take what it gives."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.support.charts import texts
from tests.support.fleets import FleetApi, codes
from tests.support.maintenance import competing, mixture, weibull
from windram.methods.lives import Weibull
from windram.schemas.life_data import SERIAL_DEFECT

DAYS, SCALES = 4000, {"A <b>": 1500, "B": 4500}
GEARBOXES = {"from_fleet": {"fleet": "north", "component": "gearbox"}, "time_unit": "days"}


def day(number):
    return (datetime(2010, 1, 1, tzinfo=UTC) + timedelta(days=number)).isoformat()


def answer(client, path, body, status=200):
    response = client.post(path, json=body)
    assert response.status_code == status, response.text
    return response.json()


@pytest.fixture
def two_models(client):
    """The lives of a fleet of two turbine models, as observations."""
    fleet, rng = FleetApi(client, observed_from=day(0), observed_until=day(DAYS)), np.random.default_rng(8)
    turbines = [{"name": f"T{n}", "model": list(SCALES)[n % 2], "commissioned_at": day(0)} for n in range(50)]
    records, observations = [], []
    for turbine in turbines:
        now = 0
        while now + (life := math.ceil(SCALES[turbine["model"]] * rng.weibull(3.5))) < DAYS:
            now += life
            records.append(
                {"turbine": turbine["name"], "component": "gearbox", "occurred_at": day(now), "action": "replacement"}
            )
            observations.append({"last_working": life, "failed_by": life, "group": turbine["model"]})
        observations.append({"last_working": DAYS - now, "group": turbine["model"]})
    fleet.post("/turbines", turbines)
    fleet.post("/failure-records", records)
    return observations


def test_a_fleets_groups_are_its_turbine_models(client, two_models):
    result = answer(client, "/life/fit", GEARBOXES | {"models": ["weibull"]})
    inline = answer(client, "/life/fit", {"observations": two_models, "models": ["weibull"]})
    assert result["groups_differ"] and [group["name"] for group in result["groups"]] == list(SCALES)
    for group, same in zip(result["groups"], inline["groups"], strict=True):
        alone = answer(client, "/weibull/fit", GEARBOXES | {"from_fleet": {"fleet": "north", "model": group["name"]}})
        assert group["life"] == pytest.approx(alone["life"]) and group["life"] == pytest.approx(same["life"])
        assert group["life"]["scale"] == pytest.approx(SCALES[group["name"]], rel=0.15)
    assert "groups_differ" in codes(answer(client, "/weibull/fit", GEARBOXES))
    assert any(text.startswith("A <b> (") for text in texts(client.get("/fleets/north/charts/weibull")))


def test_system_risk_takes_each_part_at_its_own_age_and_model(client, two_models):
    body = {"from_fleet": {"fleet": "north"}, "time_unit": "days"}
    assert "ages_ignored" in codes(answer(client, "/system/pmf", body))
    installed = [row for row in two_models if "failed_by" not in row]

    def risks(scale_of):
        lives = [Weibull(shape=3.5, scale=scale_of(row["group"])) for row in installed]
        return np.array(
            [life.failure_probability(365, age=row["last_working"]) for life, row in zip(lives, installed, strict=True)]
        )

    fitted = answer(client, "/system/pmf", body | {"use_ages": True})
    assert fitted["turbines"] == 50 and "ages_ignored" not in codes(fitted)
    assert fitted["failures"]["mean"] == pytest.approx(risks(SCALES.get).sum(), rel=0.2)

    body |= {"use_ages": True, "components": [{"name": "gearbox", "life": weibull(3.5, 3000), "cost": 10}]}
    stated, exact = answer(client, "/system/pmf", body), risks(lambda _: 3000)
    assert (stated["failures"]["mean"], stated["cost"]["mean"]) == pytest.approx((exact.sum(), 10 * exact.sum()))
    assert stated["failures"]["standard_deviation"] == pytest.approx(math.sqrt(exact @ (1 - exact)), rel=0.002)
    assert answer(client, "/system/pmf", body | {"turbines": 7})["failures"]["mean"] == pytest.approx(7 * exact.mean())

    rng, life = np.random.default_rng(0), Weibull(shape=3.5, scale=3000)
    ages = np.array([row["last_working"] for row in installed])
    first = life.age_at_cumulative_hazard(life.cumulative_hazard(ages) + rng.exponential(size=(400, 50))) - ages
    times = np.concatenate(([first], 3000 * rng.weibull(3.5, (5, 400, 50)))).cumsum(axis=0)
    renewed = answer(client, "/system/pmf", body | {"repeat_failures": True, "horizon_years": 15})
    assert renewed["failures"]["mean"] == pytest.approx((times < 15 * 365).sum() / 400, rel=0.01)


def test_a_serial_defect_is_noticed_described_and_drawn(calculator):
    assert "poor_fit" in codes(answer(calculator, "/weibull/fit", SERIAL_DEFECT))
    result = answer(calculator, "/life/fit", SERIAL_DEFECT)
    assert result["summary"].startswith("About 25% of these parts had a defect") and "fits best" in result["reason"]
    assert result["remaining_life"]["points"][0]["reliability"] > 0.99
    assert "A defective fraction" in texts(calculator.post("/charts/weibull", json=SERIAL_DEFECT | {"seed": 1}))

    farm = {"time_unit": "days", "components": [{"name": "gearbox", "life": result["life"], "failure_cost": 1}]}
    assert answer(calculator, "/maintenance/optimize", farm, 422)["code"] == "life_never_ends"


def test_a_part_that_has_outlived_a_defect_is_at_less_risk_than_a_new_one(calculator):
    life, alive = mixture((0.3, weibull(2, 500))), lambda age: 0.7 + 0.3 * math.exp(-((age / 500) ** 2))
    risk = answer(
        calculator, "/system/pmf", {"time_unit": "days", "components": [{"name": "a", "life": life, "age": 900}]}
    )
    assert risk["failures"]["mean"] == pytest.approx(1 - alive(1265) / alive(900))
    question = {
        "time_unit": "days",
        "farm": {"turbines": 1, "rating_mw": 2, "price_per_mwh": 80},
        "current": {"available_hours": 5000, "fault_hours": 10, "repair_hours": 10},
        "reliability": {"life": life, "age": 900, "horizon": 365, "failure_cost": 1000},
        "action": {"cost": 1, "hours_gained": 0},
    }
    decision = answer(calculator, "/decision/evaluate", question)
    assert decision["action"]["avoided_failure_cost"] == pytest.approx(1000 * (alive(365) - alive(1265) / alive(900)))
    assert decision["recommendation"] == "no_action"


def part_with(life):
    return {"components": [{"name": "a", "life": life}]}


def grouped(count):
    return {"observations": [{"last_working": 1, "group": str(number)} for number in range(count)]}


@pytest.mark.parametrize(
    ("path", "body", "cause"),
    [
        ("/life/fit", grouped(51), "at most 50 values of `group`"),
        ("/life/fit", grouped(50) | {"at_times": [1] * 101}, "at most 100 `at_times`"),
        ("/life/fit", {"failures": [1], "models": ["gamma"]}, "delayed_weibull"),
        ("/system/pmf", part_with(mixture((0.7, weibull(2, 5)), (0.4, weibull(2, 9)))), "add up to 1.1"),
        ("/system/pmf", part_with(mixture((1, competing(weibull(2, 5))))), "cannot be nested"),
        ("/system/pmf", part_with(competing(*[weibull(2, 5)] * 11)), "at most 10"),
        ("/system/pmf", part_with(weibull(2, 5)) | {"use_ages": True}, "needs `from_fleet`"),
    ],
)
def test_refusals_name_their_cause(calculator, path, body, cause):
    assert cause in str(answer(calculator, path, body, 422))
