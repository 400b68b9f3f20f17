"""The type of an array of floats, and linear algebra that survives a singular matrix."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]


def cross_products(rows: FloatArray) -> FloatArray:
    """Those of the rows of each matrix in a stack. For a few rows, dot products are quicker."""
    return np.vecdot(rows[:, None], rows[:, :, None]) if rows.shape[1] <= 6 else rows @ rows.mT


def solve(matrices: FloatArray, right: FloatArray) -> np.ndarray:
    """Solve a stack of linear systems; a singular one gives NaN and spares the others."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = ~(np.linalg.slogdet(matrices).logabsdet > -np.inf)[:, None, None]
        regular = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(regular, right))


def invert(information: FloatArray) -> FloatArray:
    """The inverse of each information matrix, in any units; NaN unless it is positive definite."""
    identity, diagonal = np.eye(information.shape[-1]), np.diagonal(information, 0, -2, -1)
    usable = np.asarray((diagonal > 0).all(axis=-1) & np.isfinite(information).all(axis=(-2, -1)))
    spread = np.sqrt(np.where(usable[..., None], diagonal, 1))
    units = spread[..., None] * spread[..., None, :]
    values, vectors = np.linalg.eigh(
        np.where(usable[..., None, None], information / units, identity)
    )
    usable = usable & (values > 1e-14).all(axis=-1)
    inverse = (vectors / np.maximum(values, 1e-14)[..., None, :]) @ vectors.mT / units
    return np.where(usable[..., None, None], inverse, np.nan)
