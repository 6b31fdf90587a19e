from ngsolve import specialcf, x, y


def data_from_exact(u, k):
    """The source f and the Robin data g that belong to the solution u."""
    n = specialcf.normal(2)
    f = -u.Diff(x).Diff(x) - u.Diff(y).Diff(y) - k**2 * u
    g = u.Diff(x) * n[0] + u.Diff(y) * n[1] + 1j * k * u
    return f, g
