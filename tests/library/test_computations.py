"""`import windram` gives what the routes give, from Python's own kinds of data."""

import inspect
import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import windram
from tests.support.contract import OPERATIONS
from tests.support.service import result_of

FUNCTIONS = {
    "/weibull/fit": "fit_weibull",
    "/life/fit": "fit_life",
    "/rates/estimate": "estimate_rates",
    "/rates/trend": "analyse_trend",
    "/markov/steady-state": "markov_steady_state",
    "/markov/transient": "markov_transient",
    "/system/pmf": "system_risk",
    "/decision/evaluate": "evaluate_decision",
}
JOBS = {
    "/maintenance/optimize": "optimize_maintenance",
    "/maintenance/evaluate": "evaluate_maintenance",
    "/maintenance/schedule": "schedule_maintenance",
}
EXAMPLES = {one.path: one.example for one in OPERATIONS if one.method.upper() == "POST" and one.body}
FANS = [7200, 6480, 4320, 10080, 9360, 7920, 4320, 5760, 6480, 8640]


def test_importing_loads_no_heavy_package():
    listed = "import sys, windram; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", listed], text=True).split())
    assert "windram" in loaded
    assert not loaded & {"fastapi", "starlette", "sqlalchemy", "dbos", "matplotlib", "numba", "polars", "numpy"}


def test_every_computation_has_a_function_and_every_name_is_its_own():
    assert {path for path in EXAMPLES if not path.startswith(("/fleets", "/charts", "/webhooks", "/session"))} == {
        *FUNCTIONS,
        *JOBS,
    }
    assert [getattr(windram, name).__name__ for name in windram.__all__] == windram.__all__
    assert not hasattr(windram, "fit_nothing")


def shows_itself(result):
    assert str(result) == repr(result) and max(map(len, str(result).splitlines())) < 160
    assert result._repr_html_().count("<img") == len(result.charts())
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("path", FUNCTIONS)
def test_a_function_returns_its_routes_result(calculator, path):
    function, request = getattr(windram, FUNCTIONS[path]), EXAMPLES[path]
    result = function(**request)
    assert json.loads(result.model_dump_json(by_alias=True)) == calculator.post(path, json=request).json()
    assert set(request) <= set(inspect.signature(function).parameters)
    shows_itself(result)


@pytest.mark.long
@pytest.mark.parametrize("path", JOBS)
def test_a_job_gives_what_the_workers_give_and_tells_its_progress(demo, path):
    shares = []
    result = getattr(windram, JOBS[path])(**EXAMPLES[path], on_progress=shares.append)
    assert json.loads(result.model_dump_json()) == result_of(demo, demo.post(path, json=EXAMPLES[path]))
    assert shares == sorted(shares) and shares[-1] > 0.9
    shows_itself(result)


@pytest.mark.parametrize(
    "column", [list, tuple, np.array, pd.Series, pl.Series, lambda ages: np.array(ages, np.float32)]
)
def test_any_column_gives_the_published_fit(column):
    life = windram.fit_weibull(failures=column(FANS), method="rank_regression_y").life
    assert (life.shape, life.scale) == pytest.approx((3.688, 7830.45), abs=0.005)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_data_frame_is_a_list_of_rows_without_their_empty_cells(frame):
    observations = frame(
        {"last_working": [3.0, 5.0, 8.0, 9.0], "failed_by": [3.0, 5.0, 8.0, None], "count": [1, 1, 1, 2]}
    )
    assert (
        windram.fit_weibull(observations=observations).life
        == windram.fit_weibull(failures=[3, 5, 8], suspensions=[9, 9]).life
    )


def test_a_life_passes_from_one_function_to_the_next():
    life = windram.fit_weibull(failures=FANS).life
    assert isinstance(life, windram.Weibull)
    request = EXAMPLES["/decision/evaluate"] | {"reliability": {"life": life, "horizon": np.float32(5000)}}
    survival = windram.evaluate_decision(**request).reliability.survival_probability
    assert survival == pytest.approx(np.exp(-((5000 / life.scale) ** life.shape)))


@pytest.mark.parametrize(
    "fields", [{"failures": [1, -2]}, {"failurs": [1]}, {}, {"failures": [5, 6], "method": "guess"}]
)
def test_bad_input_raises_the_routes_code_and_message(calculator, fields):
    problem = calculator.post("/weibull/fit", json=fields).json()
    with pytest.raises(windram.WindramError) as caught:
        windram.fit_weibull(**fields)
    assert (caught.value.code, str(caught.value)) == (problem["code"], problem["detail"])


@pytest.mark.parametrize(
    "fields",
    [
        {"failures": np.array([1.0, np.nan])},
        {"failures": np.array([5, 6], "timedelta64[ns]")},
        {"from_fleet": {"fleet": "demo"}},
    ],
)
def test_what_only_python_can_get_wrong_is_refused_too(fields):
    with pytest.raises(windram.WindramError) as caught:
        windram.fit_weibull(**fields)
    assert caught.value.code == "invalid_request"


def test_users_text_stays_text_and_a_chart_is_saved(tmp_path):
    components = [{"name": "<script>\x1b[2J", "probability": 0.1}]
    risk = windram.system_risk(components=components)
    assert "\x1b" not in str(risk) and "<script>" not in risk._repr_html_()
    assert risk.to_frame()["failure_probability"].to_list() == [0.1]
    risk.charts()[0].save(tmp_path / "risk.png")
    assert (tmp_path / "risk.png").read_bytes().startswith(b"\x89PNG")
