"""The choice of the number of whole differences."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from ..numerics.newton import Optimum
from .estimate import UNIT_ROOT, Method, ModelEstimate
from .modes import CLOSE
from .problem import Problem
from .sample import Sample


def check_length(problem: Problem, method: Method, m: int) -> None:
    """Refuse a series that is too short for the model with ``m`` differences."""
    data, spec = problem.data, problem.spec
    longest_lag = max(spec.seasonal_p, spec.seasonal_q) * spec.period
    needed = (
        method.least_length(spec) + problem.differencing(m).cost + len(data.names) + longest_lag
    )
    if (count := len(data.x) - len(data.gaps)) < needed:
        remedies = {"lower the orders": spec.blocks, "drop regressors": data.names}
        advice = [remedy for remedy, possible in remedies.items() if possible]
        raise ValueError(
            f"x is too short: it has {count} values and this model needs at least {needed}; "
            + " or ".join([*advice, "pass a longer series"])
        )


def _possible(problem: Problem, method: Method) -> Iterator[int]:
    """The numbers of differences, until they leave too little or wipe out the series."""
    first, *others = sorted(method.ranges(problem))
    check_length(problem, method, first)
    yield first
    with suppress(ValueError):
        for m in others:
            check_length(problem, method, m)
            problem.sample(m)
            yield m


def _is_smooth(sample: Sample, differenced: Sample) -> bool:
    """Whether the series takes a large part of its length to move by a standard deviation."""
    spread = sample.scale * sample.rows[0].std()
    return spread / differenced.scale > max(sample.n / UNIT_ROOT, np.sqrt(sample.n))


def choose_differences(problem: Problem, method: Method) -> ModelEstimate:
    """The best estimate over the whole range of d, with its rival in a neighbouring range.

    Likelihoods of a series and of its differences cannot be compared, so neighbouring fits are
    both judged on the differences. A cautious choice follows the rule that `fit_arfima` documents
    for its default range.
    """
    if problem.mean == "sample" and len(method.ranges(problem)) > 1:
        # The sample mean of differences rests on two values, and would sway the comparison.
        chosen = choose_differences(replace(problem, mean="ml"), method)
        estimate = method.estimate(problem, chosen.m)
        estimate.rival = chosen.rival
        return estimate
    counts, cautious = _possible(problem, method), problem.cautious
    first, following = next(counts), next(counts, None)
    while cautious and following and _is_smooth(problem.sample(first), problem.sample(following)):
        first, following = following, next(counts, None)
    best = method.estimate(problem, first)
    for m in chain([following] if following else [], counts):
        if cautious and not best.may_need_difference():
            break
        higher = method.estimate(problem, m)
        gain, at_join = higher.lead_over(best), higher.undoes_difference()
        unit_root, pressed = best.has_unit_root(), best.is_pressed()
        if at_join:  # no mode of its own, but it has a drift, which the lower fit may badly need
            margin = -CLOSE if pressed and higher.has_drift() else CLOSE
        elif cautious:
            margin = -CLOSE if unit_root else 0 if pressed else CLOSE
        else:
            margin = 0
        if gain <= margin:
            best.rival = best.rival if at_join else Optimum(higher.point, -gain, True)
            break
        if not pressed or (unit_root and gain < 0):
            higher.rival = Optimum(best.point, gain, True)
        best = higher
    return best
