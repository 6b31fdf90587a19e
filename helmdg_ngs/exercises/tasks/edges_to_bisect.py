"""Lecture 6: the closure that keeps a bisected mesh conforming."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ._grid import Grid, random_mesh
from ._marks import as_mask


def cases(rng: np.random.Generator) -> list[Case]:
    # In a fan of growing spokes, one marked triangle forces the bisection of all after it.
    steps = np.arange(25)
    spokes = rng.uniform(1.05, 1.1) ** steps * np.exp(0.2j * steps)
    fan: Case = {
        "points": [(0, 0), *zip(spokes.real, spokes.imag, strict=True)],
        "triangles": rng.permutation([(0, i, i + 1) for i in steps[1:]]),
    }
    meshes = [(fan, fan["triangles"][:, 1] == rng.integers(3, 7))]
    meshes += [(random_mesh(rng, 6, 5), rng.permutation(60) < count) for count in (12, 5, 0)]
    grids = [(Grid(mesh, 1), marked) for mesh, marked in meshes]
    return [
        {"triangle_edges": grid.triangle_edges, "lengths": grid.lengths, "marked": marked}
        for grid, marked in grids
    ]


def judge(case: Case, expected: None, observed: Any) -> str:
    edges, lengths, marked = (np.array(values) for values in case.values())
    chosen = set(np.flatnonzero(as_mask(observed, len(lengths))))
    longest = edges[np.arange(len(edges)), lengths[edges].argmax(axis=1)]
    start = set(longest[marked])
    needed = set(start)
    while more := set(longest[np.isin(edges, list(needed)).any(axis=1)]) - needed:
        needed |= more
    if chosen == needed:
        return RIGHT
    if not start <= chosen:
        return "not_longest"
    if chosen == start:
        return "no_closure"
    if chosen < needed:
        return "unfinished"
    return "all_edges" if set(edges[marked].ravel()) <= chosen else "too_many"


exercise = Exercise(
    "edges_to_bisect",
    title="No hanging nodes",
    lecture=6,
    points=3,
    statement="""
    Bisection always cuts a triangle's longest edge first. So a mesh stays conforming only if the
    set of edges to be halved obeys two rules:

    1. It holds the longest edge of every marked triangle.
    2. If it holds any edge of a triangle, it also holds that triangle's longest edge.

    Write `edges_to_bisect(triangle_edges, lengths, marked)`, which finds the smallest such set. Row
    `K` of the integer array `triangle_edges` has the numbers of triangle `K`'s three edges,
    `lengths` has the length of each edge (no two are equal), and `marked` has a boolean for each
    triangle. Return a boolean array with one entry for each **edge**, or a list of edge numbers.
    """,
    template='''
    import numpy as np


    def edges_to_bisect(triangle_edges, lengths, marked):
        """The fewest edges to halve so that the marked triangles are cut and no node hangs."""
        raise NotImplementedError
    ''',
    hints=[
        "First find the number of each triangle's longest edge. `lengths[triangle_edges]` has a "
        "row of three lengths for each triangle.",
        "An edge added by rule 2 can break rule 2 in the next triangle. When may you stop?",
    ],
    cases=cases,
    judge=judge,
    mistakes={
        "not_longest": "The longest edge of a marked triangle is missing. Did you take a position "
        "in the row (0, 1 or 2) for the number of the edge?",
        "no_closure": "Only rule 1 holds, so nodes hang in the neighbouring triangles.",
        "unfinished": "The closure stopped too early: the edges that you added force further ones.",
        "all_edges": "You halve all three edges of a marked triangle. Bisection needs only one.",
        "too_many": "The set holds edges that neither rule asks for.",
    },
    forbidden=["helmdg_ngs.meshes.bisection"],
)
