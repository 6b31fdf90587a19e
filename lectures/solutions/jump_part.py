import numpy as np
from ngsolve import Integrate, Norm, dx

import helmdg_ngs as hd


def jump_part(u, p, penalties):
    """For each triangle, its share of the jumps of u."""
    sizes = hd.mesh_functions(u.space.mesh, p)
    alpha = penalties.a * sizes.p_e**2 / sizes.h_e
    density = 0.5 * alpha * Norm(u - u.Other()) ** 2
    around = dx(element_boundary=True, bonus_intorder=2 * max(p))
    return np.sqrt(np.array(Integrate(density * around, u.space.mesh, element_wise=True)))
