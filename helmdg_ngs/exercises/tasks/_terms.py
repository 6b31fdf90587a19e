"""Explain a wrong sum term by term.

A term is a name and a list of (key, values): its right values first, then those of its likely
slips. The judge looks for one choice for each term that adds up to what was observed.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Finding, Mistake
from ..matching import close
from ..plain import numbers
from ._grid import Grid

Versions = list[tuple[str, Any]]
Term = tuple[str, Versions]
TOLERANCE = 1e-8  # the cases are polynomials or smooth, so right answers agree to rounding
DEFAULT_PENALTIES = (30, 1, 0.25)

_SLIPS = {
    "sign": "A sign is wrong.",
    "sign_of_i": "The sign of i is wrong.",
    "no_i": "The factor i is missing. In Python it is `1j`.",
    "half": "The factor ½ is missing.",
    "twice": "Each interior edge is counted twice: `dx(element_boundary=True)` visits it from "
    "both sides.",
    "mesh_size": "`specialcf.mesh_size` was used for h. It is neither the length of an edge nor "
    "the diameter of a triangle.",
    "diameter": "On an edge, h is the length of the edge, not the diameter of a triangle.",
    "edge_degree": "On an interior edge, p is the smaller of the two degrees.",
    "power_of_p": "The degree p enters with the wrong power, or not at all.",
    "power_of_h": "The size h enters with the wrong power, or not at all.",
    "power_of_k": "The wavenumber k enters with the wrong power, or not at all.",
    "penalties": "The default penalties were used in place of the argument `penalties`.",
    "conjugate": "A conjugate is missing: |z|² is z times its conjugate, and `*` does not conjugate.",
    "conjugated": "Something was conjugated that should not be. `InnerProduct` conjugates its "
    "second argument, and `*` does not.",
    "squared": "You returned the square. Take the root at the very end.",
    "quadrature": "The integrals are not exact. NGSolve does not choose the rule from your "
    "integrand: set `order` in `Integrate`, or `bonus_intorder` in `dx`, `ds` and `Set`.",
}
TERM_MISTAKES: dict[str, str | Mistake] = {
    **{key: Mistake(message, credit=0.5) for key, message in _SLIPS.items()},
    "missing": "A term is missing.",
    "factor": "A term has the right form but a wrong constant factor.",
}


def term(name: str, versions: Versions, **factors: complex) -> Term:
    """A term that may also be missing, or off by the factor given for a key."""
    right = versions[0][1]
    scaled = [(key, factor * right) for key, factor in {"missing": 0, **factors}.items()]
    return name, [(key, np.ravel(values)) for key, values in versions + scaled]


def weighted(case: Case, grid: Grid, weight: str, total: Callable[[Any], Any]) -> Versions:
    """`total` of the edge weight "alpha", "beta", "gamma" or "h", and of its usual misreadings."""
    degrees = np.broadcast_to(case["p"], len(grid.areas))
    plus, minus = degrees[grid.plus], degrees[grid.minus]
    h, p = grid.lengths, np.minimum(plus, minus)

    def version(h: Any = h, p: Any = p, penalties: Any = case["penalties"]) -> Any:
        a, b, d = penalties
        weights = {"alpha": a * p**2 / h, "beta": b * h / p, "gamma": d * h / p, "h": h}
        return total(weights[weight])

    versions = [
        (RIGHT, version()),
        ("mesh_size", version(h=grid.heights(grid.plus))),
        ("diameter", version(h=grid.diameters[grid.plus])),
        ("edge_degree", version(p=plus)),
        ("edge_degree", version(p=np.maximum(plus, minus))),
        ("power_of_p", version(p=np.sqrt(p) if weight == "alpha" else p**2)),
        ("power_of_p", version(p=1)),
        ("power_of_h", version(h=1 / h)),
        ("power_of_h", version(h=h**0)),
        ("penalties", version(penalties=DEFAULT_PENALTIES)),
    ]
    return versions[:1] + [item for item in versions if not close(item[1], versions[0][1], 1e-12)]


def explain(terms: Sequence[Term], observed: np.ndarray) -> list[Finding]:
    """The fewest slips that account for `observed`. More than one kind of slip earns nothing."""
    rights = np.array([versions[0][1] for _, versions in terms])
    if close(observed, rights.sum(axis=0), TOLERANCE):
        return [Finding(RIGHT)]
    if not observed.any():
        return [Finding("wrong", "It is zero throughout.")]
    # Sift all combinations by one number each, and compare only the survivors in full.
    mix = np.cos(np.arange(len(observed)))
    sums = np.zeros(())
    for _, versions in terms:
        sums = np.add.outer(sums, [np.dot(values, mix) for _, values in versions])
    allowed = TOLERANCE * np.abs(observed).max() * len(observed)
    explanations = []
    for choice in np.argwhere(np.abs(sums - observed @ mix) <= allowed):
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
