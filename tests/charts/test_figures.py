"""What is drawn, read against the axes, is what was computed."""

import numpy as np
from numpy.testing import assert_allclose
from pytest import approx

from tests.support.charts import panels, read_off
from windram.analyses.life_data import fit_weibull_life
from windram.analyses.markov import marked_times, solve_steady_state, trace_transient
from windram.analyses.system import system_risk
from windram.charts.exceedance import exceedance_chart
from windram.charts.markov import states_chart, transient_chart
from windram.charts.weibull import weibull_chart
from windram.schemas.life_data import FANS, WeibullFitRequest
from windram.schemas.markov import SteadyStateRequest, TransientRequest
from windram.schemas.markov_examples import FOURTEEN_STATES, TWO_STATES
from windram.schemas.system import SystemRiskRequest


def test_the_weibull_plot_has_median_ranks_and_the_fitted_line():
    fit = fit_weibull_life(WeibullFitRequest(**FANS), None)
    (axes,) = panels(weibull_chart(fit))
    line, dots = axes.lines
    assert_allclose(read_off(axes.xaxis, dots.get_xdata()), sorted(FANS["failures"]))
    assert_allclose(-np.expm1(-np.exp(dots.get_ydata())), (np.arange(1, 11) - 0.3) / 10.4)
    labelled = [float(label.get_text()) / 100 for label in axes.get_yticklabels()]
    assert_allclose(-np.expm1(-np.exp(axes.get_yticks())), labelled)
    assert read_off(axes.xaxis, np.interp(0, line.get_ydata(), line.get_xdata())) == approx(fit.life.scale)


def test_the_exceedance_curve_steps_down_after_each_possible_total():
    parts = [{"name": "a", "probability": 0.5, "cost": 10}, {"name": "b", "probability": 0.1, "cost": 30}]
    risk = system_risk(SystemRiskRequest(components=parts), None)
    for total, amounts, percents in (("cost", [5, 10, 25, 35], [55, 55, 10, 5]), ("failures", [1, 2], [55, 5])):
        (axes,) = panels(exceedance_chart(risk, total))
        curve = axes.lines[0]
        assert curve.get_drawstyle() == "steps-pre"
        heights = curve.get_ydata()[np.searchsorted(curve.get_xdata(), amounts)]
        assert_allclose(read_off(axes.yaxis, heights), percents)


def test_the_states_shown_and_the_rest_add_up():
    (axes,) = panels(states_chart(solve_steady_state(SteadyStateRequest(**FOURTEEN_STATES), None)))
    names = [label.get_text() for label in axes.get_yticklabels()]
    shares = {names[int(row)]: read_off(axes.xaxis, at) for line in axes.lines for at, row in line.get_xydata()}
    assert (names[0], names[-1]) == ("S1", "3 other states")
    assert (shares["S10"], sum(shares.values())) == (approx(1.905, rel=0.002), approx(100))


def test_the_transient_curves_follow_the_closed_form():
    request = TransientRequest(**TWO_STATES)
    left, right = panels(transient_chart(trace_transient(request, None), marked_times(request)))
    (_, failure), (repair, _) = TWO_STATES["generator"]
    times, total = left.lines[0].get_xdata(), failure + repair
    assert_allclose(left.lines[0].get_ydata(), 100 * (repair + failure * np.exp(-total * times)) / total)
    assert_allclose(right.lines[0].get_ydata(), 100 * np.exp(-failure * times))
    assert list(right.lines[1].get_xdata()) == [1, 30]
