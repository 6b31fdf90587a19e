import numpy as np
from ngsolve import BilinearForm, ds, dx, grad, specialcf

import helmdg_ngs as hd


def dg_norm(e, p, k, penalties):
    """The dG norm of the grid function e."""
    sizes = hd.mesh_functions(e.space.mesh, p)
    h, p_e, n = sizes.h_e, sizes.p_e, specialcf.normal(2)
    alpha = penalties.a * p_e**2 / h
    beta = penalties.b * h / p_e
    gamma = penalties.d * h / p_e
    delta = k * gamma
    u, v = e.space.TnT()

    def jump(w):
        return w - w.Other()

    def dn(w):
        return grad(w) * n

    def jump_dn(w):
        return dn(w) - dn(w.Other())

    form = BilinearForm(e.space)
    form += (grad(u) * grad(v) + k**2 * u * v) * dx
    form += (beta * jump_dn(u) * jump_dn(v) + alpha * jump(u) * jump(v)) * dx(skeleton=True)
    form += (gamma * dn(u) * dn(v) + k * (1 - delta) * u * v) * ds(skeleton=True)
    image = (form.Assemble().mat * e.vec).Evaluate()
    return np.sqrt(np.vdot(e.vec.FV().NumPy(), image.FV().NumPy()).real)
