"""Default intervals, p-values, the posterior and robust errors, against independent values."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize, stats

import lmlib as lm
from lmlib.arfima import restricted

pytestmark = pytest.mark.filterwarnings("ignore::lmlib.LmlibWarning")


def dense(x, d, ar):
    """The restricted log-likelihood, as that of the differences by Cholesky's factor."""
    y = np.diff(x)
    factor = linalg.cholesky(linalg.toeplitz(lm.ARFIMA(ar, d - 1).acvf(len(y) - 1)), lower=True)
    white = linalg.solve_triangular(factor, y, lower=True)
    return -len(y) / 2 * np.log(white @ white) - np.log(factor.diagonal()).sum()


@pytest.fixture(scope="module")
def surface():
    """A short series, with its restricted log-likelihood at the midpoints of a grid in d and φ."""
    x = lm.ARFIMA([0.3], 0.4).simulate(80, rng=1)
    ds, phis = -0.5 + (np.arange(80) + 0.5) / 40, -1 + (np.arange(60) + 0.5) / 30
    values = np.array([[dense(x, d, [phi]) for phi in phis] for d in ds])
    return x, ds, phis, values - values.max()


@pytest.mark.parametrize("method", ["exact", "reml", "whittle", "css"])
@pytest.mark.parametrize("d", [-0.2, 0.45, 0.8])
def test_interval_for_d_inverts_the_restricted_likelihood_ratio(d, method):
    x = lm.ARFIMA(d=d).simulate(150, rng=2)
    fit = lm.fit_arfima(x, 0, 0, method=method, mean="ml" if d < 0.7 or method == "reml" else 0)
    if fit.differences and "mean" not in fit.fixed:  # a drift would be one more regressor
        fit = lm.fit_arfima(x, 0, 0, method=method, d_bounds=(-0.5, 0.5))
    top = -optimize.minimize_scalar(lambda d: -dense(x, d, []), bounds=(-0.5, 1.49)).fun
    lower, upper = fit.conf_int(0.9).loc["d"]
    for end in [lower] if upper == pytest.approx(0.5, abs=1e-4) else [lower, upper]:
        assert 2 * (top - dense(x, end, [])) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.02)


def test_intervals_span_the_likelihood_ratio_set_in_two_dimensions(surface):
    x, ds, phis, values = surface
    inside, table = (
        values > -stats.chi2.ppf(0.95, 1) / 2,
        lm.fit_arfima(x, 1, 0, method="reml").conf_int(),
    )
    assert_allclose(table.loc["d"], ds[inside.any(axis=1)][[0, -1]], atol=0.03)
    assert_allclose(table.loc["ar1"], phis[inside.any(axis=0)][[0, -1]], atol=0.04)


@pytest.mark.parametrize("name", ["ma1", "sma1"])
def test_interval_ends_lie_on_the_profile_across_the_ridge_too(name):
    x, model = np.log(lm.datasets.load("airline")), {"d": 1, "seasonal": (0, 1, 1, 12)}
    fit = lm.fit_arfima(x, 0, 1, method="reml", **model)
    for end in fit.conf_int().loc[name]:
        held = lm.fit_arfima(x, 0, 1, method="reml", fixed={name: end}, **model)
        assert np.sqrt(2 * (fit.loglik - held.loglik)) == pytest.approx(1.96, abs=0.04)


def test_pvalues_are_those_of_the_likelihood_ratio(surface):
    x = surface[0]
    fit = lm.fit_arfima(x, 1, 0, method="reml")
    top = dense(x, fit.params["d"], [fit.params["ar1"]])
    no_d = optimize.minimize_scalar(lambda phi: -dense(x, 0, [phi]), bounds=(-0.99, 0.99)).fun
    no_ar = optimize.minimize_scalar(lambda d: -dense(x, d, []), bounds=(-0.5, 1.49)).fun
    expected = stats.chi2.sf(2 * (top + np.array([no_d, no_ar])), 1)
    assert_allclose(fit.pvalues[["d", "ar1"]], expected, rtol=1e-3)
    assert np.isnan(fit.pvalues["sigma2"])


def test_white_noise_has_the_intervals_of_a_first_course():
    x = np.random.default_rng(0).normal(0.4, 2, size=15)
    fit, test = lm.fit_arfima(x, 0, 0, d=0), stats.ttest_1samp(x, 0)
    assert_allclose(fit.conf_int().loc["mean"], test.confidence_interval())
    assert_allclose(fit.conf_int().loc["sigma2"], 15 * x.var() / stats.chi2.ppf([0.975, 0.025], 14))
    assert fit.pvalues["mean"] == pytest.approx(test.pvalue)
    ahead = fit.posterior(5000, rng=0).forecast(1).iloc[0]
    scale = x.std(ddof=1) * np.sqrt(1 + 1 / 15)
    assert_allclose(
        ahead[["lower", "upper"]], stats.t.interval(0.95, 14, x.mean(), scale), atol=0.1
    )


def test_wald_is_kept_and_the_default_stays_in_range():
    fit = lm.fit_arfima(lm.datasets.load("nile"))
    assert_allclose(fit.conf_int(method="wald")["upper"], fit.params + 1.959964 * fit.bse)
    assert fit.conf_int(method="wald").loc["ar1", "upper"] > 1
    assert fit.conf_int().loc[["ar1", "ma1"]].abs().max(axis=None) <= 1
    with pytest.warns(lm.LmlibWarning, match="5% interval"):
        fit.conf_int(0.05)


def test_default_covers_where_wald_does_not():
    size, covered = 80, []
    for x in lm.ARFIMA([0.3], 0.45).simulate(200, size, rng=3):
        fit = lm.fit_arfima(x, 1, 0)
        tables = fit.conf_int(), fit.conf_int(method="wald")
        covered.append(
            [table.loc["d", "lower"] < 0.45 < table.loc["d", "upper"] for table in tables]
        )
    default, wald = np.mean(covered, axis=0)
    assert default > 0.95 - 3 * np.sqrt(0.95 * 0.05 / size) > wald


def test_interval_for_the_mean_allows_for_d():
    size, covered = 150, []
    for x in lm.ARFIMA(d=0.35).simulate(80, size, rng=4):
        fit = lm.fit_arfima(x, 0, 0, d_bounds=(-0.5, 0.5))
        covered.append([fit.conf_int(method=m).loc["mean"].prod() < 0 for m in ("auto", "wald")])
    default, wald = np.mean(covered, axis=0)
    assert default > 0.95 - 3 * np.sqrt(0.95 * 0.05 / size) > wald


def test_summary_says_when_the_two_likelihoods_disagree():
    said = []
    for x in lm.ARFIMA([0.3], 0.3).simulate(200, 8, rng=5):
        exact, reml = (
            lm.fit_arfima(x, 1, 0, method=m, d_bounds=(-0.5, 0.5)) for m in ("exact", "reml")
        )
        said.append("disagrees" in str(exact.summary()))
        assert said[-1] == (abs(exact.params["d"] - reml.params["d"]) > max(0.05, exact.bse["d"]))
        assert exact.summary().facts["intervals"] == "restricted likelihood"
    assert 0 < sum(said) < len(said)


def test_a_long_series_needs_no_second_search(monkeypatch):
    x = lm.ARFIMA([-0.3], 0.2).simulate(30_000, rng=6)
    fit, searched = (
        lm.fit_arfima(x, 1, 0),
        lm.fit_arfima(x, 1, 0, method="reml").profile().conf_int(),
    )
    monkeypatch.setattr(restricted, "find_modes", None)
    assert fit.summary().facts["intervals"] == "Wald"
    assert_allclose(fit.conf_int().loc["d"], searched, atol=0.2 * fit.bse["d"])


def test_posterior_against_quadrature(surface):
    x, ds, phis, values = surface
    posterior = lm.fit_arfima(x, 1, 0, method="reml").posterior(4000, rng=0)
    weights = np.exp(values) / np.exp(values).sum()
    assert posterior.ess > 1500
    for name, grid, marginal in (
        ("d", ds, weights.sum(axis=1)),
        ("ar1", phis, weights.sum(axis=0)),
    ):
        edges = grid + (grid[1] - grid[0]) / 2
        found = (posterior.draws[name].to_numpy()[:, None] <= edges).mean(axis=0)
        assert np.abs(found - marginal.cumsum()).max() < 1.63 / np.sqrt(posterior.ess / 2)  # at 1%
    assert posterior.draws["mean"].isna().equals(posterior.draws["d"] >= 0.5)


def test_posterior_is_seeded_stored_drawn_and_warns_when_thin(surface):
    fit = lm.fit_arfima(surface[0], 1, 0)
    with pytest.warns(lm.LmlibWarning, match="effective sample size"):
        posterior = fit.posterior(50, rng=1)
    stored = pickle.loads(pickle.dumps(posterior))
    assert stored.draws.equals(fit.posterior(50, rng=1).draws)
    assert_allclose(stored.forecast(3), posterior.forecast(3))
    assert posterior.plot().lines[0].get_xdata()[0] == posterior.summary().table.loc["d", "median"]


def test_posterior_forecasts_cover_far_ahead():
    size, rng, covered = 60, np.random.default_rng(7), []
    for path in lm.ARFIMA(d=0.7).simulate(110, size, rng):
        last = lm.fit_arfima(path[:60], 0, 0).posterior(40, rng).forecast(50).iloc[-1]
        covered.append(last["lower"] < path[-1] < last["upper"])
    assert np.mean(covered) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / size)


def test_robust_errors_of_a_regression_are_whites():
    rng = np.random.default_rng(8)
    z = rng.normal(size=300)
    x, design = 1 + 2 * z + z * rng.normal(size=300), np.column_stack([np.ones(300), z])
    inverse = np.linalg.pinv(design)
    expected = np.linalg.norm(inverse * (x - design @ inverse @ x), axis=1)
    fit = lm.fit_arfima(x, 0, 0, d=0, exog=z, cov="robust")
    assert_allclose(fit.bse[["mean", "x1"]], expected, rtol=1e-4)
    assert np.ptp(fit.conf_int().loc["x1"]) == pytest.approx(2 * 1.96 * expected[1], rel=0.02)


def test_changing_volatility_is_pointed_out_and_allowed_for():
    rng, size, covered = np.random.default_rng(9), 100, []
    volatility = np.where(np.arange(400) // 40 == 6, 6.0, 1.0)
    for noise in volatility * rng.normal(size=(size, 400)):
        fits = [
            lm.fit_arfima(lm.fracdiff(noise, -0.1), 0, 0, cov=c) for c in ("robust", "nonrobust")
        ]
        covered.append([(fit.conf_int().loc["d"] - 0.1).prod() < 0 for fit in fits])
    robust, usual = np.mean(covered, axis=0)
    assert robust > 0.95 - 3 * np.sqrt(0.95 * 0.05 / size) > usual
    assert ['cov="robust"' in " ".join(fit.summary().notes) for fit in fits] == [False, True]
