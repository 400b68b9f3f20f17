import numpy as np
import pytest
from scipy import optimize

from lmlib.numerics.differences import FiniteDifferences, Secants
from lmlib.numerics.newton import Derivatives, Precision, minimise

PRECISION = Precision(tolerance=1e-12, rough=1e-8)
WIDE = np.full(2, -10.0), np.full(2, 10.0)


def exactly(value, gradient, hessian):
    parts = value, gradient, hessian
    return lambda points, _: Derivatives(*(np.array([f(x) for x in points]) for f in parts))


ROSENBROCK = exactly(optimize.rosen, optimize.rosen_der, optimize.rosen_hess)
WELLS = exactly(  # minima at (±1, 0), and a saddle between them
    lambda x: (x[0] ** 2 - 1) ** 2 + x[1] ** 2,
    lambda x: [4 * x[0] * (x[0] ** 2 - 1), 2 * x[1]],
    lambda x: np.diag([12 * x[0] ** 2 - 4, 2]),
)


def test_many_searches_follow_a_curved_valley():
    found = minimise(ROSENBROCK, np.array([[-1.2, 1], [3, -3], [1, 1]]), *WIDE, PRECISION)
    assert found.converged.all()
    np.testing.assert_allclose(found.point, 1, atol=1e-6)
    np.testing.assert_allclose(found.hessian[0], [[802, -400], [-400, 200]], rtol=1e-4)


def test_the_hessian_is_that_at_the_anchor():
    loose = Precision(1e-4, 1e-4, last_step=0.1)
    found = minimise(ROSENBROCK, np.array([[-1.2, 1.0]]), *WIDE, loose)
    assert 0 < np.abs(found.point - found.anchor).max() < 0.1
    np.testing.assert_array_equal(found.hessian, ROSENBROCK(found.anchor, np.zeros(1)).hessian)


def test_each_search_has_its_own_bounds():
    low, high = np.array([[-2, -2], [1.5, -9], [0.3, -2]]), np.array([[0.5, 2], [9, 9], [0.3, 2]])
    found = minimise(ROSENBROCK, np.zeros((3, 2)), low, high, PRECISION)
    assert found.point[:, 0].tolist() == [0.5, 1.5, 0.3]
    np.testing.assert_allclose(found.point[:, 1], [0.25, 2.25, 0.09], atol=1e-7)
    np.testing.assert_allclose(found.value, [0.25, 0.25, 0.49])


@pytest.mark.parametrize("seed", range(10))
def test_bounded_least_squares(seed):
    rng = np.random.default_rng(seed)
    a, b, ends = rng.normal(size=(6, 4)) + 2, 3 * rng.normal(size=6), np.ones(4)
    squares = exactly(
        lambda x: np.sum((a @ x - b) ** 2) / 2, lambda x: a.T @ (a @ x - b), lambda x: a.T @ a
    )
    found = minimise(squares, np.zeros((1, 4)), -ends, ends, PRECISION).take(0)
    expected = optimize.lsq_linear(a, b, (-1, 1), "bvls").x
    np.testing.assert_allclose(found.point, expected, atol=1e-7)


def test_a_saddle_is_left():
    found = minimise(WELLS, np.zeros((1, 2)), *WIDE, PRECISION).take(0)
    np.testing.assert_allclose(abs(found.point), [1, 0], atol=1e-6)


def test_searches_that_cannot_start_or_are_given_up_end_at_infinity():
    starts = np.array([[np.nan, 0], [2, 2], [-2, 2]])
    found = minimise(WELLS, starts, *WIDE, PRECISION, lambda progress: progress.searches == 1)
    assert found.value == pytest.approx([np.inf, np.inf, 0])
    assert found.converged.tolist() == [False, False, True]


def test_an_endless_slope_has_not_converged():
    slope = exactly(lambda x: x[0], lambda x: [1.0], lambda x: [[0.0]])
    assert not minimise(slope, np.zeros((1, 1)), -np.inf, np.inf, PRECISION).converged[0]


@pytest.mark.parametrize(
    ("order", "slopes", "bends"), [(0, 1e-4, None), (1, 1e-6, 1e-3), (2, 1e-6, 1e-6)]
)
def test_stencils_against_an_exponential(order, slopes, bends):
    rates, free = np.array([0.5, -1, 3, 2]), np.array([True, True, False, True])
    points, moving = np.array([[0.1, 0.2, 0.3, -0.4], [0, 0, 0, 0]]), rates * free
    found = FiniteDifferences(lambda x: np.exp(x @ rates), free, order)(points, np.arange(2))
    values = np.exp(points @ rates)
    np.testing.assert_allclose(found.value, values)
    np.testing.assert_allclose(found.gradient, np.outer(values, moving), rtol=slopes)
    if bends:
        expected = values[:, None, None] * np.outer(moving, moving)
        np.testing.assert_allclose(found.hessian, expected, rtol=bends)


@pytest.mark.parametrize("guesses", [{}, {0: np.eye(2)}])
def test_secants_reach_the_same_minimum(guesses):
    function = Secants(lambda x: optimize.rosen(x.T), np.ones(2, bool), guesses)
    found = minimise(function, np.array([[-1.2, 1.0]]), *WIDE, Precision(1e-10, 1e-6)).take(0)
    assert found.converged
    np.testing.assert_allclose(found.point, 1, atol=1e-3)
