"""Lecture 6: the maximum strategy, to compare with Dörfler's."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import match, telling
from ._marks import as_mask


def cases(rng: np.random.Generator) -> list[Case]:
    def draw() -> Case:
        return {"indicators": rng.lognormal(0, 0.5, 60), "theta": rng.uniform(0.3, 0.7)}

    on_the_bar = rng.permutation([8.0, 8.0, 6.0, 4.0, 4.0, 3.0, 1.0, 0.0])
    drawn = [telling(draw, _sets) for _ in range(3)]
    return drawn + [{"indicators": on_the_bar, "theta": theta} for theta in (0.5, 1.0)]


def _sets(case: Case) -> dict[str, Any]:
    eta, theta = np.array(case["indicators"]), case["theta"]
    return {
        RIGHT: eta >= theta * eta.max(),
        "squared": eta**2 >= theta * eta.max() ** 2,
        "mean": eta >= theta * eta.mean(),
        "absolute": eta >= theta,
        "reversed": eta < theta * eta.max(),
    }


def expect(case: Case) -> dict[str, Any]:
    eta = np.array(case["indicators"])
    return {"strict": eta > case["theta"] * eta.max()} | _sets(case)


exercise = Exercise(
    "mark_by_maximum",
    title="The maximum strategy",
    lecture=6,
    points=1,
    statement=r"""
    Write `mark_by_maximum(indicators, theta)`. `indicators` is a NumPy array with one
    $\eta_K \ge 0$ for each triangle, and $0 < \theta \le 1$. Mark every triangle whose indicator is
    at least $\theta$ times the largest one. Return a boolean array with one entry for each
    triangle, or a list of indices. Do not call `hd.mark_maximum`.

    Then compare it with Dörfler's rule: what does a larger $\theta$ do in each?
    """,
    template='''
    import numpy as np


    def mark_by_maximum(indicators, theta):
        """The triangles whose indicator is at least theta times the largest."""
        raise NotImplementedError
    ''',
    hints=["Comparing an array with a number gives a boolean array. Nothing needs sorting."],
    cases=cases,
    expect=expect,
    judge=lambda case, expected, seen: match(case, expected, as_mask(seen, len(expected[RIGHT]))),
    mistakes={
        "strict": Mistake(
            "An indicator exactly on the bar counts too. For θ = 1 you would mark nothing.", 0.5
        ),
        "squared": "The indicators were squared. Unlike Dörfler's rule, this one takes them as is.",
        "mean": "The bar is set by the largest indicator, not by the mean.",
        "absolute": "θ is a fraction of the largest indicator, not a bar of its own.",
        "reversed": "You marked the triangles below the bar.",
    },
    forbidden=["helmdg_ngs.adaptivity"],
)
