"""Lecture 3: the form on the Robin boundary."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ._fields import Fields, random_setting
from ._grid import Grid
from ._objects import fields_of, form_values, mesh_of, penalties_of
from ._slips import TERM_MISTAKES, Versions, weighted
from ._statements import WEIGHTS, statement
from ._terms import Term, judge_terms, term


def expect(case: Case) -> list[Term]:
    grid, k = Grid(case), case["k"]
    u = Fields(case, grid)

    def pairs(trial: np.ndarray, test: np.ndarray) -> np.ndarray:
        return grid.over_edges(trial[:, None] * test) * grid.boundary

    def with_gamma(integrals: np.ndarray) -> Versions:
        return weighted(case, grid, "gamma", lambda gamma: integrals @ gamma)

    mass, no_k = 1j * k * pairs(u.trace, u.trace), {"power_of_k": 1 / k}
    return [
        term("δ u ∂ₙv", with_gamma(-k * pairs(u.trace, u.flux)), sign=-1, **no_k),
        term("δ ∂ₙu v", with_gamma(-k * pairs(u.flux, u.trace)), sign=-1, **no_k),
        term("the term with γ", with_gamma(1j * pairs(u.flux, u.flux)), sign_of_i=-1, no_i=-1j),
        term("the term with uv", [(RIGHT, mass.sum(axis=-1))], sign_of_i=-1, no_i=-1j, **no_k),
        term("the δ in (1 − δ)", with_gamma(-k * mass), sign_of_i=-1, no_i=-1j, **no_k),
    ]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    fields = fields_of(case, mesh_of(case))
    form = answer(fields[0].space, np.array(case["p"]), case["k"], penalties_of(case))
    return form_values(form, fields)


exercise = Exercise(
    "boundary_terms",
    title="The form on the boundary",
    lecture=3,
    points=4,
    statement=statement(
        r"""
        Write `boundary_terms(space, p, k, penalties)`. For the trial and test functions $u$, $v$
        of the complex dG space `space` and a number $k$, it returns

        $$\int_{\partial\Omega} -\delta\,(u\,\partial_n v + \partial_n u\; v)
        + i\gamma\,\partial_n u\,\partial_n v + ik(1 - \delta)\,u v \; ds,
        \qquad \gamma = d\,\frac{h}{p}, \quad \delta = k\gamma,$$

        as an NGSolve sum of integrals, `(...) * ds(skeleton=True)`, or as a `BilinearForm`. The
        normal $n$ points outward. Nothing is conjugated, since the basis is real.
        """,
        WEIGHTS,
    ),
    template='''
    from ngsolve import ds, grad, specialcf

    import helmdg_ngs as hd


    def boundary_terms(space, p, k, penalties):
        """The dG form's integrals over the Robin boundary."""
        u, v = space.TnT()
        sizes = hd.mesh_functions(space.mesh, p)
        raise NotImplementedError
    ''',
    hints=[
        "The normal derivative is `grad(u) * specialcf.normal(2)`. There is no other side here.",
        "A dG function has no unknowns on the boundary itself. `ds(skeleton=True)` takes its "
        "values from the triangle beside the edge, and a plain `ds` does not.",
    ],
    cases=lambda rng: [random_setting(rng, highest=3, fields=3) for _ in range(2)],
    expect=expect,
    probe=probe,
    judge=judge_terms,
    mistakes=TERM_MISTAKES,
    forbidden=["helmdg_ngs.dg.form", "helmdg_ngs.dg.solving"],
)
