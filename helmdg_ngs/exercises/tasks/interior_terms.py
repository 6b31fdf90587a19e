"""Lecture 3: the form on interior edges."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ._fields import Fields, random_setting
from ._grid import Grid
from ._objects import fields_of, form_values, mesh_of, penalties_of
from ._slips import TERM_MISTAKES, Versions, weighted
from ._statements import JUMPS, WEIGHTS, statement
from ._terms import Term, judge_terms, term


def expect(case: Case) -> list[Term]:
    grid = Grid(case)
    u = Fields(case, grid)
    jump_around, flux_jump_around, flux_mean_around = u.around()

    def pairs(trial: np.ndarray, test: np.ndarray, edges: Any = grid.interior) -> np.ndarray:
        return grid.over_edges(trial[:, None] * test) * edges

    def penalty(weight: str, jump: np.ndarray, around: np.ndarray) -> Versions:
        twice = weighted(case, grid, weight, (1j * pairs(around, around, 1)).dot)[0][1]
        return [*weighted(case, grid, weight, (1j * pairs(jump, jump)).dot), ("twice", twice)]

    consistency = [
        (RIGHT, -pairs(u.flux_mean, u.jump).sum(axis=-1)),
        ("twice", -pairs(flux_mean_around, jump_around, 1).sum(axis=-1)),
    ]
    slips = {"sign_of_i": -1, "no_i": -1j}
    return [
        term("[u]{∂ₙv}", [(key, values.T) for key, values in consistency], sign=-1, half=2),
        term("{∂ₙu}[v]", consistency, sign=-1, half=2),
        term("the term with β", penalty("beta", u.flux_jump, flux_jump_around), **slips),
        term("the term with α", penalty("alpha", u.jump, jump_around), **slips),
    ]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    fields = fields_of(case, mesh_of(case))
    return form_values(answer(fields[0].space, np.array(case["p"]), penalties_of(case)), fields)


exercise = Exercise(
    "interior_terms",
    title="The form on interior edges",
    lecture=3,
    points=4,
    statement=statement(
        r"""
        Write `interior_terms(space, p, penalties)`. For the trial and test functions $u$, $v$ of
        the complex dG space `space`, it returns

        $$\sum_{e \text{ interior}} \int_e -[u]\{\partial_n v\} - \{\partial_n u\}[v]
        + i\beta\,[\partial_n u][\partial_n v] + i\alpha\,[u][v] \; ds,
        \qquad \alpha = \frac{a p^2}{h}, \quad \beta = \frac{b h}{p},$$

        as an NGSolve sum of integrals, `(...) * dx(skeleton=True)`, or as a `BilinearForm`.
        Nothing is conjugated, since the basis is real.
        """,
        JUMPS,
        WEIGHTS,
    ),
    template='''
    from ngsolve import dx, grad, specialcf

    import helmdg_ngs as hd


    def interior_terms(space, p, penalties):
        """The dG form's integrals over the interior edges."""
        u, v = space.TnT()
        sizes = hd.mesh_functions(space.mesh, p)
        raise NotImplementedError
    ''',
    hints=[
        "Your `jumps_and_means` serves for v as well as for u.",
        "`dx(skeleton=True)` visits each interior edge once, and no boundary edge.",
        "Name α and β first, from `sizes.h_e` and `sizes.p_e`. Then copy the formula term by term.",
    ],
    cases=lambda rng: [random_setting(rng, highest=3, fields=3) for _ in range(2)],
    expect=expect,
    probe=probe,
    judge=judge_terms,
    mistakes=TERM_MISTAKES,
    forbidden=["helmdg_ngs.dg.form", "helmdg_ngs.dg.solving"],
)
