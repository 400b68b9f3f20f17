import warnings

import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller, kpss

import lmlib as lm


def modified_aic(x, longest, trend):
    """Ng and Perron's criterion, by a plain regression for each number of lags."""
    steps = np.diff(x)
    rows = np.arange(longest, len(steps))
    fixed = np.vander(rows, len(trend))
    level = x[rows] - fixed @ np.linalg.lstsq(fixed, x[rows])[0]
    criteria = []
    for k in range(longest + 1):
        design = np.column_stack([level, fixed, *(steps[rows - j] for j in range(1, k + 1))])
        (rho, *_), (squares,) = np.linalg.lstsq(design, steps[rows])[:2]
        tau = rho**2 * (level @ level) / (squares / len(rows))
        criteria.append(np.log(squares) + 2 * (tau + k) / len(rows))
    return int(np.argmin(criteria))


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("lags", [None, 0, 3])
@pytest.mark.parametrize(
    ("n", "d"), [(16, 0), (60, 1), (120, 0.5), (400, -0.4), (400, 0.6), (400, 2)]
)
def test_statistics_and_lags_are_those_of_statsmodels(n, d, lags, trend):
    x = lm.fracdiff(lm.ARFIMA(ma=[0.5]).simulate(n, rng=n), -d)
    pair = lm.memory.adf_kpss(x, trend=trend, adf_lags=lags, kpss_lags=lags, adf_pvalue="mackinnon")
    with warnings.catch_warnings(action="ignore"):
        given = modified_aic(x, n // 15, trend) if lags is None and n < 150 else lags
        adf = adfuller(x, given, trend, autolag="AIC" if given is None else None)
        q = min(kpss(x, trend)[2], n // 6 if n < 150 else n) if lags is None else lags
        eta, clipped = kpss(x, trend, q)[:2]
    assert (pair.adf.statistic, pair.adf.details["lags"]) == pytest.approx((adf[0], adf[2]))
    assert pair.adf.pvalue == pytest.approx(adf[1], abs=0.06 if n < 150 else 1e-9)
    assert (pair.kpss.statistic, pair.kpss.details["lags"]) == pytest.approx((eta, q))
    assert np.clip(pair.kpss.pvalue, 0.01, 0.1) == pytest.approx(clipped, abs=0.006)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_short_series_is_judged_by_the_finite_sample_critical_values(trend):
    for x in np.random.default_rng(5).normal(size=(60, 20)).cumsum(axis=1):
        statistic, _, _, _, critical = adfuller(x, 0, trend, autolag=None, result_object=False)
        pvalue = lm.memory.adf_kpss(x, trend=trend, adf_lags=0).adf.pvalue
        assert (pvalue < 0.1) == (statistic < critical["10%"])


@pytest.mark.parametrize(("n", "trend"), [(20, "c"), (20, "ct"), (160, "ct")])
def test_the_simulated_pvalue_holds_its_level_with_a_negative_ma_term(n, trend):
    walks = lm.ARFIMA(ma=[-0.5]).simulate(n, 400, rng=7).cumsum(axis=1)
    simulated, mackinnon = (
        np.mean([lm.memory.adf_kpss(x, trend=trend, adf_pvalue=p).adf.pvalue < 0.05 for x in walks])
        for p in ("auto", "mackinnon")
    )
    assert 0.02 < simulated < 0.09
    assert mackinnon > 0.12


def test_the_simulated_pvalue_keeps_its_power():
    batch = lm.ARFIMA(ar=[0.5]).simulate(100, 100, rng=8)
    assert np.mean([lm.memory.adf_kpss(x).adf.pvalue < 0.05 for x in batch]) > 0.7


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_simulated_pvalue_is_mackinnons_when_the_steps_need_no_ma_term(trend):
    x = lm.ARFIMA(ar=[0.3]).simulate(300, rng=9).cumsum()
    found = lm.memory.adf_kpss(x, trend=trend, adf_lags=1, adf_pvalue="simulated").adf.pvalue
    expected = adfuller(x, 1, trend, autolag=None, result_object=False)[1]
    assert found == pytest.approx(expected, abs=0.035)


def test_a_rejection_that_a_stronger_ma_term_could_cause_has_a_note():
    walks = lm.ARFIMA(ma=[-0.8]).simulate(50, 300, rng=10).cumsum(axis=1)
    pairs = [lm.memory.adf_kpss(x) for x in walks]
    rejected = np.array([pair.adf.pvalue < 0.05 for pair in pairs])
    noted = np.array(["MA coefficient" in pair.notes[-1] for pair in pairs])
    assert np.mean(rejected & ~noted) < 0.09 < np.mean(rejected)
    assert not np.any(noted & ~rejected)


def test_a_short_series_is_told_of_the_limits():
    x = np.random.default_rng(6).normal(size=150)
    assert "limited to 1 (ADF) and 3 (KPSS)" in lm.memory.adf_kpss(x[:20]).notes[0]
    assert "Note: With only 20 values" in repr(lm.memory.adf_kpss(x[:20]))
    assert not lm.memory.adf_kpss(x.cumsum()).notes


@pytest.mark.parametrize(("d", "words"), [(0, "short memory"), (0.4, "neither"), (1, "unit root")])
def test_the_usual_verdict_for_each_kind_of_series(d, words):
    batch = np.random.default_rng(1).normal(size=(20, 3000))
    verdicts = [lm.memory.adf_kpss(lm.fracdiff(noise, -d)).verdict for noise in batch]
    assert np.mean([words in verdict for verdict in verdicts]) > 0.7


def test_only_the_two_sided_kpss_test_sees_overdifferencing():
    x = np.diff(np.random.default_rng(2).normal(size=1000))
    assert lm.memory.adf_kpss(x, kpss_lags=4).kpss.pvalue > 0.99
    assert lm.memory.adf_kpss(x, kpss_lags=4, two_sided=True).kpss.pvalue < 0.01


@pytest.mark.parametrize("lags", [None, 2])
def test_a_steep_trend_changes_nothing_when_a_trend_is_allowed(lags):
    x = lm.ARFIMA(ar=[0.9]).simulate(1000, rng=3)
    level, steep = (
        lm.memory.adf_kpss(x + slope * np.arange(1000), trend="ct", adf_lags=lags)
        for slope in (0, 1e5)
    )
    assert steep.adf.statistic == pytest.approx(level.adf.statistic)
    assert steep.kpss.statistic == pytest.approx(level.kpss.statistic)


def test_a_series_pegged_until_its_last_values_needs_fewer_lags():
    x = np.append(np.zeros(150), np.random.default_rng(4).normal(size=10))
    with pytest.raises(ValueError, match="fewer adf_lags"):
        lm.memory.adf_kpss(x)
    with warnings.catch_warnings(action="ignore"):
        expected = adfuller(x, 2, autolag=None)[0]
    assert lm.memory.adf_kpss(x, adf_lags=2).adf.statistic == pytest.approx(expected)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("x", [np.arange(200) / 7, np.arange(200) ** 2, np.sin(np.arange(200))])
def test_a_deterministic_series_is_refused(x, trend):
    with pytest.raises(ValueError, match="random part"):
        lm.memory.adf_kpss(x, trend=trend)
