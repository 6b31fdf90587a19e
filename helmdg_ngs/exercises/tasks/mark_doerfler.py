"""Lecture 6: Dörfler's bulk criterion."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ._marks import as_mask


def cases(rng: np.random.Generator) -> list[Case]:
    drawn = [
        {"indicators": rng.lognormal(0, 0.6, size), "theta": rng.uniform(low, low + 0.1)}
        for size, low in [(40, 0.65), (75, 0.3), (200, 0.8)]
    ]
    # Whole numbers and these values of theta leave nothing to rounding.
    return drawn + [
        {"indicators": rng.permutation([3.0] * 7 + [1.0] * 5), "theta": 0.5},
        {"indicators": rng.permutation([4.0, 4.0] + [2.0] * 8), "theta": 0.5},
        {"indicators": rng.permutation([0.0, 0.0, 0.0, 1.0, 2.0, 5.0, 7.0]), "theta": 1.0},
    ]


def _count(weights: np.ndarray, share: float) -> int:
    """How many of the weights, taken in order, reach this share of their sum."""
    sums = np.cumsum(weights)
    return int(np.searchsorted(sums, share * sums[-1])) + 1


def judge(case: Case, expected: None, observed: Any) -> str:
    eta, theta = np.array(case["indicators"]), case["theta"]
    marked = as_mask(observed, len(eta))
    falling = np.sort(eta)[::-1]
    count, needed = int(marked.sum()), _count(falling**2, theta)
    reached = np.sum(eta[marked] ** 2) >= theta * np.sum(eta**2)
    if reached and count == needed:
        return RIGHT
    if not np.array_equal(np.sort(eta[marked])[::-1], falling[:count]):
        return "not_largest"
    if theta == 1 and reached:
        return "zeros"
    if count in (0, len(eta)):
        return "not_smallest" if reached else "too_few"
    if count > needed and falling[count - 1] == falling[needed - 1]:
        return "ties"
    if count == needed + 1 and np.sum(falling[:needed] ** 2) == theta * np.sum(eta**2):
        return "strict"
    if count == needed - 1:
        return "one_short"
    if count == _count(falling, theta):
        return "not_squared"
    if count == _count(falling**2, theta**2):
        return "theta_squared"
    return "not_smallest" if reached else "too_few"


exercise = Exercise(
    "mark_doerfler",
    title="Dörfler marking",
    lecture=6,
    points=3,
    statement=r"""
    Write `mark_doerfler(indicators, theta)`. `indicators` is a NumPy array with one
    $\eta_K \ge 0$ for each triangle, not squared and not all zero, and $0 < \theta \le 1$. Find a
    set $\mathcal M$ with as few triangles as possible such that

    $$\sum_{K \in \mathcal M} \eta_K^2 \;\ge\; \theta \sum_K \eta_K^2 .$$

    Return it as a boolean array with one entry for each triangle, or as a list of indices. If
    several sets are smallest, any of them will do. Do not call `hd.mark`.
    """,
    template='''
    import numpy as np


    def mark_doerfler(indicators, theta):
        """A smallest set of triangles that holds the share theta of the squared estimate."""
        raise NotImplementedError
    ''',
    hints=[
        "To reach a given sum with as few terms as possible, which terms do you take first?",
        "`np.argsort` gives an order and `np.cumsum` the running sums. Mind the direction.",
        "Find the first running sum that reaches the goal. Its triangle belongs to the set too.",
    ],
    cases=cases,
    judge=judge,
    mistakes={
        "not_squared": "The indicators were not squared: the criterion compares sums of squares.",
        "theta_squared": "Your set reaches θ² of the sum of squares, not θ. Did you square θ, or "
        "compare the roots of the sums?",
        "not_smallest": "Your set holds enough of the estimate, but it is not the smallest.",
        "too_few": "Your set does not reach the share θ of the sum of squares.",
        "one_short": "Your set stops one triangle short of the share θ.",
        "not_largest": "You marked a triangle and left out one with a larger indicator. Check "
        "the direction of the sort, and that you return positions in the original order.",
        "ties": Mistake(
            "The set is not the smallest: of several equal indicators you took more than needed.",
            credit=0.5,
        ),
        "zeros": Mistake(
            "The set is not the smallest: even θ = 1 needs no indicator that is zero.", credit=0.5
        ),
        "strict": Mistake(
            "The set is not the smallest when a sum meets the goal exactly: equality is enough.",
            credit=0.5,
        ),
    },
    forbidden=["helmdg_ngs.adaptivity"],
)
