"""What the dG norm and the estimator's parts share: each is the root of a sum of squares."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Finding
from ..matching import close
from ..plain import numbers
from ._grid import Grid
from ._slips import TERM_MISTAKES
from ._terms import TOLERANCE, Term, explain

Square = Callable[[np.ndarray], np.ndarray]

NORM_MISTAKES = TERM_MISTAKES | {
    "real_part": "Only the real part was measured. The functions here are complex.",
    "total": "You returned one number. The statement asks for one for each triangle.",
    "not_finite": "The result holds NaN or infinity. If it is the root of a negative number, a "
    "conjugate may be missing: `*` does not conjugate.",
    "wrong": "The result is not right, and matches none of the usual mistakes. Check each weight "
    "and each sign, and that the quadrature rule is exact for your integrand.",
}


def _squared_modulus(z: np.ndarray) -> np.ndarray:
    return abs(z) ** 2


def expecting(terms: Callable[[Case, Grid, Square], list[Term]]) -> Callable[[Case], Any]:
    """The `expect` of an exercise, from the terms under its root."""

    def expect(case: Case) -> dict[str, Any]:
        grid = Grid(case)

        def total(square: Square) -> Any:
            return sum(versions[0][1] for _, versions in terms(case, grid, square))

        exact = terms(case, grid, _squared_modulus)
        for gauss_points in (1, 2, 3):
            coarse = terms(case, Grid(case, gauss_points), _squared_modulus)
            for (_, versions), (_, coarse_versions) in zip(exact, coarse, strict=True):
                versions.append(("quadrature", coarse_versions[0][1]))
        unconjugated = total(np.square)
        forms = [unconjugated, unconjugated.real, abs(unconjugated), abs(unconjugated.real)]
        return {
            "terms": exact,
            "others": [
                *(("conjugate", squares) for squares in forms),
                ("conjugate", np.sqrt(unconjugated).real ** 2),
                ("real_part", total(lambda z: z.real**2)),
            ],
        }

    return expect


def judge_norm(case: Case, expected: dict[str, Any], observed: Any) -> Any:
    terms = expected["terms"]
    right = np.sum([versions[0][1] for _, versions in terms], axis=0)
    values = numbers(observed)
    if values.size == 1 and close(values.item() ** 2, right.sum()):
        return "total"
    values = numbers(observed, right.shape)
    for key, squares in expected["others"]:
        if close(values**2, squares, TOLERANCE) and not close(squares, right, TOLERANCE):
            return key
    if not close(values, values.real):
        return Finding("conjugate", "The result is not even real.", credit=0)
    if (values.real < 0).any():
        return "wrong"
    if (findings := explain(terms, values.real**2))[0].key != "wrong":
        return findings
    if (unrooted := explain(terms, values.real))[0].key != "wrong":
        others = [Finding(item.key, item.detail, 0) for item in unrooted if item.key != RIGHT]
        return ["squared", *others]
    if np.allclose(values.real**2, right, rtol=0.1):
        return Finding("quadrature", "The result is close, so this is the likeliest cause.", 0)
    return findings
