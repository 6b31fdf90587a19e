"""Lecture 10: a check of a scattering computation that needs no exact solution."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import match_pairs
from ._fields import Fields, random_setting
from ._grid import Grid
from ._objects import fields_of, mesh_of
from ._statements import EXACT, statement


def cases(rng: np.random.Generator) -> list[Case]:
    return [random_setting(rng, 4, 1) | {"boundary": name} for name in ("outlet", "wall", "outlet")]


def _parts(grid: Grid) -> dict[str, np.ndarray]:
    outlet = grid.boundary & (grid.normals.sum(axis=1) > 0)
    return {"outlet": outlet, "wall": grid.boundary & ~outlet}


def expect(case: Case) -> list[tuple[str, Any]]:
    def integral(grid: Grid, first: Callable[..., Any] = np.conj, whole: bool = False) -> complex:
        u, edges = Fields(case, grid), grid.boundary if whole else _parts(grid)[case["boundary"]]
        return grid.over_edges(first(u.trace[0]) * u.flux[0]) @ edges / case["k"]

    grid = Grid(case)
    right = integral(grid)
    return [
        (RIGHT, -right.imag),
        ("sign", right.imag),
        ("conjugate", -integral(grid, first=np.asarray).imag),
        ("no_k", -right.imag * case["k"]),
        *(("not_imaginary", value) for value in (right, -right, right.real, -right.real)),
        ("whole_boundary", -integral(grid, whole=True).imag),
        *(("quadrature", -integral(Grid(case, count)).imag) for count in (1, 2, 3)),
        ("zero", 0),
    ]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    grid = Grid(case, 1)
    mesh = mesh_of(case, boundaries={name: grid.edges[part] for name, part in _parts(grid).items()})
    return answer(*fields_of(case, mesh), case["k"], case["boundary"])


exercise = Exercise(
    "energy_flux",
    title="Where the energy goes",
    lecture=10,
    points=3,
    statement=statement(
        r"""
        Up to a constant factor, the mean power that leaves the domain through a part $\Gamma$ of
        its boundary is

        $$P = -\frac1k \operatorname{Im} \int_\Gamma \bar u\; \partial_n u \; ds,$$

        with the outward normal $n$. If $f = 0$, the powers through all parts add up to zero, which
        tests a computation whose exact solution you do not know.

        Write `energy_flux(u, k, boundary)`. It returns the real number $P$ for a complex dG
        `GridFunction` `u` on the mesh `u.space.mesh`, a number $k$, and the name of $\Gamma$.
        """,
        EXACT,
    ),
    template='''
    from ngsolve import L2, Conj, LinearForm, ds, grad, specialcf


    def energy_flux(u, k, boundary):
        """The power that leaves through the boundary part of this name."""
        raise NotImplementedError
    ''',
    hints=[
        "A dG function has no values on the boundary itself. `ds(name, skeleton=True)` takes them "
        "from the triangle beside each edge.",
        "That measure works in forms. Assemble a `LinearForm` on `L2(mesh, order=0)`, whose basis "
        "functions add up to 1, and sum its vector. Raise `bonus_intorder`.",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    judge=match_pairs,
    mistakes={
        "sign": Mistake("The sign is wrong. Is the conjugate on the right factor?", 0.5),
        "conjugate": Mistake("A conjugate is missing: `*` does not conjugate.", 0.5),
        "no_k": Mistake("The factor 1/k is missing.", 0.5),
        "not_imaginary": "The power is the imaginary part of the integral.",
        "whole_boundary": "You integrated over the whole boundary, not over the named part.",
        "quadrature": Mistake("The integral is not exact. Raise `bonus_intorder` in `ds`.", 0.5),
        "zero": "The result is zero. A dG function has no values on a plain `ds`: it needs "
        "`skeleton=True`.",
    },
)
