"""The size of every test in `lm.memory`, the coverage of every interval, and `lm.diagnose`'s rates.

A test's row gives the share of true nulls that it does not reject at the 5% level.
"""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import lmlib as lm
from lmlib import memory
from lmlib.series.checks import FloatArray, collect_warnings

from ..harness import Measurement, coverage
from .imitators import IMITATORS, LONG_MEMORY, NEAR_MISSES, RED, WHITE, Design, Draw, arfima

SHORT, USUAL = 50, 500
WALK = arfima(1)


def _adf(x: FloatArray, trend: str = "c") -> lm.series.HypothesisTest:
    return memory.adf_kpss(x, trend=trend).adf


def _kpss(x: FloatArray, trend: str = "c") -> lm.series.HypothesisTest:
    return memory.adf_kpss(x, trend=trend).kpss


#: Each test, and a series for which its null is true.
TESTS: dict[str, tuple[Callable[[FloatArray], Any], Draw]] = {
    "Hurst's R/S": (partial(lm.rs_test, q=0), WHITE),
    "Lo's R/S": (lm.rs_test, WHITE),
    "Lo's R/S, AR(1)": (lm.rs_test, RED),
    "Robinson's LM": (memory.robinson_lm_test, WHITE),
    "Agiakloglou–Newbold": (memory.agiakloglou_newbold_test, RED),
    "Agiakloglou–Newbold, d < 0": (
        partial(memory.agiakloglou_newbold_test, alternative="less"),
        RED,
    ),
    "Robinson (1994), AR(1)": (partial(memory.robinson_test, p=1), arfima(1, (0.5,))),
    "Lobato–Robinson": (memory.lobato_robinson_test, WHITE),
    "Qu": (memory.qu_test, arfima(0.3)),
    "ADF": (_adf, WALK),
    "ADF with trend": (partial(_adf, trend="ct"), WALK),
    "ADF, MA(1) with -0.5": (_adf, arfima(1, (), (-0.5,))),
    "ADF with trend, MA(1) with -0.5": (partial(_adf, trend="ct"), arfima(1, (), (-0.5,))),
    "KPSS": (_kpss, WHITE),
    "KPSS with trend": (partial(_kpss, trend="ct"), WHITE),
}
#: Short memory that the test's lags cannot take up. Its docstring gives the rate.
BEYOND_THEIR_LAGS = {"KPSS, AR(1)": (_kpss, RED)}
#: Each estimator, and the values of d among which its series are shared.
ESTIMATORS: dict[str, tuple[Callable[[FloatArray], memory.MemoryEstimate], tuple[float, ...]]] = {
    "GPH": (lm.gph, (-0.3, 0, 0.3)),
    "Smoothed periodogram": (lm.sperio, (-0.3, 0, 0.3)),
    "Log-periodogram": (memory.log_periodogram, (-0.3, 0, 0.3)),
    "Local Whittle": (lm.local_whittle, (-0.3, 0, 0.3)),
    "Local Whittle, tapered": (partial(lm.local_whittle, taper=True), (0, 0.3, 1)),
    "Local Whittle, detrended": (partial(lm.local_whittle, trend=2), (-0.3, 0, 0.3)),
    "Local Whittle, Hou–Perron": (partial(lm.local_whittle, shifts=True), (0, 0.3)),
    "Exact local Whittle": (lm.exact_local_whittle, (0.2, 0.6, 1)),
    "R/S slope": (partial(memory.hurst, start=6), (-0.3, 0, 0.3)),
    "DFA": (
        lambda x: memory.dfa(x, **{"start": 5, "min_blocks": 4} if len(x) < 128 else {}),
        (-0.3, 0.3, 1),
    ),
}


def _series(name: str, draw: Draw, n: int, count: int) -> list[FloatArray]:
    rng = np.random.default_rng([zlib.crc32(name.encode()), n])
    return [draw(n, rng) for _ in range(count)]


def _holds(interval: tuple[float, float], d: float) -> bool:
    return interval[0] <= d <= interval[1]


def tests(count: int = 400) -> Iterator[Measurement]:
    for name, (test, draw) in (TESTS | BEYOND_THEIR_LAGS).items():
        for n in (20, SHORT, 160, USUAL) if name.startswith("ADF") else (SHORT, USUAL):
            with collect_warnings():
                kept = [test(x).pvalue >= 0.05 for x in _series(name, draw, n, count)]
            yield coverage(f"{name}, n = {n}", kept, 90 if name in TESTS else None)


def adf_power(count: int = 400) -> Iterator[Measurement]:
    """What the simulated p-value pays for its level."""
    for name, draw in {"white noise": WHITE, "AR(1)": RED}.items():
        for n in 20, SHORT, 160:
            batch = _series(f"ADF power {name}", draw, n, count)
            ours, limit = (
                [memory.adf_kpss(x, adf_pvalue=kind).adf.pvalue < 0.05 for x in batch]
                for kind in ("simulated", "mackinnon")
            )
            peer = f"MacKinnon's p-value: {np.mean(limit):.0%}"
            yield coverage(f"ADF rejects {name}, n = {n}", ours, None, peer)


def intervals(count: int = 130) -> Iterator[Measurement]:
    for name, (estimator, values) in ESTIMATORS.items():
        for n in SHORT, USUAL:
            with collect_warnings():
                covered = [
                    _holds(estimator(x).conf_int(), d)
                    for d in values
                    for x in _series(f"{name} {d}", arfima(d), n, count)
                ]
            yield coverage(f"{name}, interval for d, n = {n}", covered, 90)


def _diagnosed(name: str, design: Design, n: int, count: int) -> tuple[list[bool], list[bool]]:
    """Whether each series is called long memory, and whether its interval holds the true d."""
    found = [lm.diagnose(x) for x in _series(name, design.draw, n, count)]
    long = [one.verdict == "long memory" for one in found]
    return long, [_holds(one.conf_int(), design.d) for one in found]


def verdicts(count: int = 50) -> Iterator[Measurement]:
    groups = {"imitators": IMITATORS, "long memory": LONG_MEMORY, "near misses": NEAR_MISSES}
    for n in 600, 2400:
        for group, designs in groups.items():
            covered: list[bool] = []
            for name, design in designs.items():
                powered = designs is LONG_MEMORY and n == 2400
                long, holds = _diagnosed(name, design, n, 2 * count if powered else count)
                covered += holds
                work = f"diagnose calls it long memory: {name}, n = {n}"
                if designs is IMITATORS:
                    yield replace(coverage(work, long, 10), at_most=True)
                elif designs is LONG_MEMORY:
                    yield coverage(work, long, 85 if powered else None)
            yield coverage(f"diagnose, interval for d: {group}, n = {n}", covered, 90)


def run() -> Iterator[Measurement]:
    yield from tests()
    yield from adf_power()
    yield from intervals()
    yield from verdicts()
