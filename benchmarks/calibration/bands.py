"""The bands, intervals and tests of `lmlib.series`, `lmlib.stable` and the codifference.

Every row has a nominal level of 95%. A row without a target shows a method outside its
assumptions, or one that is kept for the book's account of it.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import stats

import lmlib as lm
from lmlib.series.checks import FloatArray, collect_warnings

from ..harness import Measurement, coverage

Draw = Callable[[tuple[int, int], np.random.Generator], FloatArray]

TARGET, LAGS = 90, 10


def garch(shape: tuple[int, int], rng: np.random.Generator) -> FloatArray:
    """GARCH(0.1, 0.85) noise, one series in each row."""
    noise, variance = rng.standard_normal((shape[1] + 200, shape[0])), 1.0
    for step in noise:
        step *= np.sqrt(variance)
        variance = 0.05 + 0.1 * step**2 + 0.85 * variance
    return noise[200:].T


NOISE: dict[str, Draw] = {
    "normal": lambda shape, rng: rng.standard_normal(shape),
    "t(3)": lambda shape, rng: rng.standard_t(3, shape),
    "exponential": lambda shape, rng: rng.exponential(size=shape),
    "stable(1.5, 0)": lm.Stable(1.5).rvs,
    "stable(0.8, 1)": lm.Stable(0.8, 1).rvs,
    "GARCH": garch,
}


def _share_inside(result: lm.heavy.Codifference, after: int = 0) -> float:
    return float(np.mean(np.abs(result.values[after + 1 :]) <= result.band))


def correlations(rng: np.random.Generator) -> Iterator[Measurement]:
    for name, draw in NOISE.items():
        target = None if name == "GARCH" else TARGET
        for n in (50, 1000):
            batch, design = draw((500, n), rng), f"{name} noise, n = {n}"
            inside = [np.mean(np.abs(lm.acf(x, LAGS)[1:]) <= 1.96 / np.sqrt(n)) for x in batch]
            yield coverage(f"ACF band, {design}", inside, target)
            usual, robust = (
                np.array([lm.ljung_box(x, robust=r).pvalue > 0.05 for x in batch])
                for r in (False, True)
            )
            yield coverage(f"Ljung–Box test, {design}", usual, target)
            # The robust test needs a variance.
            if "stable" not in name:
                yield coverage(f"Robust Ljung–Box test, {design}", robust, TARGET)


def davis_resnick(rng: np.random.Generator) -> Iterator[Measurement]:
    for alpha in (0.5, 1.2, 1.8, 1.95):
        for n in (100, 1000):
            sizes = np.abs([lm.acf(x, LAGS)[1:] for x in lm.Stable(alpha).rvs((500, n), rng)])
            band = partial(lm.heavy.davis_resnick_band, n, alpha)
            limit = f"the limit's band: {np.mean(sizes <= band(method='limit')):.1%}"
            work = f"Davis–Resnick band, α = {alpha}, n = {n}"
            yield coverage(work, np.mean(sizes <= band(), axis=1), TARGET, limit)


def codifferences(rng: np.random.Generator) -> Iterator[Measurement]:
    for name, draw in NOISE.items():
        target = None if name == "GARCH" else TARGET
        for n in (50, 500):
            batch, design = draw((100, n), rng), f"{name} noise, n = {n}"
            general, stable = (
                [_share_inside(lm.codifference(x, LAGS, band=band)) for x in batch]
                for band in ("asymptotic", "stable")
            )
            peer = f"the stable band: {np.mean(stable):.1%}"
            yield coverage(f"Codifference band, {design}", general, target, peer)
        batch, design = draw((300, 100), rng), f"{name} noise, n = 100"
        shuffled = partial(lm.codifference, band="permutation", replications=19, rng=rng)
        inside = [_share_inside(shuffled(x, LAGS)) for x in batch[:50]]
        yield coverage(f"Permutation band, {design}", inside, target)
        tests = [lm.heavy.portmanteau_test(x, replications=19, rng=rng) for x in batch]
        yield coverage(f"Portmanteau test, {design}", [t.pvalue > 0.05 for t in tests], target)
    for ar in ([-0.6], [0.3, 0.5]):
        for alpha in (0.8, 1.5, 2):
            batch = lm.ARFIMA(ar=ar).simulate(200, 80, rng, lm.Stable(alpha))
            inside = [_share_inside(lm.heavy.partial_codifference(x, 8), len(ar)) for x in batch]
            work = f"Partial codifference band, AR {ar}, α = {alpha}, n = 200"
            yield coverage(work, inside, TARGET)


def tails(rng: np.random.Generator) -> Iterator[Measurement]:
    laws = {
        "Pareto(2)": (stats.pareto(2), 2),
        "Cauchy": (stats.cauchy(), 1),
        "t(4)": (stats.t(4), 4),
        "t(8)": (stats.t(8), 8),
        "Lomax(3)": (stats.lomax(3), 3),
        "stable(1.8, 0)": (lm.Stable(1.8), 1.8),
        "stable(1.95, 0)": (lm.Stable(1.95), 1.95),
    }
    for name, (law, index) in laws.items():
        for n in (50, 100, 200, 2000):
            estimates = [lm.stable.hill(x, loc=0) for x in law.rvs((400, n), random_state=rng)]
            lower, upper = np.transpose([e.conf_int() for e in estimates])
            low, high = np.transpose([e.conf_int(method="pareto") for e in estimates])
            peer = (
                f"upper over lower limit {np.median(upper / lower):.1f}, "
                f"unbounded {np.isinf(upper).mean():.0%}; "
                f"Pareto: {np.mean((low <= index) & (index <= high)):.0%}, "
                f"{np.median(high / low):.1f}"
            )
            covered = (lower <= index) & (index <= upper)
            yield coverage(f"Hill's interval, {name}, n = {n}", covered, TARGET, peer)


def goodness(rng: np.random.Generator) -> Iterator[Measurement]:
    for family, name, size in (("normal", "normal", 400), ("t", "t(3)", 100)):
        batch = NOISE[name]((size, 100), rng)
        test = partial(lm.stable.goodness_of_fit, family=family, replications=19, rng=rng)
        kept = [test(x).pvalue > 0.05 for x in batch]
        yield coverage(f"Goodness of fit, {name}, n = 100", kept, TARGET)
    test = partial(lm.stable.goodness_of_fit, method="mcculloch", replications=19, rng=rng)
    kept = [test(x).pvalue > 0.05 for x in NOISE["stable(1.5, 0)"]((100, 100), rng)]
    yield coverage("Goodness of fit, stable(1.5, 0) by quantiles, n = 100", kept, TARGET)


def stable_fits(rng: np.random.Generator) -> Iterator[Measurement]:
    """Each row pools the intervals of the four parameters."""
    designs = [("ml", 1.5, 0.9, 50), ("ml", 1.95, 0, 300), ("mcculloch", 1.8, 0, 100)]
    designs += [(method, 1.3, 0.2, 1000) for method in ("ml", "mcculloch", "koutrouvelis", "press")]
    for method, alpha, beta, n in designs:
        fits = [lm.fit_stable(x, method) for x in lm.Stable(alpha, beta).rvs((60, n), rng)]
        truth, shares = [alpha, beta, 1, 0], {}
        for kind in ("auto", "wald"):
            lower, upper = np.transpose([f.conf_int(method=kind) for f in fits], (2, 0, 1))
            shares[kind] = np.mean((lower <= truth) & (truth <= upper), axis=1)
        work = f"Stable law by {method}, α = {alpha}, β = {beta}, n = {n}"
        yield coverage(work, shares["auto"], TARGET, f"Wald: {shares['wald'].mean():.1%}")


PARTS = [correlations, davis_resnick, codifferences, tails, goodness, stable_fits]


def run() -> Iterator[Measurement]:
    for seed, part in enumerate(PARTS):
        with collect_warnings():
            rows = list(part(np.random.default_rng(seed)))
        yield from rows
