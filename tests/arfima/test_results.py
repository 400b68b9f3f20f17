import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import lmlib as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmlib.LmlibWarning")


@pytest.mark.parametrize("d", [0, 0.3, -0.4, 1, 0.7, 2.2])
@pytest.mark.parametrize(("p", "q"), [(0, 0), (2, 1), (0, 2)])
def test_residuals_and_forecasts_match_dense_linear_algebra(p, d, q):
    n, h, m = 60, 12, round(d)
    x = lm.ARFIMA([0.6], d, [0.5], mean=1).simulate(n + m, rng=4)
    fit = lm.fit_arfima(x, p, q, d)
    process, y = replace(fit.process, d=d - m), np.diff(x, m)
    factor = linalg.cholesky(linalg.toeplitz(process.acvf(n + h - 1)), lower=True)
    white = linalg.solve_triangular(factor[:n, :n], y - process.mean, lower=True)
    np.testing.assert_allclose(fit.resid, white * np.sqrt(process.sigma2), atol=1e-7)
    np.testing.assert_allclose(x[m:] - fit.fittedvalues, white * factor.diagonal()[:n], atol=1e-7)
    forecast = fit.forecast(h, level=0.9)
    ahead = np.diff(np.append(x, forecast["mean"]), m)[n:]
    np.testing.assert_allclose(ahead, process.mean + factor[n:, :n] @ white, atol=1e-7)
    errors = np.linalg.matrix_power(np.tri(h), m) @ factor[n:, n:]
    np.testing.assert_allclose(forecast["se"], np.linalg.norm(errors, axis=1), rtol=1e-7)
    np.testing.assert_allclose(forecast.upper - forecast.lower, 3.2897073 * forecast.se, rtol=1e-7)


def test_truncated_forecast_follows_its_recursion_and_nears_the_exact_one():
    x = lm.ARFIMA([0.5], 0.2, mean=3).simulate(3000, rng=0)
    fit = lm.fit_arfima(x, 1, 0)
    path, pi = list(x - fit.process.mean), fit.process.pi(4)
    for _ in range(7):
        path.append(-pi[1:] @ path[:-5:-1])
    short = fit.forecast(7, method="truncated", truncation=4)
    np.testing.assert_allclose(short["mean"] - fit.process.mean, path[-7:])
    np.testing.assert_allclose(fit.forecast(7, method="truncated"), fit.forecast(7), atol=5e-3)


@pytest.fixture
def regression():
    index = pd.period_range("1990-01", periods=405, freq="M")
    exog = pd.DataFrame({"<b>": np.sin(np.arange(405)), "trend": np.arange(405) + 1e6}, index)
    return exog @ [2, 0.05] + lm.ARFIMA([-0.3], 0.3).simulate(405, rng=0), exog


@pytest.mark.parametrize("method", ["exact", "whittle"])
def test_regression_is_generalised_least_squares(regression, method):
    x, exog = regression
    fit = lm.fit_arfima(x, 1, 0, method=method, exog=exog)
    assert fit.params.index.tolist() == ["d", "ar1", "mean", "<b>", "trend", "sigma2"]
    factor = linalg.cholesky(linalg.toeplitz(fit.process.acvf(404)), lower=True)
    white = np.linalg.solve(factor, np.column_stack([np.ones(405), exog, x]))
    inverse = np.linalg.pinv(white[:, :3])
    np.testing.assert_allclose(fit.params.iloc[2:5], inverse @ white[:, 3], rtol=1e-5)
    np.testing.assert_allclose(fit.bse.iloc[2:5], np.linalg.norm(inverse, axis=1), rtol=0.03)
    plain = lm.fit_arfima(x - exog @ fit.params[exog.columns], 1, 0, method=method)
    np.testing.assert_allclose(plain.params.iloc[:2], fit.params.iloc[:2], atol=1e-4)
    assert "<b>" not in fit.summary().as_html()


def test_forecasts_use_regressors_by_name_and_carry_the_dates(regression):
    x, exog = regression
    fit = lm.fit_arfima(x[:400], 1, 0, exog=exog[:400])
    forecast = fit.forecast(5, exog=exog[400:][["trend", "<b>"]])
    assert forecast.index.equals(x.index[400:])
    assert fit.resid.index.equals(x.index[:400])
    assert (abs(forecast["mean"] - x[400:]) < 4 * forecast["se"]).all()
    longer = fit.apply(x, exog)
    assert longer.fittedvalues.iloc[400] == pytest.approx(forecast["mean"].iloc[0], abs=1e-6)
    for bad in (None, exog[400:].rename(columns={"trend": "t"}), exog[401:], np.zeros(5)):
        with pytest.raises(ValueError, match=r"^exog"):
            fit.forecast(5, exog=bad)
    with pytest.raises(ValueError, match="different indexes"):
        lm.fit_arfima(x[:400], exog=exog[5:])


def test_a_differenced_trend_takes_the_place_of_the_drift():
    x = lm.ARFIMA(d=1.2, mean=0.5).simulate(300, rng=0)
    fit, plain = lm.fit_arfima(x, 0, 0, exog=np.arange(300)), lm.fit_arfima(x, 0, 0)
    assert fit.fixed == ("mean",)
    np.testing.assert_allclose(fit.forecast(3, exog=[300, 301, 302]), plain.forecast(3), rtol=1e-6)


def test_apply_keeps_the_parameters():
    x, new = lm.ARFIMA([0.5], 1.2).simulate(200, size=2, rng=0)
    fit = lm.fit_arfima(x, 1, 0, d_bounds=(0.5, 1.5))
    other = fit.apply(new[:50])
    assert other.params.equals(fit.params)
    assert other.bse.equals(fit.bse)
    assert (other.nobs, other.loglik) == (49, pytest.approx(fit.process.loglik(new[:50])))
    pd.testing.assert_frame_equal(fit.apply(x).forecast(3), fit.forecast(3))
    assert "ARFIMA(1, d, 0)" in str(fit.apply(new[:2]).summary())


def test_white_noise_has_the_textbook_results():
    x = np.random.default_rng(0).normal(size=50)
    for mean in ("ml", "sample"):
        fit = lm.fit_arfima(x, 0, 0, 0, mean=mean)
        np.testing.assert_allclose(fit.params, [0, x.mean(), x.var()])
        np.testing.assert_allclose(fit.bse, [0, x.std() / 50**0.5, x.var() * (2 / 50) ** 0.5])
    assert fit.bic - fit.aic == pytest.approx(2 * np.log(50) - 4)
    assert fit.aicc - fit.aic == pytest.approx(12 / 47)


def test_summary_and_figures():
    fit = lm.fit_arfima(lm.datasets.load("nile"), 1, 1, d=1)
    assert "(1 - ar1 B) ((1 - B) X[t] - mean) = (1 + ma1 B) e[t]" in str(fit.summary())
    assert "ARIMA(1, 1, 1)" in fit.summary().as_html()
    axes = fit.plot_diagnostics()
    np.testing.assert_array_equal(axes[0, 0].lines[0].get_ydata(), fit.resid)
    assert axes[1, 1].lines[0].get_ydata()[0] == fit.ljung_box(3).pvalue


@pytest.mark.parametrize("d", [0.2, 1.2])
def test_profile_is_the_likelihood_of_fits_with_d_fixed(d):
    x = lm.ARFIMA([-0.3], d).simulate(400, rng=1)
    fit = lm.fit_arfima(x, 1, 0)
    profile = fit.profile()
    for end in profile.conf_int(0.9):
        assert 2 * (fit.loglik - lm.fit_arfima(x, 1, 0, end).loglik) == pytest.approx(2.7055, 1e-3)
    assert fit.profile([d]).table["loglik"][d] == pytest.approx(lm.fit_arfima(x, 1, 0, d).loglik)
    assert profile.plot().lines[0].get_ydata().max() == pytest.approx(0, abs=1e-6)


def test_profile_warns_where_the_range_cuts_its_interval():
    fit = lm.fit_arfima(lm.datasets.load("nile"), 0, 0, method="whittle", d_bounds=(0, 0.42))
    with pytest.warns(lm.LmlibWarning, match="cut off"):
        assert fit.profile().conf_int()[1] == 0.42


@pytest.mark.parametrize("d", [0.3, 1.3])
def test_select_order_finds_the_model_and_compares_like_with_like(d):
    x = lm.ARFIMA([-0.5], d).simulate(600, rng=0)
    selection = lm.select_order(x, 2, 1)
    assert next(iter(selection.fits)) == (1, 0)
    assert selection.best.bic == pytest.approx(lm.fit_arfima(x, 1, 0).bic)
    assert selection.table["bic"].is_monotonic_increasing
    assert {fit.nobs for fit in selection.fits.values()} == {600 - round(d)}
    loglik = selection.table.pivot(index="p", columns="q", values="loglik").to_numpy()
    assert min(np.diff(loglik, axis=0).min(), np.diff(loglik, axis=1).min()) > -1e-5


def test_select_order_lists_what_it_could_not_fit():
    with pytest.warns(lm.LmlibWarning) as caught:
        table = lm.select_order([1, 3, 2, 5, 4, 1], 3, 0, d=0, ic="aicc").table
    assert "3 of 4 orders" in str(caught[0].message)
    assert "too short" in table["note"].iloc[-1]


def test_both_identification_procedures_recover_the_short_memory():
    x = pd.Series(lm.ARFIMA([0.6], 0.25, mean=100).simulate(4000, rng=0))
    by_filter = lm.arfima.identify_by_filtering(x, 0.25)
    by_autoregression = lm.arfima.identify_by_autoregression(x.cumsum(), 3, d_bounds=(1, 1.5))
    assert by_autoregression.d == pytest.approx(1.25, abs=0.12)
    for found in (by_filter, by_autoregression):
        assert found.filtered.index[-1] == 3999
        np.testing.assert_allclose(found.table(4)["pacf"], [1, 0.6, 0, 0, 0], atol=0.1)
    assert np.corrcoef(by_filter.filtered, lm.fracdiff(x - 100, 0.25))[0, 1] > 0.999
    assert by_filter.plot()[2].get_ylabel() == "PACF"


@pytest.mark.parametrize(("n", "p"), [(200, 1), (6000, 1), (400, 4)])
def test_a_stored_fit_has_the_standard_errors_that_the_search_left(n, p):
    fit = lm.fit_arfima(lm.ARFIMA([-0.4], 0.2, [0.8]).simulate(n, rng=1), p, 1)
    stored = pickle.loads(pickle.dumps(fit))
    np.testing.assert_allclose(stored.bse, fit.bse, rtol=1e-8)


def test_a_fit_stored_without_anchors_has_the_same_standard_errors():
    fit = lm.fit_arfima(lm.ARFIMA([-0.4], 0.2, [0.8]).simulate(200, rng=1), 1, 1)
    state, stored = {**fit.__getstate__(), "version": 2}, object.__new__(type(fit))
    for mode in state["estimate"]["modes"]:
        del mode["anchor"]
    stored.__setstate__(state)
    np.testing.assert_allclose(stored.bse, fit.bse, rtol=1e-4)
