"""Hill's estimator, aggregation, goodness of fit and the plots."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import lmlib as lm
from lmlib.series.checks import collect_warnings
from lmlib.stable import Stable, aggregation_check, goodness_of_fit, hill, pp_plot, qq_plot

LAW = Stable(1.5, 0.4)
X = LAW.rvs(600, rng=1)


@pytest.mark.parametrize(("tail", "sign"), [("right", 1), ("left", -1)])
def test_hill_follows_its_definition(tail, sign):
    y = np.sort(sign * (X - np.median(X)))[::-1]
    assert hill(X, 30, tail=tail).alpha == pytest.approx(1 / np.log(y[:30] / y[30]).mean())
    assert hill(7 - 3 * X).alpha == pytest.approx(hill(X).alpha)


def test_hill_interval_covers_in_a_pareto_tail():
    samples = np.random.default_rng(1).pareto(1.5, (600, 100)) + 1
    intervals = [hill(x, 10, loc=0).conf_int(0.9, method="pareto") for x in samples]
    lower, upper = np.transpose(intervals)
    assert np.mean((lower < 1.5) & (upper > 1.5)) == pytest.approx(0.9, abs=0.037)


@pytest.mark.parametrize(
    ("law", "index"), [(stats.t(4), 4), (Stable(1.8), 1.8), (stats.lomax(3), 3)]
)
def test_hill_interval_allows_for_bias(law, index):
    estimates = [hill(x) for x in law.rvs((300, 2000), random_state=np.random.default_rng(3))]
    with collect_warnings():
        lower, upper = np.transpose([estimate.conf_int() for estimate in estimates])
    assert np.mean((lower < index) & (index < upper)) > 0.92
    assert np.median(upper / lower) < 4
    lower, upper = np.transpose([estimate.conf_int(method="pareto") for estimate in estimates])
    assert np.mean((lower < index) & (index < upper)) < 0.88


@pytest.mark.parametrize("n", [30, 100])
@pytest.mark.parametrize(("law", "index"), [(stats.t(6), 6), (stats.lomax(3), 3)])
def test_hill_interval_covers_in_a_small_sample(law, index, n):
    samples = law.rvs((400, n), random_state=np.random.default_rng(3))
    with collect_warnings() as notes:
        lower, upper = np.transpose([hill(x, loc=0).conf_int() for x in samples])
    assert np.mean((lower < index) & (index < upper)) > 0.9
    assert any("too near the bulk" in note for note in notes) == (n == 30)


@pytest.mark.parametrize("law", [Stable(1.95), stats.t(15), stats.norm()])
def test_hill_says_when_a_sample_is_too_nearly_normal(law):
    estimate = hill(law.rvs(2000, random_state=np.random.default_rng(4)))
    with pytest.warns(lm.LmlibWarning, match="nearly normal"):
        lower, upper = estimate.conf_int()
    assert lower <= 1.8
    assert upper == np.inf
    assert "nearly normal" in repr(estimate)


def test_hill_does_not_take_a_steep_power_law_for_normal():
    lower, upper = hill(np.random.default_rng(5).pareto(5, 2000) + 1, 600, loc=0).conf_int()
    assert 4 < lower < 5 < upper < 6.5


def test_hill_interval_survives_ties_among_the_largest():
    estimate = hill(np.minimum(abs(X), np.sort(abs(X))[-15]), 30, loc=0)
    (lower, upper), (low, high) = estimate.conf_int(), estimate.conf_int(method="pareto")
    assert lower == low < high <= upper < np.inf


def test_aggregation_keeps_a_stable_law():
    x = LAW.rvs(8003, rng=2)
    table = aggregation_check(x, [8, 1, 4]).table
    assert table["n"].to_dict() == {1: 8003, 4: 2000, 8: 1000}
    assert (abs(table["alpha"] - 1.5) < 3 * table["se"]).all()
    assert_allclose(table["scale"], table["stable_scale"], rtol=0.1)
    sums = np.add.reduceat(x[:8000], np.arange(0, 8000, 4))
    assert table.loc[4, "alpha"] == pytest.approx(lm.fit_stable(sums).law.alpha)


@pytest.mark.parametrize("family", ["stable", "normal", "t"])
@pytest.mark.parametrize("statistic", ["ad", "ks"])
def test_statistics_agree_with_scipy(family, statistic):
    x = 3 + 2 * np.random.default_rng(1).standard_t(6, 100)
    test = goodness_of_fit(x, family, statistic=statistic, replications=19, rng=1)
    found = {key: value for key, value in test.details.items() if isinstance(value, float)}
    if family == "stable":
        u = Stable(**found, param="S0").cdf(x)
    else:
        u = (stats.t if family == "t" else stats.norm)(**found).cdf(x)
    known = {"loc": 0, "scale": 1}
    expected = stats.goodness_of_fit(
        stats.uniform, u, known_params=known, statistic=statistic, n_mc_samples=1, rng=1
    )
    assert test.statistic == pytest.approx(expected.statistic)


@pytest.mark.parametrize(
    ("family", "method", "law", "size"),
    [("normal", "ml", stats.norm, 200), ("t", "ml", stats.t(4), 20), ("stable", "press", LAW, 15)],
)
def test_pvalues_are_uniform_under_the_null(family, method, law, size):
    rng = np.random.default_rng(3)
    samples = law.ppf(rng.random((size, 100)))
    pvalues = [goodness_of_fit(x, family, method=method, replications=19, rng=rng) for x in samples]
    # Without the refitting the mean would be near 0.85.
    mean = np.mean([test.pvalue for test in pvalues])
    assert mean == pytest.approx(0.525, abs=3 * np.sqrt(1 / 12 / size))


def test_wrong_families_are_rejected():
    laplace = np.random.default_rng(1).laplace(size=1500)
    assert goodness_of_fit(laplace, replications=19, rng=1).pvalue == 0.05
    assert goodness_of_fit(X, "t", replications=99, rng=1).pvalue <= 0.02


def test_plots_draw_the_right_points():
    ordered, positions = np.sort(X), (np.arange(600) + 0.5) / 600
    figure = Figure()
    axes = iter(figure.subplots(2, 3).flat)
    points = qq_plot(X, LAW, ax=next(axes)).lines[-1].get_xydata()
    assert_allclose(points, np.column_stack([LAW.ppf(positions), ordered]))
    position, departure = pp_plot(X, stats.cauchy, ax=next(axes)).lines[-1].get_data()
    assert_allclose(np.sin(np.pi / 2 * (position + departure)) ** 2, stats.cauchy.cdf(ordered))
    k, alpha = hill(X).plot(next(axes)).lines[0].get_data()
    assert alpha[5] == hill(X, k[5]).alpha
    check = aggregation_check(X, [1, 2])
    assert_allclose(check.plot(next(axes)).lines[0].get_ydata().astype(float), check.table["alpha"])
    fit = lm.fit_stable(X)
    grid, density = fit.plot(next(axes)).lines[0].get_data()
    assert_allclose(density, fit.law.pdf(grid))
    long = LAW.rvs(20_000, rng=1)
    drawn = qq_plot(long, ax=next(axes)).lines[-1].get_ydata()
    assert len(drawn) < 2001
    assert (drawn[0], drawn[-1]) == (long.min(), long.max())
    figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hill(X, 600), "k must be"),
        (lambda: hill(X, tail="upper"), "tail"),
        (lambda: hill(X).conf_int(method="exact"), "method"),
        (lambda: hill(abs(X), tail="left", loc=0), "values in that tail"),
        (lambda: hill(np.clip(X, -1, 1), 5), "increase k"),
        (lambda: aggregation_check(X, [1, 31]), "at most 30"),
        (lambda: aggregation_check(X, 8), "levels must list"),
        (lambda: goodness_of_fit(X, "cauchy"), "family"),
        (lambda: goodness_of_fit(X, "t", method="mcculloch"), "method"),
        (lambda: goodness_of_fit(X, replications=5), "replications"),
        (lambda: qq_plot(X, lm.fit_stable(X)), "fit.law"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
