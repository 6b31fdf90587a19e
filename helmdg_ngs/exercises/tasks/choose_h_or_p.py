"""Lecture 8: smoothness from the decay of coefficients."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import match, telling
from ..plain import Unusable
from ._marks import as_mask


def cases(rng: np.random.Generator) -> list[Case]:
    def draw() -> Case:
        highest = int(rng.integers(6, 9))
        norms = [
            np.exp(-rng.uniform(0.3, 2) * np.arange(p + 1)) * rng.lognormal(0, 0.8, p + 1)
            for p in rng.integers(2, highest + 1, 100)
        ]
        return {"norms": norms, "marked": rng.random(100) < 0.7, "max_degree": highest}

    return [telling(draw, expect) for _ in range(2)]


def expect(case: Case) -> dict[str, Any]:
    logs, marked = [np.log(norms) for norms in case["norms"]], np.array(case["marked"])
    below_cap = np.array([len(values) - 1 < case["max_degree"] for values in logs])

    def decay(values: np.ndarray) -> float:
        centred = np.arange(len(values)) - (len(values) - 1) / 2
        return -(centred @ values) / (centred @ centred)

    def choice(sigma: Any, marked: Any = marked, allowed: Any = below_cap) -> Any:
        smooth = (np.array(sigma) > 1) & allowed
        return np.array([marked & ~smooth, marked & smooth])

    sigma = np.array([decay(values[1:]) for values in logs])
    return {
        RIGHT: choice(sigma),
        "swapped": choice(sigma)[::-1],
        "sign": choice(-sigma),
        "base_ten": choice(sigma / np.log(10)),
        "constant": choice([decay(values) for values in logs]),
        "last_two": choice([decay(values[-2:]) for values in logs]),
        "unmarked": choice(sigma, marked=True),
        "no_cap": choice(sigma, allowed=True),
    }


def probe(answer: Callable[..., Any], case: Case) -> Any:
    norms = [np.array(values) for values in case["norms"]]
    return answer(norms, np.array(case["marked"]), case["max_degree"])


def judge(case: Case, expected: dict[str, Any], observed: Any) -> str:
    if not isinstance(observed, list) or len(observed) != 2:
        raise Unusable("shape", "Expected a pair of sets.")
    return match(case, expected, [as_mask(part, len(case["marked"])) for part in observed])


exercise = Exercise(
    "choose_h_or_p",
    title="h or p?",
    lecture=8,
    points=3,
    statement=r"""
    Expand the solution on a triangle of degree $p_K \ge 2$ in orthogonal polynomials, and let
    $a_j > 0$ be the norm of its part of degree $j$. Where the solution is smooth,
    $a_j \approx C e^{-\sigma j}$ with a large $\sigma$, and a higher degree pays.

    Write `choose_h_or_p(norms, marked, max_degree)`. `norms[K]` is the array
    $(a_0, \dots, a_{p_K})$ of triangle `K`, and `marked` has a boolean for each triangle. For each
    marked triangle, find $\sigma$ from the least-squares line through the points $(j, \ln a_j)$ for
    $j = 1, \dots, p_K$, without $a_0$. Raise its degree if $\sigma > 1$ and $p_K <$ `max_degree`,
    and bisect it otherwise. Leave the other triangles alone.

    Return the pair `(bisect, raise_degree)` of boolean arrays, or of lists of indices.
    """,
    template='''
    import numpy as np


    def choose_h_or_p(norms, marked, max_degree):
        """Split the marked triangles into those to bisect and those whose degree rises."""
        raise NotImplementedError
    ''',
    hints=[
        "The degree of triangle K is `len(norms[K]) - 1`.",
        "`np.polyfit(j, values, 1)[0]` is the slope of the line. How is it related to σ?",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    judge=judge,
    mistakes={
        "swapped": "The two sets are swapped. Fast decay means smooth, and smooth calls for p.",
        "sign": "No smooth triangle is recognised. Check the sign: σ is minus the slope.",
        "base_ten": Mistake("The logarithm has base 10. The bar σ > 1 needs the natural one.", 0.5),
        "constant": Mistake("a₀ entered the fit. A constant says nothing about smoothness.", 0.5),
        "last_two": "Only the last two norms were used. Fit a line to all but a₀.",
        "unmarked": "Triangles that are not marked were changed too.",
        "no_cap": Mistake("A triangle at `max_degree` must be bisected, however smooth.", 0.5),
    },
    forbidden=["helmdg_ngs.adaptivity"],
)
