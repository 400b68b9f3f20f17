"""Models evaluated together share rows, and each must still get its own likelihood."""

import numpy as np
import pytest
from scipy import linalg

import lmlib as lm
from lmlib.numerics.differences import stencil
from lmlib.process import likelihood, noise
from lmlib.process.covariance import autocovariances


@pytest.mark.parametrize("by_d", [False, True])
@pytest.mark.parametrize(("p", "d", "q"), [(2, 0.3, 1), (0, -0.2, 2), (1, 0.0, 0), (0, 0.3, 0)])
def test_a_stencil_agrees_with_dense_algebra(p, d, q, by_d, monkeypatch):
    monkeypatch.setattr(noise, "_BLOCK", 1)
    if by_d:
        monkeypatch.setattr(likelihood, "_MIXED", 1)
        monkeypatch.setattr(likelihood, "_SHARED", 600)
    data = np.random.default_rng(1).normal(size=(2, 30))
    centre = np.array([d, *[0.5, -0.2][:p], *[0.4, 0.1][:q]])
    points = centre + 200 * stencil((True,) * len(centre), 2).offsets
    models = points[:, 1 : 1 + p], points[:, 0], points[:, 1 + p :]
    forms, logdets = likelihood.ExactLikelihood(data)(*models)
    for *model, form, logdet in zip(*models, forms, logdets, strict=True):
        matrix = linalg.toeplitz(lm.ARFIMA(*model).acvf(29))
        assert form == pytest.approx(data @ linalg.solve(matrix, data.T), rel=1e-8)
        assert logdet == pytest.approx(np.linalg.slogdet(matrix).logabsdet, abs=1e-8)


@pytest.mark.parametrize("d", [[0.49], [-1.2], [0.3, -0.4, 0.0]])
@pytest.mark.parametrize(
    ("ar", "ma"),
    [([], []), ([0.99], [0.4]), ([0.5, -0.2], []), ([0.3], [-0.5, 0.2]), ([], [-1.98, 0.9801])],
)
def test_a_constant_regressor_agrees_with_dense_algebra(ar, d, ma, monkeypatch):
    monkeypatch.setattr(likelihood, "_LEVEL", 0)
    data = np.random.default_rng(1).normal(size=(3, 40))
    data[1] = 1
    models = np.tile(ar, (len(d), 1)), np.array(d), np.tile(ma, (len(d), 1))
    for order, form in zip(d, likelihood.ExactLikelihood(data)(*models)[0], strict=True):
        matrix = linalg.toeplitz(autocovariances(np.array(ar), order, np.array(ma), 39))
        assert form == pytest.approx(data @ linalg.solve(matrix, data.T), rel=1e-6)
