"""The default judge: compare with the right numbers, then with those of known mistakes."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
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
    return match_pairs(case, [(RIGHT, expected[RIGHT]), *expected.items()], observed)


def match_pairs(case: Case, expected: Sequence[tuple[str, Any]], observed: Any) -> str:
    """The same for (key, numbers) pairs, `RIGHT` first. A mistake may have several forms."""
    values = numbers(observed)
    for key, candidate in expected:
        if close(values.squeeze() if np.ndim(candidate) == 0 else values, candidate):
            return key
    numbers(observed, np.shape(expected[0][1]))
    return "wrong"


def telling(draw: Callable[[], Case], expect: Callable[[Case], Mapping[str, Any]]) -> Case:
    """Draw until a case tells the right answer and all known mistakes apart."""
    while True:
        case = draw()
        if not any(close(*pair, 1e-4) for pair in combinations(expect(case).values(), 2)):
            return case
