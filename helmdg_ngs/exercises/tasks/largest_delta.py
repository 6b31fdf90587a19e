"""Lecture 4: the solvability condition."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import telling
from ._grid import Grid, random_mesh
from ._objects import mesh_of


def cases(rng: np.random.Generator) -> list[Case]:
    def draw() -> Case:
        numbers = {"k": rng.uniform(2, 12), "p": rng.integers(2, 6, 12), "d": rng.uniform(0.1, 0.2)}
        return random_mesh(rng) | numbers

    return [telling(draw, expect) for _ in range(4)]


def expect(case: Case) -> dict[str, Any]:
    grid, p, k, d = Grid(case, 1), np.array(case["p"]), case["k"], case["d"]
    outer, h, p_e = grid.boundary, grid.lengths, np.minimum(p[grid.plus], p[grid.minus])
    ratio = (h / p_e)[outer].max()
    return {
        RIGHT: k * d * ratio,
        "interior": k * d * (h / p_e).max(),
        "diameter": k * d * (grid.diameters[grid.plus] / p_e)[outer].max(),
        "mesh_size": k * d * (grid.heights(grid.plus) / p_e)[outer].max(),
        "no_p": k * d * h[outer].max(),
        "extremes": k * d * h[outer].max() / p.min(),
        "gamma": d * ratio,
        "default_d": k * ratio / 4,
    }


def probe(answer: Callable[..., Any], case: Case) -> Any:
    return answer(mesh_of(case), case["k"], np.array(case["p"]), case["d"])


exercise = Exercise(
    "largest_delta",
    title="The solvability condition",
    lecture=4,
    points=2,
    statement=r"""
    The dG system has a unique solution if $\delta = k\,d\,h/p < 1/2$ on every boundary edge, where
    $h$ is the length of the edge and $p$ the degree of its triangle.

    Write `largest_delta(mesh, k, p, d)`, which returns the largest $\delta$ on the boundary. `k`
    and `d` are numbers, and `p` is an array with the degree of each triangle.

    For an `edge` in `mesh.edges`, `edge.elements` are its triangles and `edge.vertices` its ends.
    A triangle's number is `.nr`, and `mesh[vertex].point` is a vertex's position.
    """,
    template='''
    import numpy as np


    def largest_delta(mesh, k, p, d):
        """The largest value of k d h / p over the boundary edges."""
        raise NotImplementedError
    ''',
    hints=[
        "An edge lies on the boundary if it belongs to just one triangle.",
        "The longest edge need not have the largest δ. Compute δ for each, then take the maximum.",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    mistakes={
        "interior": Mistake("Interior edges were counted. δ lives on the boundary only.", 0.5),
        "diameter": Mistake("h is the length of the edge, not its triangle's diameter.", 0.5),
        "mesh_size": Mistake("`specialcf.mesh_size` was used for h. It is not the length.", 0.5),
        "no_p": "The degree is missing.",
        "extremes": "The longest edge and the lowest degree need not meet in one triangle.",
        "gamma": "This is γ. The factor k is missing.",
        "default_d": Mistake("The default d = 1/4 was used in place of the argument.", 0.5),
    },
    forbidden=["helmdg_ngs.dg.discretisation"],
)
