"""Lecture 2: what pollution costs."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import telling


def cases(rng: np.random.Generator) -> list[Case]:
    def coarse() -> Case:
        return {"k": rng.uniform(100, 150), "tolerance": rng.uniform(2, 4)}

    fine = [{"k": rng.uniform(k, 2 * k), "tolerance": rng.uniform(0.05, 0.5)} for k in (8, 30, 90)]
    return [telling(coarse, expect), *fine, {"k": rng.uniform(4.2, 5.8), "tolerance": 3.0}]


def expect(case: Case) -> dict[str, Any]:
    k, tolerance = case["k"], case["tolerance"]
    by_series = np.ceil(np.sqrt(k**3 / (24 * tolerance)))
    counts = np.arange(np.ceil(k / 2), by_series + k)
    lags = k - 2 * counts * np.arctan(k / np.sqrt(4 * counts**2 - k**2 / 3))
    needed = counts[np.argmax(lags <= tolerance)]
    return {
        RIGHT: needed,
        "one_short": needed - 1,
        "one_over": needed + 1,
        "series": by_series,
        "relative": counts[np.argmax(lags <= tolerance * k)],
        "mesh_width": 1 / needed,
    }


exercise = Exercise(
    "elements_needed",
    title="The price of pollution",
    lecture=2,
    points=2,
    statement=r"""
    On $n$ continuous linear elements of length $h = 1/n$, with all integrals exact, the equation
    $-u'' - k^2 u = 0$ has the discrete solution $u_j = e^{-i k_h j h}$. Its wavenumber
    $k_h \in (0, \pi/h)$ is what your `discrete_wavenumber(k, h)` computes. So the wave crosses the
    unit interval with the phase error $|k_h - k|$.

    Write `elements_needed(k, tolerance)`. It returns the smallest whole number $n$ for which both
    $kh \le 2$ and $|k_h - k| \le$ `tolerance`.

    Then double $k$ a few times. By what factor does $n$ grow, and what becomes of $kh$?
    """,
    template='''
    import numpy as np


    def elements_needed(k, tolerance):
        """The fewest linear elements on (0, 1) with kh <= 2 and a phase error within tolerance."""
        raise NotImplementedError
    ''',
    hints=[
        "The phase error falls as n grows, so you can try one n after another.",
        "Start at the smallest n that keeps kh at 2 or below.",
    ],
    cases=cases,
    expect=expect,
    mistakes={
        "one_short": Mistake("One element too few: your n still misses a condition.", 0.5),
        "one_over": Mistake("One element too many: n − 1 meets both conditions already.", 0.5),
        "series": "This is what the leading term k³h²/24 of the error predicts. On coarse grids "
        "the exact error differs from it.",
        "relative": "You bounded the relative error |k_h − k|/k, or nothing but kh. Neither sees "
        "the pollution: the phase error adds up over all the wavelengths.",
        "mesh_width": "This is h. The statement asks for the number of elements.",
    },
)
