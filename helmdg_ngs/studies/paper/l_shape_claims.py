"""What the paper says of example 3."""

from functools import partial

import numpy as np

from helmdg_ngs.examples import l_shape
from helmdg_ngs.studies.paper.claims import Claim, Measured, caption, optimal_rate
from helmdg_ngs.studies.paper.measures import Results, density, onset, slope, snapshot
from helmdg_ngs.studies.paper.plan import L_SHAPE_CASES, L_SHAPE_MESHES


def _singular(_: Results) -> Measured:
    problem = l_shape(10)
    assert problem.exact is not None
    near, nearer = (abs(problem.exact(problem.mesh(-r, r / 2))) for r in (1e-4, 1e-6))
    power = np.log(near / nearer) / np.log(100)
    return f"the example's solution grows like r^{power:.3f}", power < 1


def _corner(results: Results) -> Measured:
    mesh = snapshot(results[L_SHAPE_MESHES], 3677)
    smallest = mesh.areas[np.abs(mesh.corners).min(axis=1) < 1e-12].min()
    factor = np.sqrt(np.median(mesh.areas) / smallest)
    text = f"triangles at the corner are {factor:.0f} times narrower than the median"
    return text, factor > 4 and smallest < 1.01 * mesh.areas.min()


def _rings(results: Results) -> Measured:
    mesh = snapshot(results[L_SHAPE_MESHES], 3677)
    r = np.abs(mesh.centres)
    away, crest = r > np.pi / 10, np.abs(np.sin(10 * r)) > np.sqrt(0.5)
    ratio = density(mesh, away & crest) / density(mesh, away & ~crest)
    return f"triangles are {ratio:.2f} times as dense on the crests as between them", ratio > 1.2


def _suboptimal(k: int, p: int, results: Results) -> Measured:
    ours = slope(results[3, k, p, "uniform"], "error")
    return f"the error has slope {ours:.2f}", ours > 0.85 * -p / 2


def _delay(results: Results) -> Measured:
    records = [results[3, k, p, "h"] for k, p in L_SHAPE_CASES]
    steps = [int(np.searchsorted(record["ndof"], onset(record))) for record in records]
    listed = ", ".join(map(str, steps))
    return f"the relative error is below ½ from refinement {listed} in (a) to (d)", min(steps) > 0


def _less_pollution(results: Results) -> Measured:
    low, high = (onset(results[3, 10, p, "h"]) for p in (2, 4))
    return f"for k = 10, from {low:,.0f} unknowns with p = 2 and {high:,.0f} with p = 4", high < low


CLAIMS = [
    Claim(5, "The derivative of J_½ is unbounded at 0.", "the exponent is below 1", _singular),
    *caption(6, L_SHAPE_MESHES, steps=52, triangles=677, edge=0.00024),
    *caption(6, L_SHAPE_MESHES, steps=66, triangles=3677, edge=0.000022),
    Claim(
        6,
        "The mesh reflects the singularity.",
        "the smallest triangle touches the corner, and is over 4 times narrower",
        _corner,
    ),
    Claim(6, "The mesh reflects the oscillation.", "over 1.2 times as dense", _rings),
    *(optimal_rate(7, f"k = {k}, p = {p}", (3, k, p, "h"), "error") for k, p in L_SHAPE_CASES),
    *(
        Claim(
            7,
            f"Uniform refinement is suboptimal (k = {k}, p = {p}).",
            f"under 85% of the slope {-p / 2:g}; theory gives -0.25",
            partial(_suboptimal, k, p),
        )
        for k, p in L_SHAPE_CASES
    ),
    Claim(7, "Some refinements pass before the error falls.", "at least one in each", _delay),
    Claim(
        7,
        "A higher degree has much less pollution.",
        "the relative error stays below ½ from fewer unknowns on",
        _less_pollution,
    ),
]
