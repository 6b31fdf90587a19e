"""Lecture 9: a plane wave meets an interface."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake


def cases(rng: np.random.Generator) -> list[Case]:
    # Into a slower medium, into a faster one, and twice beyond the critical angle.
    return [
        {
            "k1": (k1 := rng.uniform(5, 10)),
            "k2": k1 * rng.uniform(*ratio),
            "angle": rng.uniform(*angle),
        }
        for ratio, angle in [
            ((1.5, 3), (0.4, 1.2)),
            ((0.6, 0.8), (0.2, 0.5)),
            ((0.1, 0.4), (0.6, 1.2)),
            ((0.5, 0.7), (0.9, 1.3)),
        ]
    ]


def expect(case: Case) -> dict[str, Any]:
    k1, k2, angle = case.values()
    before, after = k1 * np.cos(angle), np.conj(np.emath.sqrt(k2**2 - (k1 * np.sin(angle)) ** 2))

    def pair(before: complex, after: complex) -> np.ndarray:
        return np.linalg.solve(np.array([[-1, 1], [before, after]]), np.array([1, before]))

    R, T = pair(before, after)
    return {
        RIGHT: (R, T),
        "growing": pair(before, np.conj(after)),
        "no_refraction": pair(k1, k2),
        "sign": (-R, T),
        "media": pair(after, before),
        "one_minus": (R, 1 - R),
        "swapped": (T, R),
    }


exercise = Exercise(
    "reflect_and_transmit",
    title="Reflection and transmission",
    lecture=9,
    points=3,
    statement=r"""
    Let $k = k_1$ for $x < 0$ and $k = k_2$ for $x > 0$. A plane wave comes from the left at the
    angle $0 \le \varphi < \pi/2$ to the $x$ axis. With $\kappa_1 = k_1 \cos\varphi$ and
    $\eta = k_1 \sin\varphi$, the solution of $-\Delta u - k^2 u = 0$ is

    $$u = \big(e^{-i\kappa_1 x} + R\, e^{i\kappa_1 x}\big)\, e^{-i\eta y} \ \text{ for } x < 0,
    \qquad u = T\, e^{-i\kappa_2 x}\, e^{-i\eta y} \ \text{ for } x > 0 .$$

    Both $u$ and $\partial_x u$ are continuous at $x = 0$. The transmitted wave either travels to
    the right ($\kappa_2 \ge 0$) or, if no real $\kappa_2$ exists, decays as $x \to \infty$.

    Write `reflect_and_transmit(k1, k2, angle)`, which returns the pair `(R, T)` of complex
    amplitudes. `angle` is $\varphi$ in radians.
    """,
    template='''
    import numpy as np


    def reflect_and_transmit(k1, k2, angle):
        """The amplitudes R and T of the reflected and the transmitted wave."""
        raise NotImplementedError
    ''',
    hints=[
        "The equation for x > 0 gives κ₂², and the two continuity conditions are a linear system "
        "for R and T.",
        "If κ₂² is negative, there are two imaginary roots. Insert each into exp(−iκ₂x).",
    ],
    cases=cases,
    expect=expect,
    mistakes={
        "growing": Mistake(
            "Beyond the critical angle the sign of i is wrong: your transmitted wave grows.", 0.5
        ),
        "no_refraction": "This holds at normal incidence only. The wave changes its direction.",
        "sign": "R has the wrong sign. Check the continuity of u at x = 0.",
        "media": "The two media are swapped: the wave comes from the side of k₁.",
        "one_minus": "R and T are amplitudes, so they need not add up to 1. Check the continuity "
        "of u at x = 0.",
        "swapped": Mistake("The order is (R, T).", 0.5),
        "not_finite": "The result holds NaN. Beyond the critical angle κ₂ is imaginary, and "
        "`np.sqrt` of a negative real number is NaN.",
    },
)
