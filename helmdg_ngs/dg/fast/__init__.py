"""The tuned path behind `method="auto"`. It solves the very system that `dg/form.py` defines.

With q the outward normal derivative and w = u + iq/(2α), an interior edge contributes

    2iα(w₊² + w₋²) + 2iβ(q₊² + q₋²) − iα(w₊ + w₋)² − i(β − 1/(4α))(q₊ − q₋)²

to the quadratic form. So the matrix is D − GᵀG, where D has one block for each triangle and G
evaluates the last two brackets at Gauss points. Nothing is divided by β − 1/(4α), so
a·b·p = 1/4 is no special case, and on curved triangles the points are those of the skeleton form.
"""

import numpy as np

from helmdg_ngs.dg.discretisation import Discretisation
from helmdg_ngs.dg.fast.condensed import solve_condensed
from helmdg_ngs.dg.fast.direct import solve_directly
from helmdg_ngs.meshes.functions import dimension


def solve(d: Discretisation, load: np.ndarray) -> np.ndarray:
    """The solution's coefficients. Raises SolveError if the residual is not small."""
    degree = np.average(d.degrees, weights=dimension(d.degrees))
    # Measured: condensing pays from degree 3, and at degree 2 once its batches are long.
    if degree >= (1.5 if d.ndof > 30_000 else 2.5) and not d.cells.outer.all():
        return solve_condensed(d, load)
    return solve_directly(d, load)
