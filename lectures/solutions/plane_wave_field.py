import numpy as np
from ngsolve import exp, x, y


def plane_wave_field(k, angle):
    """The plane wave of wavenumber k that travels in the direction (cos angle, sin angle)."""
    return exp(-1j * k * (np.cos(angle) * x + np.sin(angle) * y))
