import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lmlib as lm
from lmlib import memory

X = lm.ARFIMA(d=0.2).simulate(200, rng=1)
PRICES = 100 * np.exp(0.01 * np.random.default_rng(2).normal(size=1000).cumsum())
FOR_LEVELS = [lm.exact_local_whittle, memory.robinson_test, memory.adf_kpss, memory.dfa]
FOR_RETURNS = [
    lm.gph,
    lm.sperio,
    lm.local_whittle,
    lm.rs_test,
    memory.log_periodogram,
    memory.hurst,
    memory.robinson_lm_test,
    memory.agiakloglou_newbold_test,
    memory.lobato_robinson_test,
    memory.qu_test,
    memory.bandwidth_profile,
]
METHODS = FOR_LEVELS + FOR_RETURNS


def numbers(result):
    if isinstance(result, memory.BandwidthProfile):
        return result.table.to_numpy().ravel()
    parts = [result.adf, result.kpss] if isinstance(result, memory.UnitRootTests) else [result]
    return [value for part in parts for value in (part.statistic, part.pvalue)]


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=8)
@given(power=st.integers(-250, 250), sign=st.sampled_from([-1, 1]), shift=st.floats(-1e4, 1e4))
def test_results_do_not_depend_on_units(method, power, sign, shift):
    moved = sign * 10.0**power * (X + shift)
    assert numbers(method(moved)) == pytest.approx(numbers(method(X)), abs=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_input_is_left_alone_and_may_be_a_series_or_a_list(method):
    x = X.copy()
    assert repr(method(x)) == repr(method(pd.Series(X))) == repr(method(X.tolist()))
    assert np.array_equal(x, X)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("x", "fault"),
    [
        (np.append(X, np.nan), "NaN"),
        (np.append(X, np.inf), "infinite"),
        (np.full(200, 0.1), "constant"),
        (X[:10], "too short"),
        (X.reshape(2, -1), "one-dimensional"),
    ],
)
def test_bad_series(method, x, fault):
    with pytest.raises(ValueError, match=f"^x .*{fault}"):
        method(x)


@pytest.mark.filterwarnings("ignore::lmlib.series.checks.LmlibWarning")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "x",
    [X[:16], np.arange(200), np.tile([1, -1], 100), *np.eye(200)[[0, 70, -1]], np.arange(200) > 99],
    ids=["shortest", "line", "alternating", "first", "spike", "last", "step"],
)
def test_degenerate_series_give_finite_numbers_or_a_clear_error(method, x):
    try:
        result = method(x)
    except ValueError as error:
        assert str(error).startswith("x ")
    else:
        assert np.isfinite(numbers(result)).all()


@pytest.mark.parametrize("method", [lm.gph, lm.local_whittle, memory.qu_test])
def test_an_exact_cycle_is_refused(method):
    with pytest.raises(ValueError, match="periodic"):
        method(np.tile([1, 2, 4, 3], 64))


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (lm.gph, {"m": 0.5}),
        (lm.gph, {"m": 2}),
        (lm.gph, {"nfft": 199}),
        (lm.local_whittle, {"m": 100}),
        (lm.sperio, {"truncation": 1}),
        (lm.exact_local_whittle, {"mean": "median"}),
        (lm.rs_test, {"q": 200}),
        (lm.rs_test, {"q": "auto"}),
        (lm.rs_test, {"alternative": "upper"}),
        (memory.log_periodogram, {"trim": 29}),
        (lm.local_whittle, {"trend": 4}),
        (lm.local_whittle, {"taper": "cosine"}),
        (lm.local_whittle, {"taper": True, "shifts": True}),
        (lm.exact_local_whittle, {"mean": 0.0, "trend": 1}),
        (memory.dfa, {"order": 0}),
        (memory.dfa, {"min_blocks": 2}),
        (memory.hurst, {"start": 3}),
        (memory.hurst, {"factor": 1}),
        (memory.agiakloglou_newbold_test, {"lags": 1}),
        (memory.robinson_test, {"d0": np.nan}),
        (memory.robinson_test, {"trend": "t"}),
        (memory.qu_test, {"trim": 0.1}),
        (memory.adf_kpss, {"adf_lags": 150}),
        (memory.adf_kpss, {"alpha": 5}),
        (memory.adf_kpss, {"adf_pvalue": "exact"}),
        (memory.bandwidth_profile, {"estimator": "gph"}),
        (memory.bandwidth_profile, {"estimator": memory.hurst}),
        (memory.bandwidth_profile, {"estimator": memory.qu_test}),
        (memory.bandwidth_profile, {"bandwidths": 20}),
        (memory.bandwidth_profile, {"level": 95}),
    ],
)
def test_bad_options_are_named(method, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} "):
        method(X, **options)


@pytest.mark.parametrize("method", FOR_RETURNS)
@pytest.mark.parametrize("prices", [PRICES, np.log(PRICES), lm.datasets.load("dow_jones")])
def test_price_levels_warn_once_at_the_callers_line(method, prices):
    with pytest.warns(lm.LmlibWarning, match=r"price levels.*lm\.log_returns") as caught:
        method(prices)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("method", FOR_LEVELS)
def test_methods_for_levels_take_prices_quietly(method, recwarn):
    method(PRICES)
    assert not recwarn


def test_positive_stationary_series_do_not_warn(recwarn):
    volatility = lm.log_returns(lm.datasets.load("dow_jones")).abs()
    for x in volatility, lm.datasets.load("nile"), lm.datasets.load("campito"), 10 + X[:20]:
        lm.gph(x)
    assert not recwarn


def test_an_exponent_given_as_the_bandwidth_is_explained():
    with pytest.raises(ValueError, match=r"not an exponent.*len\(x\) \*\* 0.7"):
        lm.gph(X, 0.7)


ESTIMATORS = [
    lm.gph,
    lm.sperio,
    lm.local_whittle,
    lm.exact_local_whittle,
    memory.log_periodogram,
    memory.hurst,
    memory.dfa,
]


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("period", "d"), [(365.25, 0), (100, 0.3)])
def test_a_strong_cycle_is_flagged_with_its_period(estimator, period, d):
    x = 5 * np.sin(2 * np.pi * np.arange(3650) / period) + lm.ARFIMA(d=d).simulate(3650, rng=1)
    with pytest.warns(lm.LmlibWarning) as caught:
        notes = estimator(x).notes
    (note,) = [note for note in notes if "cycle" in note]
    assert float(note.split("about ")[1].split()[0]) == pytest.approx(period, rel=0.02)
    assert note in [str(warning.message) for warning in caught]


@pytest.mark.parametrize("repeats", [2000, 2000.5])
def test_a_cycle_is_flagged_in_a_long_series_wherever_it_falls(repeats):
    n = 100_000
    x = 2 * np.sin(2 * np.pi * repeats * np.arange(n) / n) + lm.ARFIMA().simulate(n, rng=1)
    with pytest.warns(lm.LmlibWarning, match="cycle of about 50 steps"):
        memory.dfa(x)


@pytest.mark.parametrize("process", [{}, {"d": 0.45}, {"ar": [0.99]}, {"ar": [1.2, -0.5]}])
def test_noise_is_not_taken_for_a_cycle(process):
    for x in lm.ARFIMA(**process).simulate(500, size=300, rng=2):
        assert not any("cycle" in note for note in lm.local_whittle(x).notes)


@pytest.mark.parametrize("d", [0.8, 1])
def test_hurst_flags_a_series_that_is_not_stationary_whatever_its_sign(d):
    x = lm.fracdiff(np.random.default_rng(0).normal(size=2000), -d)
    with pytest.warns(lm.LmlibWarning, match="not look stationary"):
        assert "stationary" in memory.hurst(x - x.mean()).notes[-1]
    assert len(memory.hurst(lm.datasets.load("nile")).notes) == 1
