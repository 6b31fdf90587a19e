"""The default judge: compare with the right numbers, then with those of known mistakes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .exercise import RIGHT, Case
from .plain import numbers

TOLERANCE = 1e-6


def close(observed: Any, expected: Any, tolerance: float = TOLERANCE) -> bool:
    """Equal up to `tolerance` times the largest expected value, or up to rounding near zero."""
    observed, expected = np.asarray(observed, complex), np.asarray(expected, complex)
    if observed.shape != expected.shape or not np.isfinite(expected).all():
        return False
    allowed = tolerance * np.abs(expected).max(initial=0) + 1e-13
    return bool(np.abs(observed - expected).max(initial=0) <= allowed)


def match(case: Case, expected: Mapping[str, Any], observed: Any) -> str:
    """The first key of `expected` whose numbers were observed, trying `RIGHT` first."""
    values = numbers(observed)
    for key in (RIGHT, *expected):
        if close(values.squeeze(), np.squeeze(expected[key])) and (
            values.shape == np.shape(expected[key]) or values.size == 1
        ):
            return key
    numbers(observed, np.shape(expected[RIGHT]))
    return "wrong"
