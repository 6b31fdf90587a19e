"""MARK: which triangles to refine."""

import numpy as np
from numpy.typing import ArrayLike

from helmdg_ngs._checks import real_number, shown

_TIE = 1e-7


def mark(indicators: ArrayLike, theta: float = 0.7) -> np.ndarray:
    """Dörfler's marking: a smallest set whose squared indicators reach θ times the whole sum.

    Of indicators that agree to seven digits, the one with the lower number is taken first.

    >>> mark([1, 3, 2, 1], theta=0.7)
    array([False,  True,  True, False])
    """
    values, theta = checked_indicators("indicators", indicators), checked_theta(theta)
    if theta == 1 or not values.any():
        return values > 0  # rounding must not drop the smallest ones
    # Scaling by a power of two rounds nothing, and keeps the squares within range.
    squares = np.ldexp(values, -np.frexp(values.max())[1]) ** 2
    order = np.argsort(-squares, kind="stable")
    sums = np.cumsum(squares[order])
    count = np.searchsorted(sums, theta * sums[-1]) + 1

    # Mirror images tie up to round-off, which differs from run to run.
    last = squares[order[count - 1]]
    levelled = np.where(np.abs(squares - last) <= _TIE * last, last, squares)
    steady = np.argsort(-levelled, kind="stable")[:count]
    chosen = steady if squares[steady].sum() >= theta * sums[-1] else order[:count]
    return np.isin(np.arange(len(values)), chosen)


def mark_maximum(indicators: ArrayLike, theta: float = 0.7) -> np.ndarray:
    """Maximum marking: every indicator that reaches θ times the largest.

    Here a larger θ marks fewer triangles, the opposite of Dörfler's marking.

    >>> mark_maximum([1, 3, 2, 1], theta=0.7)
    array([False,  True, False, False])
    """
    values = checked_indicators("indicators", indicators)
    return (values >= checked_theta(theta) * values.max(initial=0)) & (values > 0)


def checked_theta(theta: float) -> float:
    allowed = "a number in (0, 1]"
    if not 0 < real_number("theta", theta, allowed) <= 1:
        raise ValueError(f"theta must be {allowed}, not {theta}")
    return float(theta)


def checked_indicators(name: str, indicators: ArrayLike) -> np.ndarray:
    values = np.asarray(indicators)
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be real numbers, one a triangle, not {shown(indicators)}")
    if values.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {values.shape}")
    if (wrong := ~(np.isfinite(values) & (values >= 0))).any():
        index = wrong.argmax()
        found = "NaN" if np.isnan(values[index]) else values[index]
        raise ValueError(f"{name} must be finite and not negative, but entry {index} is {found}")
    return values.astype(float)
