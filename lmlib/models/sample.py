"""The data of a model after whole differences, ready for a stationary process."""

from collections.abc import Mapping

import numpy as np

from ..series.checks import FloatArray
from .data import Data
from .differencing import Differencing

_ROUNDING = 1e-14  # variation below this share of a series' size is rounding error


def _orthonormal(rows: FloatArray) -> tuple[FloatArray, FloatArray, list[int]]:
    """A basis of orthogonal rows of mean square one, built from ``rows`` in their order.

    Also the matrix that turns coefficients on the basis into coefficients on the rows, and the
    positions of the rows used: one that adds nothing to those before it is left out.
    """
    if len(rows) == 1 and (rows == 1).all():  # the usual case, a mean and nothing else
        return rows, np.ones((1, 1)), [0]
    root, sizes = np.sqrt(rows.shape[1]), np.abs(rows).max(axis=1)
    kept = np.flatnonzero(sizes).tolist()
    while True:
        basis, triangle = np.linalg.qr((rows[kept] / sizes[kept, None]).T)
        lengths = np.append(triangle.diagonal(), np.zeros(len(kept) - len(triangle)))
        if not (dependent := np.abs(lengths) < 1e-11 * root).any():
            break
        del kept[dependent.argmax()]
    factors = np.sign(lengths) * root
    transform = np.zeros((len(rows), len(kept)))
    transform[kept] = np.linalg.inv(triangle) * factors / sizes[kept, None]
    return (basis * factors).T, transform, kept


class Sample:
    """The differenced series ``y``, less what is known of its level, and a ``basis`` for the rest.

    The *location* is the mean and the regression coefficients, under ``names``. Coefficients ``b``
    on the basis stand for the location ``offset + transform @ b``. Its first ``gaps`` rows span the
    missing values. ``held`` names the part of the location that is not estimated, and ``lost`` the
    regressors among them that differencing has removed.

    For a Gaussian likelihood, ``rows`` holds the least-squares residuals, divided by ``scale`` so
    that their mean square is one, and then the basis.
    """

    def __init__(
        self, data: Data, differencing: Differencing, mean: str | float, fixed: Mapping[str, float]
    ) -> None:
        self.differencing, self.mean, self.gaps = differencing, mean, len(data.gaps)
        self.names, self.n = ("mean", *data.names), len(data.x) - differencing.cost
        regressors = differencing.apply(data.regressors)
        sizes = np.abs(data.regressors).max(axis=1)
        regressors = (
            regressors * (np.abs(regressors).max(axis=1) > 100 * _ROUNDING * sizes)[:, None]
        )
        design = np.vstack([np.ones(self.n), regressors])
        known = {**fixed, **({} if isinstance(mean, str) else {"mean": mean})}
        self.offset = np.array([known.get(name, 0.0) for name in self.names], dtype=float)
        self.y = differencing.apply(data.filled) - self.offset @ design
        free = [name for name in self.names if name not in known]
        estimated = self._build_basis(data, design, free)
        self.held = tuple(name for name in self.names if name not in estimated)
        self.lost = tuple(name for name in free if name not in estimated and name != "mean")

        if "mean" in estimated:
            observed = self.y if differencing.cost else self.y[~np.isnan(data.x)]
            self.offset[0] = observed.mean() if mean == "sample" else np.median(observed)
            self.y -= self.offset[0]
        self.least_squares = self.basis @ self.y / self.n
        residuals = self.y - self.least_squares @ self.basis
        if (size := np.abs(residuals).max()) <= _ROUNDING * np.abs(data.filled).max():
            fault = "an exact function of its regressors" if data.names else "constant"
            where = " after differencing" if differencing.cost else ""
            raise ValueError(f"x is {fault}{where}, so there is nothing random to model")
        if not 1e-70 < size < 1e70:
            raise ValueError(f"x varies by {size:.1e}, beyond what can be squared; rescale it")
        self.scale = float(np.sqrt(residuals @ residuals / self.n))
        self.rows = np.vstack([residuals / self.scale, self.basis])

    def _build_basis(self, data: Data, design: FloatArray, free: list[str]) -> list[str]:
        """Set ``basis`` and ``transform``, and give the names of what can be estimated."""
        gaps = self.differencing.apply(data.indicators)
        places = [self.names.index(name) for name in free]
        basis, transform, kept = _orthonormal(np.vstack([gaps, design[places]]))
        if kept[: self.gaps] != list(range(self.gaps)):
            raise ValueError(
                "x is missing at the same point of every period, or too often to be differenced; "
                "use cycles in place of seasonal differences"
            )
        estimated = [free[k - self.gaps] for k in kept[self.gaps :]]
        if "mean" in free and self.differencing.cost and len(estimated) < len(free):
            without_mean = self._build_basis(data, design, free[1:])
            if len(without_mean) == len(estimated):  # a differenced trend has taken its place
                return without_mean
        #: The logarithms of the volumes of the gaps' part of the basis, and of all of it.
        stretches = np.log(np.abs(transform[kept].diagonal()))
        self.log_volumes = stretches[: self.gaps].sum(), stretches.sum()
        self.basis, self.transform = basis, np.zeros((len(self.names), len(kept)))
        self.transform[places] = transform[self.gaps :]
        if self.mean == "sample" and "mean" in estimated:  # the rows after its own sum to zero
            self.basis = np.delete(basis, self.gaps, axis=0)
            self.transform = np.delete(self.transform, self.gaps, axis=1)
            self.transform[0, : self.gaps] = 0
        return estimated

    def location(self, coefficients: FloatArray) -> FloatArray:
        """The mean and the regression coefficients, for each row of coefficients on the basis."""
        return self.offset + coefficients @ self.transform.T

    @property
    def has_constant(self) -> bool:
        """Whether a constant is among what is estimated."""
        return bool(np.isclose(np.square(self.basis.mean(axis=1)).sum(), 1, rtol=0, atol=1e-9))
