"""Lecture 2: the dispersion relation of linear elements."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake


def cases(rng: np.random.Generator) -> list[Case]:
    wavenumbers, resolutions = rng.uniform(5, 60, 4), rng.uniform(0, 0.2, 4) + (1, 0.4, 1.6, 2.8)
    return [{"k": k, "h": kh / k} for k, kh in zip(wavenumbers, resolutions, strict=True)]


def expect(case: Case) -> dict[str, Any]:
    k, h = case["k"], case["h"]
    angle = 2 * np.arctan(k * h / np.sqrt(4 - (k * h) ** 2 / 3))
    return {
        RIGHT: angle / h,
        "per_element": angle,
        "cosine": np.cos(angle),
        "lumped": 2 * np.arcsin(min(k * h / 2, 1)) / h,
        "series": k - k**3 * h**2 / 24,
        "exact": k,
    }


exercise = Exercise(
    "discrete_wavenumber",
    title="The discrete wavenumber",
    lecture=2,
    points=2,
    statement=r"""
    Discretise $-u'' - k^2 u = 0$ with continuous linear elements on the grid $x_j = jh$, with all
    integrals exact. Testing with the hat function at $x_j$ gives an equation between $u_{j-1}$,
    $u_j$ and $u_{j+1}$. For $0 < kh < \sqrt{12}$ it has the solution $u_j = e^{-i k_h x_j}$ with
    exactly one $k_h$ in $(0, \pi/h)$.

    Derive that equation, and write `discrete_wavenumber(k, h)`, which returns the number $k_h$:
    its exact value, not a series.
    """,
    template='''
    import numpy as np


    def discrete_wavenumber(k, h):
        """The wavenumber with which linear elements of length h carry a wave of wavenumber k."""
        raise NotImplementedError
    ''',
    hints=[
        "A row of the stiffness matrix is (−1, 2, −1)/h. Work out the row of the mass matrix, "
        "which also has three entries.",
        "Insert the wave and divide by its value at the middle node. The two neighbours add up "
        "to a cosine.",
    ],
    cases=cases,
    expect=expect,
    mistakes={
        "per_element": Mistake("This is the phase across one element, not per unit length.", 0.5),
        "cosine": "This is the cosine of the phase across one element. Solve for the wavenumber.",
        "lumped": "This is the result for finite differences, or for a lumped mass matrix. The "
        "exact mass matrix couples neighbours too.",
        "series": "This is the start of the series. The statement asks for the exact value.",
        "exact": "This is k itself. The discrete wave is slightly longer than the true one.",
    },
)
