"""Lecture 7: the number M in the reliability estimate."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import telling
from ._grid import Grid, random_mesh
from ._objects import mesh_of


def cases(rng: np.random.Generator) -> list[Case]:
    def draw() -> Case:
        return random_mesh(rng) | {"k": rng.uniform(2, 12, 12), "p": rng.integers(2, 6, 12)}

    # One coarse corner, where a boundary edge decides.
    corner = {"points": [(0, 0), (3, 0), (1, 1), (0, 1)], "triangles": [(0, 1, 2), (0, 2, 3)]}
    corner_case = corner | {"k": rng.uniform(4, 5, 2), "p": [2, 3]}
    return [*(telling(draw, expect) for _ in range(3)), corner_case]


def expect(case: Case) -> dict[str, Any]:
    grid, k, p = Grid(case, 1), np.array(case["k"]), np.array(case["p"])
    sides = np.array([grid.plus, grid.minus])
    kh = k[sides].max(axis=0) * grid.lengths
    return {
        RIGHT: (kh / p[sides].min(axis=0)).max(),
        "no_edges": (k * grid.diameters / p).max(),
        "no_p": kh.max(),
        "extremes": k.max() * grid.lengths.max() / p.min(),
        "mesh_size": (k * np.sqrt(2 * grid.areas) / p).max(),
    }


def probe(answer: Callable[..., Any], case: Case) -> Any:
    return answer(mesh_of(case), np.array(case["k"]), np.array(case["p"]))


exercise = Exercise(
    "mesh_resolution",
    title="The resolution M",
    lecture=7,
    points=2,
    statement=r"""
    The reliability estimate holds with a constant that grows with the resolution

    $$M = \max\Big(\max_K \frac{k_K h_K}{p_K},\ \max_e \frac{k_e h_e}{p_e}\Big).$$

    On a triangle, $h_K$ is the diameter. On an edge, $h_e$ is the length, $p_e$ the smallest degree
    and $k_e$ the largest wavenumber of the one or two triangles beside it.

    Write `mesh_resolution(mesh, k, p)`, which returns $M$. The arrays `k` and `p` hold one value
    for each triangle. For an `edge` in `mesh.edges`, `edge.elements` are its triangles and
    `edge.vertices` its ends. A triangle's number is `.nr`, and `mesh[vertex].point` is a vertex's
    position.
    """,
    template='''
    import numpy as np


    def mesh_resolution(mesh, k, p):
        """The largest kh/p over triangles and edges."""
        raise NotImplementedError
    ''',
    hints=[
        "A triangle's diameter is the length of its longest edge.",
        "Compare a triangle's value with that of its longest edge. Do you need both maxima?",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    mistakes={
        "no_edges": Mistake(
            "This is the maximum over the triangles alone. An edge can exceed it, since it takes "
            "the larger k from one side and the smaller p from the other.",
            credit=0.5,
        ),
        "no_p": "The degree is missing.",
        "extremes": "The largest k, the largest h and the smallest p need not meet in one place.",
        "mesh_size": "`specialcf.mesh_size` was used for h. It is not the diameter.",
    },
    forbidden=["helmdg_ngs.dg.discretisation"],
)
