r"""The exact Gaussian likelihood in :math:`O(n \log n)`.

Filter the data by :math:`\phi(B)/\theta(B)` from zero initial values, which has unit Jacobian.
The result is :math:`y + HRw`. Here :math:`y` is fractional noise, :math:`w` holds the last
:math:`r = \max(p, q)` values of :math:`y/\phi(B)` before the sample, :math:`R` is the Bezout
matrix of the two polynomials, and :math:`H` holds shifted impulse responses of
:math:`1/\theta(B)`. After :math:`y` is whitened, the covariance matrix is

.. math::
    I + UMU', \qquad U = \text{whitened } [H, \operatorname{Cov}(y, w)], \qquad
    M = \begin{pmatrix} R \operatorname{Var}(w) R' & R \\ R' & 0 \end{pmatrix},

so Woodbury's identity and the determinant lemma leave only matrices of order :math:`2r`.
"""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property, lru_cache

import numpy as np
from scipy.signal import lfilter

from ..numerics.arrays import FloatArray, cross_products, solve
from . import covariance
from .covariance import cross_covariances, polynomial
from .noise import FractionalNoise

# The most numbers in a batch: enough to spread the cost of its calls, and more if they share a d.
_MIXED, _SHARED = 200_000, 2_000_000
_LEVEL = 3000  # the closed form for a constant saves time in a batch of more values than this

# The GNU allocator gives large work arrays back to the system, and faulting them in again takes as
# long as the transforms do. Once it has freed one block this big, it keeps smaller ones for reuse.
np.empty(3_000_000)


@lru_cache(maxsize=64)
def _patterns(r: int) -> tuple[np.ndarray, ...]:
    """Indices of the triangular Toeplitz, Hankel and symmetric Toeplitz matrices of order r."""
    i, j = np.ogrid[:r, :r]
    return np.where(i >= j, i - j, r + 1), np.minimum(i + j + 1, r + 1), abs(i - j)


def _polynomials(ar: FloatArray, ma: FloatArray, size: int) -> FloatArray:
    """φ and θ of each model, filled with zeros to ``size`` coefficients."""
    both = np.zeros((2, len(ar), size))
    both[:, :, 0], both[0, :, 1 : ar.shape[1] + 1], both[1, :, 1 : ma.shape[1] + 1] = 1, -ar, ma
    return both


def _middle(ar: FloatArray, ma: FloatArray, cross: FloatArray, fractional: bool) -> FloatArray:
    """M for each model. Without a fractional part, only its first block is needed."""
    lower, hankel, toeplitz = _patterns(r := max(ar.shape[1], ma.shape[1]))
    both = _polynomials(ar, ma, r + 2)
    products = both[:, :, lower] @ both[::-1, :, hankel]
    bezout = products[0] - products[1]
    gamma = solve(covariance.yule_walker_matrix(both[0], r + 1), cross[:, :, None])[:, :, 0]
    state = bezout @ gamma[:, toeplitz] @ bezout.mT
    if not fractional:
        return state
    middle = np.zeros((len(ar), 2 * r, 2 * r))
    middle[:, :r, :r], middle[:, :r, r:], middle[:, r:, :r] = state, bezout, bezout.mT
    return middle


def _batches(d: FloatArray, size: int) -> Iterator[np.ndarray]:
    """The models, of ``size`` numbers each, in batches. Large ones are grouped by d."""
    orders = set(d.tolist())
    if 2 * len(d) * size < _MIXED * len(orders):
        groups, most = [np.arange(len(d))], _MIXED
    else:
        groups, most = [np.flatnonzero(d == order) for order in orders], _SHARED
    step = max(1, most // size)
    return (group[i : i + step] for group in groups for i in range(0, len(group), step))


def _distinct(keys: Iterable[Hashable]) -> tuple[list[int], np.ndarray]:
    """The first place of each distinct key, and for every key, which of those it equals."""
    numbers: dict[Hashable, int] = {}
    places: list[int] = []
    which = []
    for place, key in enumerate(keys):
        if key not in numbers:
            numbers[key] = len(places)
            places.append(place)
        which.append(numbers[key])
    return places, np.array(which)


def _divide(rows: FloatArray, ma: FloatArray) -> list[FloatArray]:
    """The rows divided by each MA polynomial."""
    if not ma.shape[1]:
        return [rows] * len(ma)
    places, which = _distinct(map(tuple, ma.tolist()))
    filtered = [lfilter(theta[:1], theta, rows) for theta in polynomial(ma[places])]
    return [filtered[k] for k in which.tolist()]


def _apply_ar(data: FloatArray, ar: FloatArray) -> None:
    """Multiply each model's rows by its AR polynomial, in place."""
    past = data.copy() if ar.shape[1] > 1 else data  # a single term is formed before any change
    for lag, weights in enumerate(ar.T, 1):
        if np.count_nonzero(weights):  # a seasonal polynomial is mostly zeros
            data[..., lag:] -= weights[:, None, None] * past[..., :-lag]


def _level(ar: FloatArray, ma: FloatArray, ones: FloatArray, responses: FloatArray) -> FloatArray:
    """A constant of one, filtered and whitened, from the whitened ``ones`` and H of each model.

    With k = φ(1)/θ(1), the polynomial φ(B) − kθ(B) is (1 − B)ρ(B). The filter therefore turns the
    constant into k and a transient, which is Hρ.
    """
    phi_sums, theta_sums = _polynomials(ar, ma, responses.shape[1] + 1).cumsum(axis=2)
    k = phi_sums[:, -1:] / theta_sums[:, -1:]
    rho = (phi_sums - k * theta_sums)[:, :-1]
    return k * ones + np.einsum("mj,mjt->mt", rho, responses)


class ExactLikelihood:
    """The rows of ``data`` (a series and its regressors) under stationary, invertible models.

    Methods take one model in each row of ``ar``, ``d`` and ``ma``. If the first regressor is a row
    of ones, it needs no transform of its own.
    """

    def __init__(self, data: FloatArray) -> None:
        self.count, self.n = data.shape
        self._inputs = np.empty((self.count + 1, self.n))  # an impulse is filtered with the data
        self._inputs[:-1], self._inputs[-1], self._inputs[-1, 0] = data, covariance.FLOOR, 1
        self._noise: FractionalNoise | None = None

    @cached_property
    def _varying(self) -> FloatArray:
        """The inputs without the first regressor, if that is a row of ones."""
        is_level = self.count > 1 and np.abs(self._inputs[1] - 1).max() < 1e-12
        return np.delete(self._inputs, 1, axis=0) if is_level else self._inputs

    def _spares_level(self, ma: FloatArray) -> bool:
        """Whether `_level` saves time, and no MA root is so near 1 that its terms cancel."""
        return len(ma) * self.n > _LEVEL and 1 + ma.sum(axis=1).min() > 10 / self.n

    def _last_lag(self, p: int, q: int) -> int:
        return self.n + max(p, q) + covariance.spare_lags(-2, p)

    def noise(self, d: float, p: int, q: int) -> FractionalNoise:
        """The fractional noise of a model; the last one is kept for reuse."""
        lag, kept = self._last_lag(p, q), self._noise
        if kept is None or (kept.d, len(kept.acvf)) != (d, lag + 1):
            self._noise = kept = FractionalNoise(d, self.n, lag)
        return kept

    def _whiten(
        self, ar: FloatArray, d: FloatArray, ma: FloatArray, fractional: bool
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The whitened data above U', Cov(y, w) at its first lags, and ln|Σ| of y.

        Neighbouring models have much in common. Given d, H depends only on the MA part and
        Cov(y, w) only on the AR part, so these rows are whitened once for all who share them.
        """
        inputs = self._varying if fractional and self._spares_level(ma) else self._inputs
        n, c, (size, p), q = self.n, len(inputs) - 1, ar.shape, ma.shape[1]
        r, orders = max(p, q), d.tolist()
        ds, which_d = _distinct(orders)
        mas, which_ma = _distinct(zip(orders, *ma.T.tolist(), strict=True))
        ars, which_ar = _distinct(zip(orders, *ar.T.tolist(), strict=True) if fractional else ())
        if len(ds) == 1:
            noise = self.noise(orders[0], p, q)
        else:
            noise = FractionalNoise(d[ds, None], n, self._last_lag(p, q))
        rows = np.zeros((size * c + (len(mas) + len(ars)) * r, n))
        data = rows[: size * c].reshape(size, c, n)
        responses = rows[size * c : size * c + len(mas) * r].reshape(len(mas), r, n)
        crosses = rows[size * c + len(mas) * r :].reshape(len(ars), r, n)

        filtered = _divide(inputs, ma)
        for block, source in zip(data, filtered, strict=True):
            block[:] = source[:c]
        _apply_ar(data, ar)
        for block, i in zip(responses, mas, strict=True):
            for j in range(min(r, n)):
                block[j, j:] = filtered[i][c, : n - j]
        if fractional:
            acvf = noise.acvf.reshape(len(ds), -1)[which_d[ars]]
            cross = cross_covariances(ar[ars], d[ars], acvf)
            for j in range(r):
                crosses[:, j] = cross[:, j + 1 : j + 1 + n]
            heads = cross[which_ar, : r + 1]
        else:
            heads = np.eye(1, r + 1)

        if len(ds) == 1:
            noise.whiten(rows)
        else:
            noise.whiten(rows, np.concatenate([which_d.repeat(c), which_d[mas + ars].repeat(r)]))
        if size > 1 or c < self.count:
            parts = [data, responses[which_ma], *([crosses[which_ar]] if ars else [])]
            if c < self.count:
                level = _level(ar, ma, noise.ones[... if len(ds) == 1 else which_d], parts[1])
                parts[:1] = data[:, :1], level[:, None], data[:, 1:]
            rows = np.concatenate(parts, axis=1)
        return rows.reshape(size, -1, n), heads, noise.logdet.ravel()[which_d]

    def whiten(self, ar: FloatArray, d: float, ma: FloatArray) -> tuple[FloatArray, ...]:
        """For one model: the whitened data, U' and M."""
        rows, heads, _ = self._whiten(ar[None], np.array([d]), ma[None], d != 0)
        middle = _middle(ar[None], ma[None], heads, d != 0)
        return rows[0, : self.count], rows[0, self.count :], middle[0]

    def __call__(
        self, ar: FloatArray, d: FloatArray, ma: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        r""":math:`D\Sigma^{-1}D'` for the data D, and :math:`\ln|\Sigma|`; NaN if singular."""
        c, r, fractional = self.count, max(ar.shape[1], ma.shape[1]), bool(np.count_nonzero(d))
        rank = r * (1 + fractional)
        gram = np.empty((len(d), c + rank, c + rank))
        heads, logdet = np.empty((len(d), r + 1)), np.empty(len(d))
        for models in _batches(d, (c + rank) * self.n):
            rows, heads[models], logdet[models] = self._whiten(
                ar[models], d[models], ma[models], fractional
            )
            gram[models] = cross_products(rows)
        if not rank:
            return gram, logdet
        middle = _middle(ar, ma, heads, fractional)
        product = middle @ gram[:, c:]
        capacitance = product[:, :, c:] + np.eye(rank)
        sign, extra = np.linalg.slogdet(capacitance)
        forms = gram[:, :c, :c] - gram[:, :c, c:] @ solve(capacitance, product[:, :, :c])
        return forms, np.where(sign > 0, logdet + extra, np.nan)


def gaussian_loglik(n: int, squares: float, logdet: float, sigma2: float) -> float:
    """The log-likelihood from its quadratic form and log-determinant at unit variance."""
    return float(-0.5 * (n * np.log(2 * np.pi * sigma2) + logdet + squares / sigma2))
