"""What a Gaussian fit says of its rivals, its boundaries and its degrees of freedom."""

import numpy as np
import pytest
from scipy import stats

import lmlib as lm
from lmlib.arfima.estimate import GaussianEstimate

pytestmark = pytest.mark.filterwarnings("ignore::lmlib.LmlibWarning")
NOISE = np.random.default_rng(0).normal(size=200)


def test_gaps_between_modes_are_differences_of_likelihoods():
    nile = lm.datasets.load("nile")
    fit = lm.fit_arfima(nile, 2, 1, d_bounds=(-0.5, 0.5))
    assert len(fit.modes) > 1
    for _, mode in fit.modes[:2].iterrows():
        held = lm.fit_arfima(nile, 2, 1, fixed=mode.drop("gap"))
        assert mode["gap"] == pytest.approx(fit.loglik - held.loglik, abs=1e-4)


def test_a_rival_with_another_number_of_differences_is_warned_of():
    """A persistent autoregression and a random walk explain this series equally well."""
    x = lm.ARFIMA([0.95]).simulate(200, rng=0)
    with pytest.warns(lm.LmlibWarning, match="A competing mode") as caught:
        fit = lm.fit_arfima(x, 1, 0)
    rival = fit.modes["d"].iloc[-1]
    other = lm.fit_arfima(x, 1, 0, d_bounds=(-0.5, 0.5) if fit.differences else (0.5, 1.5))
    assert rival == pytest.approx(other.params["d"], abs=1e-3)
    assert any(f"d = {rival:.3f}" in str(each.message) for each in caught)


def test_an_ma_root_on_the_unit_circle_is_warned_of():
    with pytest.warns(lm.LmlibWarning, match="boundary of invertibility"):
        assert lm.fit_arfima(np.diff(NOISE), 0, 1, 0).params["ma1"] == pytest.approx(-1, abs=1e-3)


def test_intervals_stop_at_the_range_of_each_coefficient(either_kind):
    """In a stationary AR(2) the first lies between -2 and 2, and the second between -1 and 1."""
    x = lm.ARFIMA([1.9, -0.99]).simulate(100, rng=2)
    fit = either_kind(x, 2, 0, 0)
    table = fit.conf_int(0.9999)
    assert 1.8 < table.loc["ar1", "upper"] <= 2
    assert -1 <= table.loc["ar2", "lower"] < -0.99


def test_ljung_box_loses_a_degree_of_freedom_for_each_estimate(either_kind):
    fit = either_kind(NOISE, 2, 1, None, fixed={"ar2": 0})
    centred, lags = fit.resid - fit.resid.mean(), np.arange(1, 11)
    r = np.correlate(centred, centred, "full")[199 + lags] / (centred @ centred)
    expected = stats.chi2.sf(200 * 202 * np.sum(r**2 / (200 - lags)), 10 - 3)
    assert fit.ljung_box(10).pvalue == pytest.approx(expected)


def test_restricted_criteria_leave_out_the_location():
    fit = lm.fit_arfima(NOISE, 1, 0, method="reml", trend=1)
    assert fit.bic == pytest.approx(3 * np.log(198) - 2 * fit.loglik)


def test_a_truncated_forecast_starts_from_the_interpolations():
    x = lm.ARFIMA([0.7]).simulate(100, rng=3)
    x[-2:] = np.nan
    fit = lm.fit_arfima(x, 1, 0, 0, mean=0)
    expected = x[-3] * fit.params["ar1"] ** np.arange(3, 6)
    np.testing.assert_allclose(fit.forecast(3, method="truncated")["mean"], expected)
    errors = fit.forecast(3, method="truncated")["se"], fit.forecast(3)["se"]
    np.testing.assert_allclose(*errors)


@pytest.mark.parametrize(
    ("process", "p", "q"),
    [(lm.ARFIMA([0.6], 0.3, [0.4]), 1, 1), (lm.ARFIMA([0.8]), 1, 0), (lm.ARFIMA(d=0.45), 0, 1)],
)
def test_a_sketch_of_the_next_difference_changes_no_fit(process, p, q, monkeypatch):
    batch = process.simulate(200, 12, rng=1)
    fits = [lm.fit_arfima(x, p, q) for x in batch]
    monkeypatch.setattr(GaussianEstimate, "may_need_difference", lambda _: True)
    for x, fit in zip(batch, fits, strict=True):
        thorough = lm.fit_arfima(x, p, q)
        assert (fit.loglik, fit.notes) == (thorough.loglik, thorough.notes)
