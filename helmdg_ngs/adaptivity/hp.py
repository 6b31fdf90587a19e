"""Choosing between bisecting a marked triangle and raising its degree, from the solution alone."""

import ngsolve as ng
import numpy as np

from helmdg_ngs.adaptivity.smoothness import decay_rates
from helmdg_ngs.dg.solution import Solution
from helmdg_ngs.meshes.bisection import bisect
from helmdg_ngs.meshes.topology import topology

_SMOOTH_DECAY = 1.0
_HIGHEST_DEGREE = 12
# The coefficients of a wave decay only once it is resolved, so a coarse triangle looks singular.
# Bisecting it at a low degree would leave far too many triangles: raise p a little first.
_COARSE, _WAVE_DEGREE = 0.5, 5


def refine_hp(solution: Solution, marked: np.ndarray) -> tuple[ng.Mesh, np.ndarray]:
    """The next mesh and its degrees."""
    mesh, degrees = solution.mesh, solution.degrees
    smooth = decay_rates(solution) > _SMOOTH_DECAY
    coarse = (solution.local_resolution > _COARSE) & (degrees < _WAVE_DEGREE)
    raised = marked & (smooth | coarse) & (degrees < _HIGHEST_DEGREE)
    degrees = degrees + raised
    if (split := marked & ~raised).any():
        mesh, parents = bisect(mesh, split)
        degrees = degrees[parents]
    return mesh, _comparable(mesh, degrees)


def _comparable(mesh: ng.Mesh, degrees: np.ndarray) -> np.ndarray:
    """Raise degrees until neighbours differ by at most 1."""
    cells = topology(mesh)
    while True:
        nearby = cells.on_both_sides(degrees).max(axis=0)[cells.triangle_edges].max(axis=1)
        if (degrees >= nearby - 1).all():
            return degrees
        degrees = np.maximum(degrees, nearby - 1)
