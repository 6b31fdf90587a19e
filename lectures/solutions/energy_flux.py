from ngsolve import L2, Conj, LinearForm, ds, grad, specialcf


def energy_flux(u, k, boundary):
    """The power that leaves through the boundary part of this name."""
    density = -(Conj(u) * (grad(u) * specialcf.normal(2))).imag / k
    one = L2(u.space.mesh, order=0).TestFunction()
    along = ds(boundary, skeleton=True, bonus_intorder=2 * u.space.globalorder)
    return sum(LinearForm(density * one * along).Assemble().vec)
