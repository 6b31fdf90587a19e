"""Lecture 3: the right-hand side, from consistency."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise
from ._fields import Fields, data_at, random_data, random_setting
from ._grid import Grid
from ._objects import data_of, fields_of, form_values, mesh_of, penalties_of
from ._slips import TERM_MISTAKES, weighted
from ._statements import WEIGHTS, statement
from ._terms import Term, judge_terms, term


def cases(rng: np.random.Generator) -> list[Case]:
    return [
        random_setting(rng, highest=3, fields=5) | {name: random_data(rng, 1) for name in "fg"}
        for _ in range(2)
    ]


def expect(case: Case) -> list[Term]:
    grid, k = Grid(case), case["k"]
    v = Fields(case, grid)
    f, g = data_at(case["f"], grid.triangle_points), data_at(case["g"], grid.edge_points)
    source = [
        (key, grid.over_triangles(values * v.values).sum(axis=-1))
        for key, values in [(RIGHT, f), ("conjugated", f.conj())]
    ]
    with_trace, with_flux = (grid.over_edges(g * w) * grid.boundary for w in (v.trace, v.flux))
    gamma_term = weighted(case, grid, "gamma", lambda gamma: 1j * with_flux @ gamma)
    delta_term = weighted(case, grid, "gamma", lambda gamma: -k * with_trace @ gamma)
    return [
        term("the term with f", source, sign=-1),
        term("the term with ∂ₙv", gamma_term, sign_of_i=-1, no_i=-1j),
        term("the term with gv", [(RIGHT, with_trace.sum(axis=-1))], sign=-1),
        term("the part of δ in the term with gv", delta_term, sign=-1, power_of_k=1 / k),
    ]


def probe(answer: Callable[..., Any], case: Case) -> Any:
    fields = fields_of(case, mesh_of(case))
    data = case["k"], data_of(case["f"]), data_of(case["g"])
    form = answer(fields[0].space, np.array(case["p"]), *data, penalties_of(case))
    return form_values(form, fields, linear=True)


exercise = Exercise(
    "load_terms",
    title="The load",
    lecture=3,
    points=3,
    statement=statement(
        r"""
        Write `load_terms(space, p, k, f, g, penalties)`. For the test function $v$ of the complex
        dG space `space`, a number $k$, and coefficient functions $f$ and $g$, it returns

        $$\int_\Omega f v \; dx + \int_{\partial\Omega} i\gamma\, g\,\partial_n v
        + (1 - \delta)\, g v \; ds, \qquad \gamma = d\,\frac{h}{p}, \quad \delta = k\gamma,$$

        as an NGSolve sum of integrals or as a `LinearForm`. The normal $n$ points outward, and
        nothing is conjugated. In the check $f$ and $g$ are linear, so the default rules suffice.
        """,
        WEIGHTS,
        r"""
        On paper: insert the exact solution into the form, integrate by parts, and see these terms
        appear.
        """,
    ),
    template='''
    from ngsolve import ds, dx, grad, specialcf

    import helmdg_ngs as hd


    def load_terms(space, p, k, f, g, penalties):
        """The right-hand side of the dG method."""
        v = space.TestFunction()
        sizes = hd.mesh_functions(space.mesh, p)
        raise NotImplementedError
    ''',
    hints=[
        "Integrals over different sets can be added: `(...) * dx + (...) * ds(skeleton=True)`.",
        "γ and δ are the same as in the boundary terms of the form.",
    ],
    cases=cases,
    expect=expect,
    probe=probe,
    judge=judge_terms,
    mistakes=TERM_MISTAKES,
    forbidden=["helmdg_ngs.dg.form", "helmdg_ngs.dg.solving"],
)
