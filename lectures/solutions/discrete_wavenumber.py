import numpy as np


def discrete_wavenumber(k, h):
    """The wavenumber with which linear elements of length h carry a wave of wavenumber k."""
    # (-1, 2, -1) / h - k² h (1, 4, 1) / 6, applied to the wave, must vanish.
    cosine = (1 - (k * h) ** 2 / 3) / (1 + (k * h) ** 2 / 6)
    return np.arccos(cosine) / h
