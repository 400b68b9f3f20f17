"""A fit as plain data, which is what its pickle holds.

Version 3 has arrays, numbers, text and a pandas index in dictionaries, and no class of ours.
Version 2 differs only in that its modes have no anchor. In version 1 a pickle held the private
objects of its release, which now load as bare attributes.
"""

from typing import Any

import numpy as np
import pandas as pd

from .data import Data
from .estimate import Method, ModelEstimate
from .problem import D_LIMIT, DEFAULT_D_BOUNDS, plain_fields

VERSION = 3
_FIELDS = ("fixed", "loglik", "nobs", "converged", "notes")

Plain = dict[str, Any]


def store_fit(fit: Any) -> Plain:
    """The state of a fit. Its data are stored twice only if `apply` has replaced them."""
    applied = fit._data is not fit._estimate.problem.data
    return {
        "version": VERSION,
        **{name: getattr(fit, name) for name in _FIELDS},
        "params": fit.params.to_dict(),
        "estimate": fit._estimate.as_plain(),
        "data": plain_fields(fit._data) if applied else None,
    }


def check_version(state: Plain) -> int:
    if (version := state.get("version", 1)) > VERSION:
        raise ValueError(f"this object was stored by a later lmlib (format {version}); upgrade")
    return version


def load_fit(state: Plain, estimate_kind: type[ModelEstimate], method_kind: type[Method]) -> Plain:
    """The attributes of a fit, apart from its process, from a state of any version."""
    if check_version(state) == 1:
        state = {**state, **(_gaussian_fit(state) if "_data" in state else _heavy_fit(state))}
    estimate = estimate_kind.from_plain(state["estimate"], method_kind)
    return {
        **{name: state[name] for name in _FIELDS},
        "params": pd.Series(state["params"]),
        "_estimate": estimate,
        "_data": Data(**state["data"]) if state["data"] else estimate.problem.data,
    }


# Version 1 kept the series that was fitted only in differences, and d less those differences.


def _summed(differences: np.ndarray, m: int) -> np.ndarray:
    for _ in range(m):
        differences = np.insert(differences, 0, 0, axis=0).cumsum(axis=0)
    return differences


def _problem(data: Plain, orders: Any, d_bounds: tuple[float, float], mean: str | float) -> Plain:
    spec = {"p": orders.p, "q": orders.q, "d_bounds": d_bounds}
    return {"data": {"labels": None, **data}, "spec": spec, "mean": mean}


def gaussian_estimate(old: Any, names: tuple[str, ...] = ()) -> Plain:
    """A Gaussian estimate of version 1, whose sample is turned back into a series."""
    sample, estimator, m = old.sample, old.estimator, old.sample.differences
    spanned = sample.scale * sample.rows[1:].T - sample.transform[0]
    exog = spanned @ np.linalg.pinv(sample.transform[1:], rtol=0)
    y = sample.scale * sample.rows[0] + sample.offset[0] + exog @ sample.offset[1:]
    low, high = old.bounds[0] + m, old.bounds[1] + m
    if low < high:  # an end at a join between ranges was not the user's
        known_drift = not isinstance(sample.mean, str) and sample.mean != 0
        low = DEFAULT_D_BOUNDS[0] if old.bounds[0] == -0.5 and not known_drift else low
        high = DEFAULT_D_BOUNDS[1] if old.bounds[1] == D_LIMIT else high
    data = {"x": _summed(y, m), "exog": _summed(exog, m), "exog_names": names}
    modes = []
    for mode in old.modes:
        point = np.r_[mode.point[0] + m, mode.point[1:], [mode.sigma2] if mode.sigma2 else []]
        modes.append({"point": point, "value": -mode.loglik, "converged": mode.converged})
    settings = {"truncation": estimator.truncation, "log_term": estimator.log_term}
    return {
        "problem": _problem(data, estimator, (low, high), sample.mean),
        "method": {"name": estimator.method, **settings},
        "differences": m,
        "modes": modes,
        "rival": None,
    }


def _gaussian_fit(state: Plain) -> Plain:
    data, rival = state["_data"], state["_rival"]
    unnamed = data.names == tuple(f"x{j + 1}" for j in range(len(data.names)))
    names = () if unnamed else data.names
    estimate = gaussian_estimate(state["_estimate"], names)
    estimate["rival"] = rival and {"point": rival.point, "value": rival.gap, "converged": True}
    given = {"x": data.x, "labels": data.labels, "exog": data.exog, "exog_names": names}
    return {"estimate": estimate, "data": given}


def _heavy_fit(state: Plain) -> Plain:
    old, params, fixed = state["_estimate"], state["params"], state["fixed"]
    model, m = old.model, old.differences
    centre = 1 + model.p + model.q
    mean = "ml" if old.low[centre] < old.high[centre] else "sample"
    x = _summed(old.y, m)
    d_bounds = (params["d"],) * 2 if "d" in fixed else (-0.5, 0.5)
    data = {"x": x, "exog": np.empty((len(x), 0))}
    held = {name: params[name] for name in fixed if name not in ("d", "mean")}
    point = np.r_[old.vector[0] + m, old.vector[1:]]
    estimate = {
        "problem": _problem(data, model, d_bounds, params["mean"] if "mean" in fixed else mean),
        "method": {"innovations": model.family.name, "held": held, "loc": model.loc},
        "differences": m,
        "modes": [{"point": point, "value": -state["loglik"], "converged": state["converged"]}],
        "rival": None,
    }
    estimate["method"]["condition"] = model.condition
    given = {"x": state["_x"], "labels": state["_labels"], "exog": np.empty((len(state["_x"]), 0))}
    return {"estimate": estimate, "data": given}
