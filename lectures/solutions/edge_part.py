import numpy as np
from ngsolve import L2, Integrate, LinearForm, Norm, ds, dx, grad, specialcf

import helmdg_ngs as hd


def edge_part(u, p, k, g, penalties):
    """For each triangle, the jumps of the normal derivative and the Robin residual."""
    sizes = hd.mesh_functions(u.space.mesh, p)
    mesh, n, order = u.space.mesh, specialcf.normal(2), 2 * max(p) + 4
    beta = penalties.b * sizes.h_e / sizes.p_e

    jump = (grad(u) - grad(u).Other()) * n
    around = dx(element_boundary=True, bonus_intorder=order)
    interior = Integrate(0.5 * beta * Norm(jump) ** 2 * around, mesh, element_wise=True)

    robin = g - grad(u) * n - 1j * k * u
    one = L2(mesh, order=0).TestFunction()
    along = ds(skeleton=True, bonus_intorder=order)
    boundary = LinearForm(sizes.h_e * Norm(robin) ** 2 * one * along).Assemble()
    return np.sqrt(np.array(interior) + boundary.vec.FV().NumPy())
