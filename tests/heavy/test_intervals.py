import numpy as np
import pytest
from scipy import optimize, stats

import lmlib as lm
from benchmarks.calibration import heavy as calibration
from lmlib.heavy.ridge import AdjustedRidge

pytestmark = pytest.mark.filterwarnings("ignore::lmlib.LmlibWarning")
CUT = stats.chi2.ppf(0.95, 1)


def adjusted_deviance(x, d):
    """That of fractional noise with normal innovations and a mean, by least squares."""
    errors, ones = (lm.fracdiff(series, d) for series in (x, np.ones_like(x)))
    squares = errors @ errors - (errors @ ones) ** 2 / (ones @ ones)
    return (len(x) - 1) * np.log(squares) + np.log(ones @ ones)


@pytest.mark.parametrize("d", [-0.1, 0.1, 0.45])
def test_interval_and_p_value_of_d_invert_the_adjusted_likelihood(d):
    x = lm.ARFIMA(d=d, mean=5).simulate(200, rng=1)
    fit = lm.fit_heavy(x, 0, 0, None, "normal")
    least = optimize.minimize_scalar(lambda v: adjusted_deviance(x, v), bounds=(-0.5, 1)).fun
    for level in (0.5, 0.95, 0.9999):
        rises = [adjusted_deviance(x, end) - least for end in fit.conf_int(level).loc["d"]]
        np.testing.assert_allclose(np.sqrt(rises), stats.norm.ppf((1 + level) / 2), atol=0.02)
    expected = stats.chi2.sf(adjusted_deviance(x, 0) - least, 1)
    assert fit.pvalues["d"] == pytest.approx(expected, rel=0.03, abs=1e-5)


def test_a_differenced_fit_sees_below_a_half():
    """Its drift is a trend in the levels, where the same profile is found."""
    x = lm.ARFIMA(d=0.6).simulate(150, rng=2)
    differenced = lm.fit_heavy(x, 0, 0, None, "normal")
    design, (low, high) = np.vander(np.arange(150.0), 2).T, differenced.conf_int().loc["d"]

    def deviance(d):
        columns = np.column_stack([lm.fracdiff(row, d) for row in design])
        squares = np.linalg.lstsq(columns, lm.fracdiff(x, d))[1][0]
        return 148 * np.log(squares) + np.linalg.slogdet(columns.T @ columns)[1]

    least = optimize.minimize_scalar(deviance, bounds=(0, 1)).fun
    assert (differenced.differences, low < 0.5) == (1, True)
    np.testing.assert_allclose([deviance(low), deviance(high)], least + CUT, atol=0.05)


def test_a_peak_beyond_the_range_of_the_fit_is_in_the_interval():
    """From the fit's second mode, at d = 1/2, the ridge rises to an AR root near one."""
    x = calibration.simulate(calibration.DESIGNS[1], 80, np.random.default_rng(1))[49]
    fit = lm.fit_heavy(x, 1, 0, None, "normal")
    rival = fit.modes.iloc[-1]
    assert (fit.differences, rival["d"] < 0.2, rival["gap"] < 0) == (1, True, True)
    assert fit.conf_int().loc["d", "lower"] < rival["d"]


def test_a_rival_across_a_valley_is_in_the_interval():
    fit = lm.fit_heavy(lm.ARFIMA([0.3], 0.8).simulate(300, rng=5), 1, 0, None, "normal")
    *own, rival = fit.modes.itertuples()
    assert (len(own), rival.d < 0, rival.gap < 0) == (1, True, True)
    assert fit.conf_int().loc["d", "lower"] < rival.d


@pytest.mark.parametrize(("d", "phi"), [(0, 0.8), (0.35, 0), (-0.3, 0.5)])
def test_location_has_the_error_that_the_whole_past_gives_it(d, phi):
    """With known dynamics the estimates are linear, and their dense covariance is exact."""
    process, n = lm.ARFIMA([phi], d), 120
    options = {"trend": 1, "fixed": {"ar1": phi}}
    fit = lm.fit_heavy(process.simulate(n, rng=3), 1, 0, d, stats.norm(), **options)
    lags = np.subtract.outer(np.arange(n), np.arange(n))
    whiten = np.tril(process.pi(n)[lags])
    weights = np.linalg.pinv(whiten @ np.vander(np.arange(1, n + 1), 2, increasing=True)) @ whiten
    se = np.sqrt((weights @ process.acvf(n)[abs(lags)] @ weights.T).diagonal())
    table, estimates = fit.conf_int().loc[["mean", "trend1"]], fit.params[["mean", "trend1"]]
    np.testing.assert_allclose(table["upper"] - estimates, 1.96 * se, rtol=0.01)
    expected = 2 * stats.norm.sf(abs(estimates) / se)
    np.testing.assert_allclose(fit.pvalues[["mean", "trend1"]], expected, rtol=0.03)


def test_a_skewed_past_moves_the_mean_one_way():
    law, process = lm.Stable(1.5, 1), lm.ARFIMA(d=0.25)
    design = calibration.Design("", process, law, 150, (), {})
    batch = calibration.simulate(design, 120, np.random.default_rng(4))
    fits = [lm.fit_heavy(x, 0, 0, 0.25, law) for x in batch]
    ends = fits[0].conf_int(0.6).loc["mean"] - fits[0].params["mean"]
    errors = np.array([-fit.params["mean"] for fit in fits])
    tails = np.mean(errors < ends["lower"]), np.mean(errors > ends["upper"])
    assert tails == pytest.approx((0.2, 0.2), abs=3 * np.sqrt(0.16 / 120))


def test_a_mean_that_may_not_exist_has_no_limits():
    x = lm.Stable(1.02).rvs(300, 5)
    assert np.isinf(lm.fit_heavy(x, 0).conf_int().loc["mean"]).all()
    assert np.isfinite(lm.fit_heavy(x, 0, fixed={"beta": 0}).conf_int().loc["mean"]).all()
    assert np.isinf(lm.fit_heavy(x, 0, 0, 0.4, lm.Stable(1.5)).conf_int().loc["mean"]).all()


def test_the_sample_mean_takes_the_efficient_interval_and_reaches_itself():
    x = lm.Stable(1.2).rvs(300, 6)
    x[100] = 1e3
    efficient = lm.fit_heavy(x, 0, innovations="t").conf_int().loc["mean", "lower"]
    fit = lm.fit_heavy(x, 0, innovations="t", mean="sample")
    assert fit.conf_int().loc["mean"].tolist() == pytest.approx([efficient, x.mean()])
    assert 'mean="ml"' in str(fit.summary())


def test_degrees_of_freedom_against_scipy():
    x = stats.t(4, 3, 2).rvs(150, random_state=7)
    fit = lm.fit_heavy(x, 0, innovations="t")
    table = fit.conf_int()
    for name, keyword in (("df", "fdf"), ("scale", "fscale")):
        for end in table.loc[name]:
            loglik = stats.t.logpdf(x, *stats.t.fit(x, 4, **{keyword: end})).sum()
            assert 2 * (fit.loglik - loglik) == pytest.approx(CUT, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_near_the_normal_law_intervals_exist_and_stay_in_range(seed):
    x = lm.Stable(1.97).rvs(300, seed)
    table, alone = lm.fit_heavy(x, 0).conf_int(), lm.fit_stable(x).conf_int(method="profile")
    np.testing.assert_allclose(table.loc[["alpha", "beta"]], alone.iloc[:2], atol=0.01)
    assert table.loc["alpha", "upper"] <= 2


def test_an_autoregression_has_about_the_intervals_of_least_squares():
    x = lm.ARFIMA([0.3, 0.05, -0.3]).simulate(1000, rng=10)
    design = np.column_stack([x[2:-1], x[1:-2], x[:-3], np.ones(997)])
    slopes, (squares,), *_ = np.linalg.lstsq(design, x[3:])
    se = np.sqrt(squares / 993 * np.linalg.inv(design.T @ design).diagonal())[:3]
    fit, names = lm.fit_heavy(x, 3, innovations="normal"), ["ar1", "ar2", "ar3"]
    scores = (fit.conf_int().loc[names] - slopes[:3, None]) / se[:, None]
    np.testing.assert_allclose(scores, [[-1.96, 1.96]] * 3, atol=0.1)
    assert stats.norm.isf(fit.pvalues["ar2"] / 2) == pytest.approx(abs(slopes[1]) / se[1], abs=0.1)


def test_a_distant_start_does_not_pull_the_interval_to_a_unit_root():
    x = lm.ARFIMA([0.8]).simulate(100, rng=11) + 8 * 0.8 ** np.arange(100)
    tables = [lm.fit_heavy(x, innovations="normal", condition=c).conf_int() for c in (0, 1)]
    assert tables[0].loc["ar1", "lower"] == pytest.approx(tables[1].loc["ar1", "lower"], abs=0.005)


def test_few_nodes_serve_the_mean_near_a_unit_root(monkeypatch):
    """The past's part in its error grows a hundredfold between the last two."""
    fits = calibration.fits(calibration.DESIGNS[3], 6, np.random.default_rng(13))
    usual = [np.ptp(fit.conf_int().loc["mean"]) for fit in fits]
    monkeypatch.setattr(AdjustedRidge, "pace", 0.1)
    np.testing.assert_allclose(usual, [np.ptp(f.conf_int().loc["mean"]) for f in fits], rtol=0.15)


def test_bootstrap_p_values_tell_a_term_from_none():
    x = lm.ARFIMA([0.5]).simulate(100, rng=12, innovations=lm.Stable(1.5))
    fit = lm.fit_heavy(x, 2, innovations=lm.Stable(1.5), mean=0)
    assert fit.pvalues["ar1"] == 1 / 200
    assert fit.pvalues["ar2"] > 0.05
    assert fit.pvalues.drop(["ar1", "ar2"]).isna().all()


def test_wald_intervals_are_kept():
    fit = lm.fit_heavy(stats.t(4).rvs(200, random_state=8), innovations="t")
    expected = fit.params + stats.norm.ppf(0.95) * fit.bse
    np.testing.assert_allclose(fit.conf_int(0.9, method="wald")["upper"], expected)


def test_d_is_covered_when_an_ar_term_competes():
    fits = calibration.fits(calibration.DESIGNS[0]._replace(n=150), 30, np.random.default_rng(9))
    ridges = [AdjustedRidge(fit._estimate, 4.5) for fit in fits]
    deviances = [2 * r.drops[abs(r.sections.values[:, 0] - 0.3) < 0.002] for r in ridges]
    deviances = [near.min(initial=np.inf) for near in deviances]
    assert np.mean(np.less(deviances, CUT)) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 30)
    assert np.mean([abs(fit.params["d"] - 0.3) < 1.96 * fit.bse["d"] for fit in fits]) < 0.75
