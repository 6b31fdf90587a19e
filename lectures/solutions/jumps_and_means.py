from ngsolve import grad


def jumps_and_means(u, n):
    """The jump of u, the jump of its normal derivative, and the mean of that derivative."""
    here, there = grad(u) * n, grad(u.Other()) * n
    return u - u.Other(), here - there, 0.5 * (here + there)
