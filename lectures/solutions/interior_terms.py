from ngsolve import dx, grad, specialcf

import helmdg_ngs as hd


def interior_terms(space, p, penalties):
    """The dG form's integrals over the interior edges."""
    u, v = space.TnT()
    sizes = hd.mesh_functions(space.mesh, p)
    h, p_e, n = sizes.h_e, sizes.p_e, specialcf.normal(2)
    alpha = penalties.a * p_e**2 / h
    beta = penalties.b * h / p_e

    def jump(w):
        return w - w.Other()

    def jump_dn(w):
        return (grad(w) - grad(w.Other())) * n

    def mean_dn(w):
        return 0.5 * (grad(w) + grad(w.Other())) * n

    consistency = -jump(u) * mean_dn(v) - mean_dn(u) * jump(v)
    penalty = beta * jump_dn(u) * jump_dn(v) + alpha * jump(u) * jump(v)
    return (consistency + 1j * penalty) * dx(skeleton=True)
