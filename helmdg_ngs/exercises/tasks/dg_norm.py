"""Lecture 4: the norm in which the method is stable."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ..plain import from_plain, numbers, to_plain
from ._fields import Fields, random_setting
from ._grid import Grid
from ._norms import NORM_MISTAKES, Square, expecting, judge_norm
from ._objects import fields_of, mesh_of, penalties_of
from ._slips import Versions, weighted
from ._statements import EXACT, JUMPS, WEIGHTS, statement
from ._terms import Term, term


def terms(case: Case, grid: Grid, square: Square) -> list[Term]:
    e, k = Fields(case, grid), case["k"]

    def on(edges: np.ndarray, weight: str, values: np.ndarray) -> Versions:
        integrals = grid.over_edges(values) * edges
        return weighted(case, grid, weight, integrals.dot, lambda both: integrals @ both.mean(0))

    def penalty(weight: str, jump: np.ndarray, around: np.ndarray) -> Versions:
        twice = on(grid.interior | grid.boundary, weight, square(around))[0][1]
        return [*on(grid.interior, weight, square(jump)), ("twice", twice)]

    jump_around, flux_jump_around, _ = e.around()
    gradient = grid.over_triangles(square(e.gradient).sum(axis=0)).sum(axis=-1)
    mass = k**2 * grid.over_triangles(square(e.values)).sum(axis=-1)
    trace = k * grid.over_edges(square(e.trace)) @ grid.boundary
    return [
        term("‖∇e‖²", [(RIGHT, gradient)]),
        term("‖ke‖²", [(RIGHT, mass)], power_of_k=1 / k, sign=-1),
        term("the term with β", penalty("beta", e.flux_jump, flux_jump_around), twice=2),
        term("the term with α", penalty("alpha", e.jump, jump_around), twice=2),
        term("the term with γ", on(grid.boundary, "gamma", square(e.flux))),
        term("k|e|² on the boundary", [(RIGHT, trace)]),
        term("the δ in (1 − δ)", on(grid.boundary, "gamma", -(k**2) * square(e.trace)), sign=-1),
    ]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    fields = fields_of(case, mesh_of(case))
    norms = [answer(e, np.array(case["p"]), case["k"], penalties_of(case)) for e in fields]
    return [numbers(from_plain(to_plain(norm)), ()) for norm in norms]


exercise = Exercise(
    "dg_norm",
    title="The dG norm",
    lecture=4,
    points=4,
    statement=statement(
        r"""
        Write `dg_norm(e, p, k, penalties)`. For a complex dG `GridFunction` `e` on the mesh
        `e.space.mesh` and a number $k$, it returns the real number $\|e\|_{dG}$, where

        $$\|e\|_{dG}^2 = \sum_K \int_K |\nabla e|^2 + k^2 |e|^2
        + \int_{\text{interior edges}} \beta\,|[\partial_n e]|^2 + \alpha\,|[e]|^2
        + \int_{\partial\Omega} \gamma\,|\partial_n e|^2 + k(1 - \delta)\,|e|^2,$$

        with $\alpha = a p^2/h$, $\beta = b h/p$, $\gamma = d \cdot h/p$ and $\delta = k\gamma$. You
        may assume $\delta < 1$. Do not call `Solution.error`.
        """,
        JUMPS,
        WEIGHTS,
        EXACT,
    ),
    template='''
    import numpy as np
    from ngsolve import BilinearForm, ds, dx, grad, specialcf

    import helmdg_ngs as hd


    def dg_norm(e, p, k, penalties):
        """The dG norm of the grid function e."""
        sizes = hd.mesh_functions(e.space.mesh, p)
        raise NotImplementedError
    ''',
    hints=[
        "The square of the norm is a bilinear form with e in one place and its conjugate in the "
        "other. You have built such forms before.",
        "Assemble the form on `e.space`, with `dx`, `dx(skeleton=True)` and `ds(skeleton=True)`. "
        "For products of trial and test functions the default rules are exact.",
        "With the matrix A and the vector x of e, you need x̄ᵀAx. `e.vec.FV().NumPy()` is x as an "
        "array, and `np.vdot` conjugates its first argument.",
    ],
    cases=lambda rng: [random_setting(rng, highest=4, fields=2) for _ in range(2)],
    expect=expecting(terms),
    probe=probe,
    judge=judge_norm,
    mistakes=NORM_MISTAKES,
    forbidden=["helmdg_ngs.dg.norms"],
)
