from ngsolve import ds, dx, grad, specialcf

import helmdg_ngs as hd


def load_terms(space, p, k, f, g, penalties):
    """The right-hand side of the dG method."""
    v = space.TestFunction()
    sizes = hd.mesh_functions(space.mesh, p)
    gamma = penalties.d * sizes.h_e / sizes.p_e
    delta = k * gamma
    dn_v = grad(v) * specialcf.normal(2)
    return f * v * dx + (1j * gamma * g * dn_v + (1 - delta) * g * v) * ds(skeleton=True)
