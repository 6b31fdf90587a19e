import numpy as np


def reflect_and_transmit(k1, k2, angle):
    """The amplitudes R and T of the reflected and the transmitted wave."""
    kappa1 = k1 * np.cos(angle)
    square = k2**2 - (k1 * np.sin(angle)) ** 2
    # Of the two imaginary roots, this one makes exp(-i kappa2 x) decay.
    kappa2 = np.sqrt(square) if square >= 0 else -1j * np.sqrt(-square)
    R = (kappa1 - kappa2) / (kappa1 + kappa2)
    return R, 1 + R
