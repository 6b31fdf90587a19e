"""Explain a wrong sum term by term.

A term is a name and a list of (key, values): its right values first, then those of its likely
slips. The judge looks for one choice for each term that adds up to what was observed.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Finding
from ..matching import close
from ..plain import numbers
from ._slips import Versions

Term = tuple[str, Versions]
TOLERANCE = 1e-8  # the cases are polynomials or smooth, so right answers agree to rounding


def term(name: str, versions: Versions, **factors: complex) -> Term:
    """A term that may also be missing, or off by the factor given for a key."""
    right = versions[0][1]
    scaled = [(key, factor * right) for key, factor in {"missing": 0, **factors}.items()]
    return name, [(key, np.ravel(values)) for key, values in versions + scaled]


def explain(terms: Sequence[Term], observed: np.ndarray) -> list[Finding]:
    """The fewest slips that account for `observed`. More than one kind of slip earns nothing."""
    rights = np.array([versions[0][1] for _, versions in terms])
    if close(observed, rights.sum(axis=0), TOLERANCE):
        return [Finding(RIGHT)]
    if not observed.any():
        return [Finding("wrong", "It is zero throughout.")]
    explanations = []
    for choice in sorted(_promising(terms, observed)):
        chosen = [(name, *versions[i]) for (name, versions), i in zip(terms, choice, strict=True)]
        if close(observed, np.sum([values for *_, values in chosen], axis=0), TOLERANCE):
            explanations.append([(key, name) for name, key, _ in chosen if key != RIGHT])
    if explanations:
        return _findings(min(explanations, key=len))
    factors = np.linalg.lstsq(rights.T, observed)[0]
    if len(observed) > len(terms) and close(observed, factors @ rights, TOLERANCE):
        off = [name for (name, _), c in zip(terms, factors, strict=True) if abs(c - 1) > 1e-6]
        return _findings([("factor", name) for name in off]) or [Finding("wrong")]
    return [Finding("wrong")]


def _promising(terms: Sequence[Term], observed: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """Sift millions of choices by one number each, with the two halves meeting in the middle."""
    mix = np.exp(1j * np.arange(len(observed)))
    shadows = [[np.dot(values, mix).real for _, values in versions] for _, versions in terms]
    halves = shadows[: len(terms) // 2], shadows[len(terms) // 2 :]
    left, right = (reduce(np.add.outer, half, np.zeros(())) for half in halves)
    order = np.argsort(right, axis=None)
    wanted = (observed @ mix).real - left.ravel()
    allowed = TOLERANCE * np.abs(observed).max() * len(observed)
    starts, stops = np.searchsorted(right.ravel()[order], [wanted - allowed, wanted + allowed])
    for i in np.flatnonzero(stops > starts):
        for j in order[starts[i] : stops[i]]:
            yield *np.unravel_index(i, left.shape), *np.unravel_index(j, right.shape)


def _findings(slips: list[tuple[str, str]]) -> list[Finding]:
    places: dict[str, list[str]] = {key: [] for key, _ in slips}
    for key, name in slips:
        if name and name not in places[key]:
            places[key].append(name)
    credit = 0 if len(places) > 1 else None
    return [
        Finding(key, f"Look at {' and '.join(names)}." if names else "", credit)
        for key, names in places.items()
    ]


def judge_terms(case: Case, expected: Sequence[Term], observed: Any) -> list[Finding]:
    return explain(expected, numbers(observed, np.shape(expected[0][1][0][1])))
