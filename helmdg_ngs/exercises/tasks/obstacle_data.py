"""Lecture 10: boundary data for the scattered field."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ..matching import match_pairs
from ._fields import random_waves, waves_at, waves_normal_derivative
from ._grid import Grid, random_mesh
from ._objects import integrals, mesh_of, several, waves_of


def expect(case: Case) -> list[tuple[str, Any]]:
    grid, waves = Grid(case, gauss_points=10), case["incident"]
    u, u_x, u_y = (waves_at(waves, grid.edge_points, *order) for order in [(0, 0), (1, 0), (0, 1)])
    flux = waves_normal_derivative(waves, grid)
    pairs = [
        (RIGHT, (-u, -flux)),
        *(("sign", pair) for pair in [(u, flux), (-u, flux), (u, -flux)]),
        *(("total", pair) for pair in [(0 * u, 0 * u), (-u, 0 * u), (0 * u, -flux)]),
        *(("normal", (-u, -values)) for values in (u_x, u_y, u_x + u_y, u)),
        ("swapped", (-flux, -u)),
    ]
    return [(key, grid.over_boundary(np.array(pair))) for key, pair in pairs]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    mesh = mesh_of(case)
    data = several(answer(waves_of(case["incident"])), 2)
    return [integrals(function, mesh, boundary=True) for function in data]


exercise = Exercise(
    "obstacle_data",
    title="Data on an obstacle",
    lecture=10,
    points=2,
    statement=r"""
    An incident wave $u_i$ meets an obstacle, and the total field is $u = u_i + u_s$. On a
    sound-soft obstacle $u = 0$, and on a sound-hard one $\partial_n u = 0$. One way to compute $u$
    is to solve for the scattered field $u_s$, with $u_s = g_\text{soft}$ or
    $\partial_n u_s = g_\text{hard}$ on the obstacle.

    Write `obstacle_data(incident)`. For any smooth complex `CoefficientFunction` $u_i$ of `x` and
    `y`, it returns the pair `(g_soft, g_hard)` of coefficient functions. The normal $n$ is
    `specialcf.normal(2)`, which points out of the meshed domain, and `incident.Diff(x)` is
    $\partial u_i/\partial x$.
    """,
    template='''
    from ngsolve import specialcf, x, y


    def obstacle_data(incident):
        """The scattered field's data on a sound-soft and on a sound-hard obstacle."""
        raise NotImplementedError
    ''',
    hints=[
        "Insert u = uᵢ + uₛ into each condition, and move what is known to the right.",
        "With `n = specialcf.normal(2)`, the components of the normal are `n[0]` and `n[1]`.",
    ],
    cases=lambda rng: [random_mesh(rng) | {"incident": random_waves(rng)} for _ in range(2)],
    expect=expect,
    probe=probe,
    judge=match_pairs,
    mistakes={
        "sign": "A sign is wrong: the scattered field must cancel the incident one.",
        "total": "Zero is the datum of the total field, not of the scattered field.",
        "normal": "The sound-hard datum needs the derivative along the normal.",
        "swapped": "The order is (g_soft, g_hard), and sound-soft prescribes the value.",
    },
    forbidden=["helmdg_ngs.examples"],
)
