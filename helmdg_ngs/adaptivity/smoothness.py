"""How smooth is the solution on a triangle? Its orthogonal coefficients tell."""

from functools import cache

import ngsolve as ng
import numpy as np

from helmdg_ngs.dg.solution import Solution
from helmdg_ngs.meshes.functions import dimension

_FITTED = 4  # the highest degrees say most about those not computed yet


@cache
def _squared_norms(degree: int) -> np.ndarray:
    """Row j holds the squared L² norms of the shape functions of degree j, and 0 for the others."""
    element, rule = ng.fem.L2FE(ng.TRIG, degree), ng.IntegrationRule(ng.TRIG, 2 * degree)
    shapes = np.array([element.CalcShape(x, y).NumPy().copy() for x, y in rule.points])
    degrees = np.concatenate([np.arange(first, degree + 1) for first in range(degree + 1)])
    return (np.arange(degree + 1)[:, None] == degrees) * (np.array(rule.weights) @ shapes**2)


def decay_rates(solution: Solution) -> np.ndarray:
    """σ of the fit e^(−σj) to the norm of the part of degree j ≥ 1; infinite where p = 1."""
    coefficients = solution.u.vec.FV().NumPy()
    ends = np.cumsum(dimension(solution.degrees))
    rates = np.full(solution.mesh.ne, np.inf)
    for degree in np.unique(solution.degrees[solution.degrees > 1]).tolist():
        chosen, norms = solution.degrees == degree, _squared_norms(degree)
        squares = np.abs(coefficients[ends[chosen] + np.arange(-norms.shape[1], 0)[:, None]]) ** 2
        j = np.arange(1, degree + 1)[-_FITTED:]
        rates[chosen] = -np.polyfit(j, np.log(norms[j] @ squares + 1e-300) / 2, 1)[0]
    return rates
