"""Lecture 8: reading a rate from a convergence history."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake


def cases(rng: np.random.Generator) -> list[Case]:
    drawn = []
    for steps, last in [(12, 5), (9, 4), (15, 8)]:
        ndofs = np.round(20 * np.cumprod(rng.uniform(1.3, 2.2, steps))).astype(int)
        errors = (1 + ndofs / 200) ** -rng.uniform(0.4, 2) * rng.lognormal(1, 0.1, steps)
        drawn.append({"ndofs": ndofs, "errors": errors, "last": last})
    return drawn


def _slope(x: np.ndarray, y: np.ndarray) -> float:
    return np.cov(x, y)[0, 1] / np.var(x, ddof=1)


def expect(case: Case) -> dict[str, Any]:
    all_x, all_y, last = np.log(case["ndofs"]), np.log(case["errors"]), case["last"]
    x, y = all_x[-last:], all_y[-last:]
    rate = _slope(x, y)
    return {
        RIGHT: rate,
        "sign": -rate,
        "in_h": -2 * rate,
        "all_steps": _slope(all_x, all_y),
        "first_steps": _slope(all_x[:last], all_y[:last]),
        "end_points": _slope(x[[0, -1]], y[[0, -1]]),
        "last_two": _slope(x[-2:], y[-2:]),
        "swapped": _slope(y, x),
        "no_logarithms": _slope(np.exp(x), np.exp(y)),
    }


exercise = Exercise(
    "observed_rate",
    title="The observed rate",
    lecture=8,
    points=2,
    statement=r"""
    If the error behaves like $C N^s$ in the number $N$ of unknowns, it is a line of slope $s$ in a
    log-log plot. With degree $p$, the best that refining $h$ can give is $s = -p/2$.

    Write `observed_rate(ndofs, errors, last)`. The arrays `ndofs` and `errors` have one entry for
    each step. Fit a line to the points $(\log N, \log \text{error})$ of the last `last` steps
    (at least 2) by ordinary least squares, and return its slope $s$, sign included. Do not call
    `History.rate`.
    """,
    template='''
    import numpy as np


    def observed_rate(ndofs, errors, last):
        """The least-squares slope of log(error) against log(ndof) over the last steps."""
        raise NotImplementedError
    ''',
    hints=[
        "`values[-last:]` are the last entries of an array.",
        "`np.polyfit(x, y, 1)` fits a line, and returns the highest coefficient first.",
    ],
    cases=cases,
    expect=expect,
    mistakes={
        "sign": Mistake("The sign is wrong: a falling error has a negative slope.", 0.5),
        "in_h": "This is the order in h. The statement asks for the slope in N.",
        "all_steps": Mistake("All steps were fitted. The early ones are not yet asymptotic.", 0.5),
        "first_steps": "The first steps were fitted, not the last ones.",
        "end_points": "This is the slope between two points. Fit all the steps between them too.",
        "last_two": "This is the slope of the very last step alone, which is noisy.",
        "swapped": "The axes are swapped: fit the error as a function of N.",
        "no_logarithms": "The logarithms are missing.",
    },
    forbidden=["helmdg_ngs.adaptivity"],
)
