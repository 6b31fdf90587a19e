from ngsolve import ds, grad, specialcf

import helmdg_ngs as hd


def boundary_terms(space, p, k, penalties):
    """The dG form's integrals over the Robin boundary."""
    u, v = space.TnT()
    sizes = hd.mesh_functions(space.mesh, p)
    n = specialcf.normal(2)
    gamma = penalties.d * sizes.h_e / sizes.p_e
    delta = k * gamma
    dn_u, dn_v = grad(u) * n, grad(v) * n
    consistency = -delta * (u * dn_v + dn_u * v)
    absorption = gamma * dn_u * dn_v + k * (1 - delta) * u * v
    return (consistency + 1j * absorption) * ds(skeleton=True)
