"""The search finds the highest mode, also where that lies beside an edge."""

import numpy as np
import pytest
from scipy import linalg, signal, special

import lmlib as lm
from lmlib.arfima.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::lmlib.LmlibWarning")


def ma2_logliks(batch, ma1, ma2):
    """The likelihood of each row at its best mean and variance, by dense algebra."""
    n = batch.shape[1]
    gamma = np.r_[1 + ma1**2 + ma2**2, ma1 * (1 + ma2), ma2, np.zeros(n - 3)]
    factor = np.linalg.cholesky(linalg.toeplitz(gamma))
    ones, *white = linalg.solve_triangular(factor, np.vstack([np.ones(n), batch]).T, lower=True).T
    squares = np.square(white).sum(axis=1) - (white @ ones) ** 2 / (ones @ ones)
    return -n / 2 * (np.log(2 * np.pi * squares / n) + 1) - np.log(factor.diagonal()).sum()


@pytest.mark.parametrize("ma", [[1.7, 0.75], [-1.7, 0.75], [-1.2, 0.95]])
def test_no_invertible_model_beats_a_fit_with_roots_near_the_circle(ma):
    batch, pacf = lm.ARFIMA(ma=ma).simulate(60, 40, rng=1), np.cos(np.linspace(0, np.pi, 51))
    grid = [ma2_logliks(batch, -r1 * (1 - r2), -r2) for r1 in pacf for r2 in pacf]
    found = [lm.fit_arfima(x, 0, 2, d=0).loglik for x in batch]
    assert (found - np.max(grid, axis=0)).min() > -1e-3


def test_a_fit_on_the_circle_is_no_saddle():
    """With a root moved a little inwards, no local search may do better."""
    batch = lm.ARFIMA([0.98], 0.3, [0.8]).simulate(300, 20, rng=1)
    for x in batch:
        fit = lm.fit_arfima(x, 1, 1, d_bounds=(-0.5, 0.5))
        start = {**fit.params, "ma1": 0.9 * fit.params["ma1"]}
        assert fit.loglik > lm.fit_arfima(x, 1, 1, d_bounds=(-0.5, 0.5), start=start).loglik - 1e-3


@pytest.mark.parametrize("kind", ["exact", "reml", "css"])
@pytest.mark.parametrize("fixed", [{}, {"ar1": 0.2}])
def test_coordinates_can_be_undone_and_have_their_slopes(kind, fixed):
    estimate = lm.fit_arfima(lm.ARFIMA().simulate(200, rng=1), 2, 1, fixed=fixed)._estimate
    objective = Objective(estimate.sample, estimate.spec, kind)
    (low, high), shares = objective.box, np.array([0, 1e-5, 0.01, 0.3, 0.5, 0.95, 1 - 1e-5, 1])
    points = low + shares[:, None] * (high - low)
    positions = objective.coordinates(points)
    np.testing.assert_allclose(objective.points(positions), points, atol=1e-14)
    rises = objective.points(positions + 1e-4) - objective.points(positions - 1e-4)
    np.testing.assert_allclose(rises / 2e-4, objective.slopes(points), rtol=1e-4)
    assert objective.slopes(np.zeros(4)) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("mean", ["ml", 0])
def test_the_higher_of_two_modes_is_found(mean):
    """Here d and the AR term trade places, and local searches from either end find a mode each."""
    options = {"p": 1, "q": 0, "mean": mean, "d_bounds": (-0.5, 0.5)}
    starts = {"d": 0.2, "ar1": 0.2}, {"d": -0.45, "ar1": 0.9}
    batch = lm.ARFIMA([0.2], 0.2).simulate(300, 200, rng=3)
    local = np.array([[lm.fit_arfima(x, start=s, **options).loglik for s in starts] for x in batch])
    found = np.array([lm.fit_arfima(x, **options).loglik for x in batch])
    assert (np.ptp(local, axis=1) > 0.1).sum() > 50
    assert (found - local.max(axis=1)).min() > -1e-3


def test_conditional_squares_find_an_ar_unit_root():
    """No fit may leave a larger sum of squares than the true parameters do."""
    weights = special.binom(1.4, np.arange(500)) * (-1) ** np.arange(500)
    for x in lm.ARFIMA(d=1.4, ma=[-0.55]).simulate(500, 20, rng=1):
        errors = signal.lfilter([1], [1, -0.55], np.convolve(weights, x)[1:500])
        fit = lm.fit_arfima(x, 1, 1, d_bounds=(-0.5, 0.5), method="css")
        assert fit.params["sigma2"] < np.mean(errors**2)
