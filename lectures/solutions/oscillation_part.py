import numpy as np
from ngsolve import L2, FacetFESpace, GridFunction, Integrate, LinearForm, Norm, ds

import helmdg_ngs as hd


def oscillation_part(mesh, p, f, g):
    """For each triangle, what polynomials of degree p miss of the data."""
    sizes = hd.mesh_functions(mesh, p)
    order = 2 * p + 8

    f_p = GridFunction(L2(mesh, order=p, complex=True))
    f_p.Set(f, bonus_intorder=order)
    density = (sizes.h_K / p) ** 2 * Norm(f - f_p) ** 2
    inside = Integrate(density, mesh, order=order, element_wise=True)

    g_p = GridFunction(FacetFESpace(mesh, order=p, complex=True))
    g_p.Set(g, definedon=mesh.Boundaries(".*"), bonus_intorder=order)
    one = L2(mesh, order=0).TestFunction()
    along = ds(skeleton=True, bonus_intorder=order)
    boundary = LinearForm(sizes.h_e * Norm(g - g_p) ** 2 * one * along).Assemble()
    return np.sqrt(np.array(inside) + boundary.vec.FV().NumPy())
