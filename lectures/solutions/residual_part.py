import numpy as np
from ngsolve import Conj, Integrate, Trace

import helmdg_ngs as hd


def residual_part(u, p, k, f):
    """For each triangle, the weighted norm of the residual inside it."""
    sizes = hd.mesh_functions(u.space.mesh, p)
    residual = Trace(u.Operator("hesse")) + k**2 * u + f
    density = (sizes.h_K / sizes.p_K) ** 2 * residual * Conj(residual)
    squares = Integrate(density, u.space.mesh, order=2 * max(p) + 4, element_wise=True)
    return np.sqrt(np.array(squares).real)
