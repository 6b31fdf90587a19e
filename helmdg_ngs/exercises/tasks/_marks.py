"""Read a set of triangles or edges, however an answer spells it."""

from typing import Any

import numpy as np

from ..plain import Unusable, numbers


def as_mask(observed: Any, count: int) -> np.ndarray:
    """From booleans, from zeros and ones, or from distinct indices. `count` must exceed 2."""
    values = numbers(observed)
    if values.ndim == 2 and len(values) == 1 and values.dtype.kind == "i":
        values = values[0]  # the tuple that `np.where` returns
    if values.ndim == 1 and len(values) == count and np.isin(values, (0, 1)).all():
        return values.astype(bool)
    if values.ndim != 1 or values.dtype.kind == "b":
        raise Unusable("shape", f"Expected {count} booleans or a list of indices.")
    if not np.isin(values, np.arange(count)).all() or len(np.unique(values)) < len(values):
        raise Unusable("type", f"Expected booleans, or distinct indices from 0 to {count - 1}.")
    return np.isin(np.arange(count), values)
