"""Checks of arguments. Each message names the argument, its value and what is allowed."""

import math
import reprlib
from collections.abc import Collection
from numbers import Real
from typing import Any


def shown(value: object) -> str:
    """A value as a message quotes it: short, and on one line."""
    text = str(value) if isinstance(value, Real) else reprlib.repr(value)
    return " ".join(text.split())


def real_number(name: str, value: Any, allowed: str = "a finite real number") -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be {allowed}, not {shown(value)}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be {allowed}, not {shown(value)}")
    return float(value)


def positive_number(name: str, value: Any) -> float:
    allowed = "a positive real number"
    if real_number(name, value, allowed) <= 0:
        raise ValueError(f"{name} must be {allowed}, not {shown(value)}")
    return float(value)


def whole_number(name: str, value: Any, low: int, high: float = math.inf) -> int:
    allowed = f"a whole number from {low} " + ("up" if math.isinf(high) else f"to {high}")
    number = real_number(name, value, allowed)
    if not (number.is_integer() and low <= number <= high):
        raise ValueError(f"{name} must be {allowed}, not {shown(value)}")
    return int(number)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}, not {shown(value)}")
    return value


def instance_of(name: str, value: Any, expected: type) -> None:
    if not isinstance(value, expected):
        raise TypeError(f"{name} must be of type {expected.__name__}, not {shown(value)}")
