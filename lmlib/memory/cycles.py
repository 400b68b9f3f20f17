"""Regular cycles: finding them in the periodogram, and taking them out of a series.

Frequencies are in cycles per step here, so that a frequency is one over a period.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from scipy import fft, ndimage, optimize

from ..series.checks import FloatArray, warn
from ..series.spectral import centred_ordinates
from .inputs import NEGLIGIBLE_POWER

#: A peak that repeats fewer times than this cannot be told from a slow wander.
MIN_REPEATS = 5
MAX_CYCLES = 6
MAX_HARMONICS = 12
#: The background at a frequency is the median of this many ordinates around it.
NEIGHBOURS = 41
#: Weights for an ordinate's excess over the mean of those from three to six places away.
_OVER_RING = np.array([-1, -1, -1, -1, 0, 0, 8, 0, 0, -1, -1, -1, -1]) / 8


def _logs(power: FloatArray) -> FloatArray:
    return np.log(np.maximum(power, NEGLIGIBLE_POWER))


def background(power: FloatArray) -> FloatArray:
    """The spectrum under the peaks of the periodogram of a standardised series.

    A running median would lag behind a steep spectrum, so it is taken about a parabola fitted on
    logarithmic axes.
    """
    log_power, rank = _logs(power), np.arange(1, len(power) + 1)
    # These weights give each octave nearly the same say.
    parabola = np.polyfit(np.log(rank), log_power, 2, w=(rank + 10) ** -0.5)
    curve = np.polyval(parabola, np.log(rank))
    median = ndimage.median_filter(log_power - curve, NEIGHBOURS, mode="mirror")
    return np.exp(curve + median) / np.log(2)  # the median of an exponential is ln 2 of its mean


def chance(height: float) -> float:
    """The probability that noise lifts one ordinate to ``height`` times its `background`.

    The background is itself estimated. This is the law of an exponential variable over the median
    of its neighbours, which has a longer tail than the exponential.
    """
    remaining = np.arange(NEIGHBOURS - 1, NEIGHBOURS // 2 - 1, -1)
    return float(np.prod(remaining / (remaining + height / np.log(2))))


def band_and_beyond(values: FloatArray, m: int) -> FloatArray:
    """As much of a standardised series' periodogram as `cycle_notes` reads for a band of ``m``."""
    return centred_ordinates(values, 2 * max(m, NEIGHBOURS))


def _may_have_peak(power: FloatArray, least_height: float) -> bool:
    """Two quick looks, which spare nearly every series without a cycle its `background`."""
    logs = _logs(power)
    mirrored = np.concatenate([logs[6:0:-1], logs, logs[-2:-8:-1]])
    if np.correlate(mirrored, _OVER_RING).max() < math.log(25):
        return False
    # Among thousands of ordinates one passes that by chance, but a wider mean is steadier.
    excess = logs - ndimage.uniform_filter1d(logs, NEIGHBOURS, mode="mirror")
    return bool(excess[MIN_REPEATS - 1 :].max() > math.log(least_height / 3))


def cycle_notes(power: FloatArray, n: int, m: int | None = None) -> tuple[str, ...]:
    """Warn of a cycle strong enough to sway an estimate made from ``m`` of the ordinates ``power``.

    A peak leaks into its neighbours, so one a little beyond the band counts too: ``power`` is
    from `band_and_beyond`, or without ``m`` the whole periodogram.
    """
    reach = len(power) if m is None else 2 * m
    # A peak between two ordinates raises its own background, so it may stand no higher than 280.
    least_height = min(2 * math.sqrt(reach), 200)
    if len(power) < NEIGHBOURS // 2 or not _may_have_peak(power, least_height):
        return ()
    heights = (power / background(power))[:reach]
    heights[: MIN_REPEATS - 1] = 0
    if heights.max() < least_height or chance(heights.max()) > 1e-6 / reach:
        return ()
    note = (
        f"x has a strong cycle of about {n / (heights.argmax() + 1):.3g} steps, such as a season, "
        "which distorts this estimate of d. lm.diagnose(x) removes cycles first, and its .adjusted "
        "is the series without them."
    )
    warn(note)
    return (note,)


def frequencies(cycles: Mapping[float, int]) -> FloatArray:
    """The frequency of every harmonic of ``{period: harmonics}``."""
    return np.array([k / period for period, count in cycles.items() for k in range(1, count + 1)])


def fit_cycles(
    values: FloatArray, time: FloatArray, cycles: Mapping[float, int]
) -> tuple[FloatArray, FloatArray]:
    """Least-squares cycles at the steps ``time``, and a cubic to keep a trend out of them."""
    cubic = np.vander(2 * (time - time[0]) / (time[-1] - time[0]) - 1, 4)
    angles = 2 * np.pi * np.outer(time, frequencies(cycles))
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    design = np.hstack([cubic, waves])
    # The cut-off drops the sine of period 2, which is all rounding error.
    coefficients = np.linalg.lstsq(design.T @ design, design.T @ values, rcond=1e-12)[0]
    return waves @ coefficients[4:], cubic @ coefficients[:4]


class _Peaks:
    """The periodogram of what some cycles leave of a series, as multiples of its background."""

    def __init__(self, values: FloatArray, time: FloatArray, cycles: Mapping[float, int]) -> None:
        waves, cubic = fit_cycles(values, time, cycles)
        self.n = int(time[-1]) + 1
        self.steps = np.arange(self.n)
        rest = np.interp(self.steps, time, values - waves - cubic)
        self.exhausted = rest.std() < 1e-7 * values.std()
        # Tapering a tenth at each end keeps the power of a wandering level at low frequencies.
        from_end = np.minimum(self.steps + 0.5, self.n - self.steps - 0.5) / self.n
        self.tapered = rest * np.sin(np.pi / 2 * np.minimum(10 * from_end, 1)) ** 2
        # Padding adds the frequencies halfway between Fourier's, where a peak could hide.
        self.power = np.abs(fft.rfft(self.tapered, 2 * self.n)) ** 2 + np.finfo(float).tiny
        self.floor = background(self.power[2::2])

    def level(self, frequency: float) -> float:
        """The background at a frequency."""
        return float(self.floor[min(max(round(frequency * self.n), 1), len(self.floor)) - 1])

    def height(self, frequency: float) -> float:
        ordinate = abs(self.tapered @ np.exp(-2j * np.pi * frequency * self.steps)) ** 2
        # At period 2 an ordinate has one degree of freedom, and twice the tail's scale.
        return float(ordinate / self.level(frequency)) / (2 if frequency > 0.4999 else 1)

    def tallest(self, known: FloatArray) -> float | None:
        """The frequency of the tallest peak away from ``known`` ones, if it is beyond chance."""
        grid = np.arange(len(self.power)) / (2 * self.n)
        heights = self.power / np.interp(grid, grid[2::2], self.floor)
        heights[: 2 * MIN_REPEATS] = 0
        heights[1:][self.power[1:] < self.power[:-1]] = 0  # the flank of a slower peak
        for frequency in known:
            heights[np.abs(grid - frequency) < 2 / self.n] = 0
        top = grid[heights.argmax()]
        if chance(min(heights.max(), self.height(top))) > 0.005 / len(self.floor):
            return None
        return 0.5 if top > 0.5 - 1 / self.n else float(top)

    def harmonics(self, period: float) -> int:
        """The last harmonic of a known period that is beyond chance; later ones need more."""
        orders = range(1, min(int(period / 2 + 1e-9), MAX_HARMONICS) + 1)
        return max((k for k in orders if chance(self.height(k / period)) < 0.005 / k**2), default=0)


def _sharpen(
    values: FloatArray, time: FloatArray, others: Mapping[float, int], rough: float, count: int
) -> float:
    """The least-squares period near a rough one; a whole number if just one fits as well.

    A strong cycle needs this: removed at a period that is slightly off, it leaves a hump.
    """
    n, whole = time[-1] + 1, float(round(rough))

    def squares(frequency: float) -> float:
        waves, cubic = fit_cycles(values, time, {**others, 1 / frequency: count})
        return float(np.sum((values - waves - cubic) ** 2))

    reach = 0.5 / (n * count)
    bounds = 1 / rough - reach, 1 / rough + reach
    found = optimize.minimize_scalar(squares, bounds=bounds, options={"xatol": 1e-6 / n})
    variance = _Peaks(values, time, {**others, 1 / found.x: count}).level(found.x) / n
    # Three standard errors are nine variances in the sum of squares.
    limit = found.fun + 9 * variance + 1e-9
    fitting = [p for p in (whole - 1, whole, whole + 1) if squares(1 / p) < limit]
    return whole if fitting == [whole] else float(1 / found.x)


def _order(frequency: float, period: float, n: int) -> int:
    """Which harmonic of ``period`` a frequency is, to within the resolution; 0 if it is none."""
    order = round(frequency * period)
    close = abs(frequency - order / period) < 0.5 / n
    return order if close and order <= min(MAX_HARMONICS, period / 2 + 0.01) else 0


def _with_peak(
    values: FloatArray,
    time: FloatArray,
    cycles: Mapping[float, int],
    frequency: float,
    peaks: _Peaks,
) -> dict[float, int]:
    """The cycles with one more peak, which may be a harmonic of one of them, or the reverse."""
    for period, count in cycles.items():
        if order := _order(frequency, period, peaks.n):
            return {**cycles, period: max(count, order)}
    period = 2.0 if frequency == 0.5 else _sharpen(values, time, cycles, 1 / frequency, 1)
    orders = {p: _order(1 / p, period, peaks.n) for p in cycles}
    others = {p: count for p, count in cycles.items() if not orders[p]}
    count = max(1, peaks.harmonics(period), *(orders[p] * cycles[p] for p in cycles))
    count = min(count, int(period / 2 + 0.01))
    if count > 1:
        period = _sharpen(values, time, others, period, count)
    return {**others, period: min(count, max(int(period / 2), 1))}


def find_cycles(
    values: FloatArray, time: FloatArray, calendar: Iterable[float] = ()
) -> dict[float, int]:
    """The cycles of a series as ``{period: harmonics}``, the periods of its ``calendar`` first.

    A period of the calendar needs two repeats and modest evidence. Any other has been searched
    for, so it needs `MIN_REPEATS` and a peak that no frequency would show by chance.
    """
    cycles: dict[float, int] = {}
    peaks = _Peaks(values, time, cycles)
    for period in sorted(calendar):
        if peaks.n >= 2 * period and not peaks.exhausted and (count := peaks.harmonics(period)):
            # The week's seventh harmonic is the day, which must not be fitted twice.
            repeated = [_order(1 / shorter, period, peaks.n) for shorter in cycles]
            cycles[float(period)] = min([count, *(order - 1 for order in repeated if order > 1)])
            peaks = _Peaks(values, time, cycles)
    for _ in range(MAX_CYCLES):
        if peaks.exhausted or (frequency := peaks.tallest(frequencies(cycles))) is None:
            break
        cycles = _with_peak(values, time, cycles, frequency, peaks)
        peaks = _Peaks(values, time, cycles)
    return cycles
