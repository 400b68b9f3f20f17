"""The posterior law of a Gaussian model's parameters, and forecasts that average over it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..models.ridge import Mixture
from ..models.spec import D
from ..series import Summary
from ..series.checks import FloatArray, Rng, as_int, as_level, one_of, warn
from .estimate import GaussianEstimate
from .predictor import predictor_at
from .proposal import Proposal
from .restricted import RestrictedSurface
from .ridge import RestrictedRidge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEPTH = 7.0  # how far down the ridge the proposal reaches
_FROM_PRIOR = 0.05  # the share of points drawn from the prior, which keeps every weight bounded
_MOST_RIDGES, _PILOT = 4, 150
_LEAST_ESS = 200
_FORECAST_DRAWS = 300


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    r"""Draws from the posterior law of all parameters, from `ARFIMAFit.posterior`.

    The prior is flat in d over its range, in the partial autocorrelations of each polynomial, in
    the mean and the regression coefficients, and in :math:`\ln\sigma^2`. The posterior of d and the
    polynomials is then the restricted likelihood itself. It is sampled by importance sampling, and
    the other parameters are drawn from their exact laws given these.

    Attributes
    ----------
    draws : pandas.DataFrame
        Equally weighted draws, with the columns of the fit's ``params``. The mean is NaN in a draw
        whose d is too large for it to exist.
    ess : float
        The effective sample size of the importance weights.
    d_range : (float, float)
        The range of the prior of d: the fit's, and at most two units wide by default.
    notes : tuple of str
        What needs care.

    Examples
    --------
    >>> posterior = lm.fit_arfima(lm.datasets.load("nile"), p=0, q=0).posterior(rng=1)
    >>> posterior.conf_int().loc["d"].round(1).tolist()
    [0.3, 0.5]
    >>> posterior.forecast(2).columns.tolist()
    ['mean', 'se', 'lower', 'upper']
    """

    draws: pd.DataFrame
    ess: float
    d_range: tuple[float, float]
    notes: tuple[str, ...]
    _fit: Any

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Equal-tailed credible intervals: the columns lower and upper."""
        tail = (1 - as_level(level)) / 2
        return self.draws.quantile([tail, 1 - tail]).set_axis(["lower", "upper"]).T

    def summary(self) -> Summary:
        """The median, standard deviation and 95% interval of each parameter, and the prior."""
        draws = self.draws.drop(columns=list(self._fit.fixed), errors="ignore")
        table = pd.DataFrame({"median": draws.median(), "std. dev.": draws.std()})
        table[["lower 95%", "upper 95%"]] = self.conf_int()
        facts: dict[str, Any] = {"draws": len(draws), "effective sample size": round(self.ess)}
        if "d" in draws:
            facts["prior of d"] = "flat from {:.3g} to {:.3g}".format(*self.d_range)
            facts["P(d > 0)"], facts["P(d ≥ 1/2)"] = (draws.d > 0).mean(), (draws.d >= 0.5).mean()
        facts["other priors"] = "flat in partial autocorrelations, mean, ln sigma2"
        title = f"Posterior of {self._fit._name()}"
        return Summary(title, self._fit._heading()[1], facts, table, self.notes)

    def plot(self, ax: Axes | None = None, *, name: str | None = None) -> Axes:
        """Draw the posterior of the parameter ``name``, by default the first that was estimated."""
        from ..plots import fits

        name = name or next(each for each in self.draws if each not in self._fit.fixed)
        one_of(name, "name", self.draws.columns)
        return fits.posterior(self.draws[name].dropna(), self.conf_int().loc[name], ax=ax)

    def forecast(self, h: int, level: float = 0.95, exog: Any = None) -> pd.DataFrame:
        """Forecasts that carry the uncertainty of the parameters: mean, se, lower and upper.

        Each draw gives a normal law for a future value, and the table describes their mixture over
        300 evenly spaced draws. The arguments are those of `ARFIMAFit.forecast`.
        """
        h, level, fit = as_int(h, "h", 1), as_level(level), self._fit
        regressors, labels = fit._data.future(h, exog)
        ordered = self.draws.sort_values(list(self.draws.columns))
        size = min(_FORECAST_DRAWS, len(ordered))
        means, variances = np.empty((2, size, h))
        chosen = ordered.iloc[((np.arange(size) + 0.5) * len(ordered) / size).astype(int)]
        for i, draw in enumerate(chosen.fillna(0.0).to_numpy()):
            m = fit.differences + (draw[D] >= fit.differences + 0.5)
            differencing = fit._differencing._replace(regular=int(m))
            predictor = predictor_at(fit._estimate, draw, differencing, fit._data)
            path, variances[i] = predictor.forecast(h)
            means[i] = path + predictor.slopes @ regressors
        laws = map(Mixture, means.T, np.sqrt(variances.T))
        lower, upper = np.transpose([law.interval(level) for law in laws])
        mean, se = means.mean(axis=0), np.sqrt(variances.mean(axis=0) + means.var(axis=0))
        return pd.DataFrame({"mean": mean, "se": se, "lower": lower, "upper": upper}, labels)

    def __repr__(self) -> str:
        return repr(self.summary())


def _weigh(
    surface: RestrictedSurface,
    proposals: list[Proposal],
    counts: np.ndarray,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray, list[np.ndarray]]:
    """Points from each proposal and then the prior, their weights, and the former's segments."""
    (low, high), from_prior = surface.objective.box, int(np.ceil(_FROM_PRIOR * counts.sum()))
    drawn = [each.draw(count, rng) for each, count in zip(proposals, counts, strict=True)]
    points = np.vstack([*(p for p, _ in drawn), rng.uniform(low, high, (from_prior, len(low)))])
    inside, weights = ~np.isnan(points[:, D]), np.zeros(len(points))
    density = counts @ [each.density(points[inside]) for each in proposals]
    density += from_prior / np.prod((high - low)[surface.spec.free])
    drops = surface.objective.evaluate(points[inside]).value
    weights[inside] = np.nan_to_num(np.exp(np.nanmin(drops) - drops) / density)
    return points, weights / weights.sum(), [segments for _, segments in drawn]


def _dynamics(
    surface: RestrictedSurface, size: int, rng: np.random.Generator
) -> tuple[FloatArray, np.ndarray, float]:
    """Distinct points, which of them each draw is, and the effective sample size.

    The ridge along each of the first few coordinates gives a proposal, since no one of them sees
    every arm of the likelihood. A pilot sample corrects the shares of their segments.
    """
    objective, leads = surface.objective, np.flatnonzero(surface.spec.free)[:_MOST_RIDGES]
    if not len(leads):
        return objective.box[0][None], np.zeros(size, int), float(size)
    proposals = [
        Proposal(RestrictedRidge(objective, surface.modes, _DEPTH, lead)) for lead in leads
    ]
    _, weights, segments = _weigh(surface, proposals, np.full(len(leads), _PILOT), rng)
    found = weights[: _PILOT * len(leads)].reshape(len(leads), _PILOT)
    for proposal, places, masses in zip(proposals, segments, found, strict=True):
        proposal.correct(places, masses)
    points, weights, _ = _weigh(surface, proposals, np.full(len(leads), size // len(leads)), rng)
    evenly = (np.arange(size) + rng.random()) / size
    kept, which = np.unique(
        np.searchsorted(weights.cumsum(), evenly * weights.sum()), return_inverse=True
    )
    return points[kept], rng.permutation(which), float(1 / (weights @ weights))


def sample_posterior(fit: Any, estimate: GaussianEstimate, size: int, rng: Rng) -> Posterior:
    """The posterior of the model of ``fit``."""
    size, generator = as_int(size, "size", 20), np.random.default_rng(rng)
    surface = RestrictedSurface(estimate)
    points, which, ess = _dynamics(surface, size, generator)
    location, covariance, sigma2, df = (field[which] for field in surface.conditionals(points))
    sigma2 = sigma2 * df / generator.chisquare(df)
    se = np.sqrt(covariance.diagonal(0, 1, 2))
    units = np.where(se > 0, se, 1.0)
    variances, axes = np.linalg.eigh(covariance / (units[:, :, None] * units[:, None]))
    noise = generator.standard_normal(location.shape) * np.sqrt(variances.clip(0) * sigma2[:, None])
    location += se * np.vecdot(axes, noise[:, None])
    values = np.column_stack([surface.spec.coefficients(points[which]), location, sigma2])
    draws, notes = pd.DataFrame(values, columns=fit.params.index), []
    if ess < _LEAST_ESS:
        notes.append(
            f"The effective sample size is only {ess:.0f}, so the intervals are rough; raise size, "
            "or lower the orders."
        )
        warn(notes[0])
    for name, share in draws.isna().mean().items():
        if share > 0:
            notes.append(
                f"In {share:.1%} of the draws d is so large that {name!r} does not exist; its "
                "figures are those of the other draws."
            )
    return Posterior(draws, ess, surface.spec.d_bounds, tuple(notes), fit)
