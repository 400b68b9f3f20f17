"""The walk along a ridge and the mixture over it, on functions whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from lmlib.models.ridge import Mixture, Node, Ridge


class Curve(Ridge):
    """The ridge of a function of one coordinate, followed from ``modes``."""

    pace, best = 1.0, 0.0

    def __init__(self, function, modes, se):
        super().__init__((np.array([-1.0]), np.array([1.0])), depth=4)
        self.function = function
        for mode in modes:
            self._follow(mode, np.array([mode]), np.array([[se**-2]]))
        self.places = [[node.point[0] for node in walk] for walk in self.walks]

    def _climb(self, place, guess):
        value, point = self.function(place), np.array([place])
        return Node(point, point, value, None) if np.isfinite(value) else None


@pytest.mark.parametrize("se", [0.05, 1e-11])
def test_a_parabola_is_walked_in_standard_errors_until_it_is_deep_enough(se):
    ridge = Curve(lambda x: (x / se) ** 2 / 2, [0.0], se)
    np.testing.assert_allclose(np.divide(ridge.places, se), [[0, -1, -2, -3], [0, 1, 2, 3]])


def test_a_walk_ends_at_a_bound_or_where_there_is_no_likelihood():
    down, up = Curve(lambda x: 0.0 if x < 0.3 else np.inf, [0.0], np.nan).places
    assert (down[-1], up[-1]) == (-1, pytest.approx(0.3, abs=1e-6))


def test_each_part_of_the_set_is_walked_once():
    def valleys(x):
        return min((x / 0.05) ** 2, 2 + ((x - 0.6) / 0.05) ** 2, 40 + ((x + 0.6) / 0.05) ** 2) / 2

    ridge = Curve(valleys, [0.0, 0.01, 0.6, -0.6], 0.05)
    assert [walk[0] for walk in ridge.places] == [0, 0, 0.6, 0.6]


def test_a_deep_start_leads_up_to_its_peak():
    down, up = Curve(lambda x: (x / 0.05) ** 2 / 2, [0.2], 0.05).places
    assert (down[-1] < -0.14, len(up)) == (True, 2)


def test_normal_laws_with_normal_centres_mix_to_a_normal_law():
    scores = np.linspace(-8, 8, 161)
    weights, law = stats.norm.pdf(scores), stats.norm(7, 5)
    mixture = Mixture(7 + 3 * scores, np.full(161, 4.0), weights=weights / weights.mean())
    np.testing.assert_allclose(mixture.interval(0.9), law.interval(0.9))
    assert mixture.pvalue() == pytest.approx(2 * law.cdf(0))


@pytest.mark.parametrize("scales", [[], [1.0, 0.0]])
def test_a_mixture_without_proper_parts_says_nothing(scales):
    mixture = Mixture(np.zeros(len(scales)), np.array(scales))
    assert mixture.interval(0.9) == [-np.inf, np.inf]
    assert np.isnan(mixture.pvalue())
