"""The exact likelihood, exact fits and exact simulation, beside R and statsmodels."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.statespace.sarimax import SARIMAX

import lmlib as lm
from lmlib.series.checks import FloatArray, collect_warnings

from .harness import Measurement, faster, memory, r_seconds, seconds, within

PROCESS = lm.ARFIMA(ar=[0.6], d=0.3, ma=[0.4])


def likelihood(n: int = 10**6) -> Iterator[Measurement]:
    x = PROCESS.simulate(n, rng=1)
    work = f"Exact ARFIMA(1,d,1) log-likelihood, n = {n:,}"
    ours, theirs = seconds(lambda: PROCESS.loglik(x)), seconds(lambda: np.fft.rfft(x), 20)
    yield within(work, ours, "one real FFT", theirs, 40)
    code = f"lm.{PROCESS!r}.loglik(np.random.default_rng(1).normal(size={n}))"
    yield memory(work, code, 1)


def fracdiff_seconds(batch: FloatArray) -> float:
    """R's mean time for a row, with standard errors. Its clock ticks in milliseconds, so loop."""
    size, n = batch.shape
    passes = max(1, 10**5 // batch.size)
    fits = f"apply(matrix(x, {n}), 2, function(y) fracdiff(y, nar = 1, nma = 1)$d)"
    return r_seconds(f"for (i in 1:{passes}) {fits}", batch.ravel()) / (passes * size)


def mean_seconds(work: Callable[[FloatArray], object], batch: FloatArray, repeat: int) -> float:
    with collect_warnings():
        return float(np.mean([seconds(partial(work, x), repeat) for x in batch]))


def in_turns(
    work: Callable[[FloatArray], object], batch: FloatArray, repeat: int, rounds: int
) -> tuple[float, float]:
    """Our time and R's, in the round of median ratio: a shared machine's speed keeps changing."""
    times = [(mean_seconds(work, batch, repeat), fracdiff_seconds(batch)) for _ in range(rounds)]
    return sorted(times, key=lambda pair: pair[0] / pair[1])[rounds // 2]


def fit(n: int, size: int, target: float) -> Measurement:
    """Short series differ much in the work they need, so several are fitted."""
    batch = PROCESS.simulate(n, size, rng=1)
    ours, theirs = in_turns(lambda x: lm.fit_arfima(x, p=1, q=1).bse, batch, 3, 11)
    work = f"Exact ARFIMA(1,d,1) fit, n = {n:,}" + (f", mean of {size} series" if size > 1 else "")
    return within(work, ours, "R fracdiff (approximate)", theirs, target)


def selection(n: int = 1000, size: int = 3) -> Measurement:
    batch = PROCESS.simulate(n, size, rng=1)
    work = f"Default `select_order`, n = {n:,}, mean of {size} series"
    ours, theirs = in_turns(lm.select_order, batch, 2, 3)
    return within(work, ours, "one R fracdiff fit", theirs, 600)


def airline() -> Measurement:
    x, season = np.log(lm.datasets.load("airline").to_numpy()), (0, 1, 1, 12)
    ours = seconds(lambda: lm.fit_arfima(x, 0, 1, d=1, seasonal=season).bse)
    theirs = seconds(lambda: SARIMAX(x, order=(0, 1, 1), seasonal_order=season).fit(disp=0).bse, 3)
    return faster("The airline model", ours, "statsmodels SARIMAX", theirs, 1)


def gaps(n: int = 10**4) -> Iterator[Measurement]:
    process = lm.ARFIMA(ar=[0.6], d=0.3)
    x, missing = process.simulate(n, rng=1), np.random.default_rng(1).choice(n, n // 100, False)
    complete = seconds(lambda: lm.fit_arfima(x, p=1, q=0).bse)
    x[missing] = np.nan
    work = f"Exact ARFIMA(1,d,0) fit, n = {n:,}, 1% missing"
    ours = seconds(lambda: lm.fit_arfima(x, p=1, q=0).bse, 3)
    yield within(work, ours, "the complete series", complete, 50)
    code = f"x = lm.{process!r}.simulate({n}, rng=1); x[{missing.tolist()}] = np.nan"
    yield memory(work, f"{code}; lm.fit_arfima(x, p=1, q=0).bse", 1)


def simulation(n: int = 10**5) -> Measurement:
    ours = seconds(lambda: PROCESS.simulate(n, rng=1))
    theirs = r_seconds(f"fracdiff.sim({n}, ar = 0.6, ma = -0.4, d = 0.3)", repeat=1)
    return faster(f"Exact ARFIMA(1,d,1) simulation, n = {n:,}", ours, "R fracdiff.sim", theirs, 300)


def arma(n: int = 3961) -> Measurement:
    x = lm.ARFIMA(ar=[0.5, -0.3, 0.2], ma=[0.4]).simulate(n, rng=1)
    ours = seconds(lambda: lm.fit_arfima(x, p=3, q=1, d=0).bse)
    theirs = seconds(lambda: ARIMA(x, order=(3, 0, 1)).fit().bse, 3)
    return faster(f"Exact ARMA(3,1) fit, n = {n:,}", ours, "statsmodels ARIMA", theirs, 3)


def standard_errors(size: int = 500, n: int = 1000) -> Measurement:
    """The number of fits in which every standard error is finite and positive."""
    with collect_warnings():
        errors = np.array([lm.fit_arfima(x).bse for x in PROCESS.simulate(n, size, rng=1)])
    count = int((np.isfinite(errors) & (errors > 0)).all(axis=1).sum())
    work = f"ARFIMA(1,d,1) fits with standard errors, n = {n:,}"
    return Measurement(work, f"{count} of {size}", "", count, " fits", size)


def run() -> Iterator[Measurement]:
    yield from likelihood()
    yield fit(300, 10, 10)
    yield fit(1000, 10, 6)
    yield fit(10**4, 1, 2)
    yield fit(10**5, 1, 2)
    yield selection()
    yield airline()
    yield from gaps()
    yield simulation()
    yield arma()
    yield standard_errors()
