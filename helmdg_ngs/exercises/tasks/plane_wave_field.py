"""Lecture 1: the sign convention, seen in a plane wave."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ._grid import Grid, random_mesh
from ._objects import integrals, mesh_of


def cases(rng: np.random.Generator) -> list[Case]:
    return [
        random_mesh(rng) | {"k": rng.uniform(2, 4), "angle": start + rng.uniform(0.2, 0.6)}
        for start in (0, np.pi / 2, -np.pi)
    ]


def expect(case: Case) -> dict[str, Any]:
    grid, k, angle = Grid(case, gauss_points=10), case["k"], case["angle"]

    def phase(angle: float) -> np.ndarray:
        return k * grid.triangle_points @ (np.cos(angle), np.sin(angle))

    waves = {
        RIGHT: np.exp(-1j * phase(angle)),
        "sign_of_i": np.exp(1j * phase(angle)),
        "degrees": np.exp(-1j * phase(np.radians(angle))),
        "swapped": np.exp(-1j * phase(np.pi / 2 - angle)),
        "no_k": np.exp(-1j * phase(angle) / k),
        "no_i": np.exp(-phase(angle)),
        "real_part": np.cos(phase(angle)),
    }
    return {key: grid.over_triangles(values) for key, values in waves.items()}


def probe(answer: Callable[..., Any], case: Case) -> Any:
    mesh = mesh_of(case)
    return integrals(answer(case["k"], case["angle"]), mesh)


exercise = Exercise(
    "plane_wave_field",
    title="A plane wave",
    lecture=1,
    points=2,
    statement=r"""
    In this course a complex field $u$ stands for the wave
    $\operatorname{Re}\big(u(x, y)\, e^{i\omega t}\big)$ with $\omega > 0$.

    Write `plane_wave_field(k, angle)`. It returns, as an NGSolve `CoefficientFunction` of `x` and
    `y`, the plane wave $u$ that solves $-\Delta u - k^2 u = 0$, has $|u| = 1$ everywhere and
    $u(0, 0) = 1$, and whose crests move in the direction $(\cos\varphi, \sin\varphi)$ as time goes
    on. `angle` is $\varphi$ in radians. Do not call `hd.examples`.
    """,
    template='''
    import numpy as np
    from ngsolve import exp, x, y


    def plane_wave_field(k, angle):
        """The plane wave of wavenumber k that travels in the direction (cos angle, sin angle)."""
        raise NotImplementedError
    ''',
    hints=[
        "Try the exponential of an imaginary, linear function of x and y. Which of them solve the "
        "equation?",
        "A crest is where the phase of u·exp(iωt) is constant. As t grows, the phase of u must "
        "fall along the crest's path.",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    mistakes={
        "sign_of_i": Mistake("The sign of i is wrong: your wave travels the opposite way.", 0.5),
        "degrees": Mistake("The angle is in radians already.", 0.5),
        "swapped": Mistake("Sine and cosine are swapped: the angle counts from the x axis.", 0.5),
        "no_k": "Your wave has the wavenumber 1, whatever k is.",
        "no_i": "Your field grows and decays, but does not oscillate: the factor i is missing.",
        "real_part": "This is only the real part, which is a standing wave.",
    },
    forbidden=["helmdg_ngs.examples"],
)
