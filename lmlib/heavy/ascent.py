"""The local maximum of the conditional likelihood, which has a gradient but no cheap Hessian."""

import numpy as np
from scipy import linalg, optimize

from ..numerics.newton import Optimum
from ..series.checks import FloatArray
from .likelihood import ConditionalLikelihood

Box = tuple[FloatArray, FloatArray]


def maximise(model: ConditionalLikelihood, y: FloatArray, start: FloatArray, box: Box) -> Optimum:
    """Climb from ``start`` within the box; the value is minus the log-likelihood.

    One large innovation can make the likelihood a million times sharper in one direction than
    in another. Each round is therefore a quasi-Newton search in coordinates where the
    information is the identity, and rounds are repeated while they gain much.
    """
    free, vector = np.less(*box), np.clip(start, *box)
    if not free.any():
        return Optimum(vector, -model.value(y, vector), True)
    for attempt in range(8):
        best, gain = _round(model, y, vector, box)
        if (best.converged and gain < 10) or (attempt and gain < 1e-4):
            return best._replace(converged=True)
        vector = best.point
    return best._replace(converged=False)


def _round(
    model: ConditionalLikelihood, y: FloatArray, start: FloatArray, box: Box
) -> tuple[Optimum, float]:
    """The best point that one search meets, and its gain over the start."""
    (low, high), free = box, np.less(*box)
    information, width = model.information(y, start, free), (high - low)[free]
    information += np.diag(1e-9 * np.diag(information) + 25 / width**2)  # for flat directions
    root = np.sqrt(np.diag(information))
    basis = linalg.inv(linalg.cholesky(information / np.outer(root, root))) / root[:, None]
    bounded, snap = np.isfinite(width), np.where(np.isfinite(high - low), 1e-9, 0.0)
    met: list[Optimum] = []

    def objective(u: FloatArray) -> tuple[float, FloatArray]:
        vector = start.copy()
        vector[free] += basis @ u
        vector = np.where(vector < low + snap, low, np.where(vector > high - snap, high, vector))
        with np.errstate(all="ignore"):
            loglik, gradient = model.loglik(y, vector, free)
        finite = np.isfinite(loglik + gradient.sum())
        met.append(Optimum(vector, -loglik if finite else np.inf, False))
        return (-loglik - met[0].value, -gradient @ basis) if finite else (1e12, np.zeros_like(u))

    normals = np.vstack([basis[bounded], -basis[bounded]])
    slack = np.append((start - low)[free][bounded], (high - start)[free][bounded])
    inside = {"type": "ineq", "fun": lambda u: slack + normals @ u, "jac": lambda u: normals}
    result = optimize.minimize(
        objective,
        np.zeros(len(basis)),
        jac=True,
        method="SLSQP",
        constraints=[inside] if bounded.any() else [],
        options={"ftol": 1e-6, "maxiter": 60},
    )
    best = min(met, key=lambda optimum: optimum.value)
    return best._replace(converged=bool(result.success)), met[0].value - best.value
