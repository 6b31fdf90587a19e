import numpy as np


def elements_needed(k, tolerance):
    """The fewest linear elements on (0, 1) with kh <= 2 and a phase error within tolerance."""

    def phase_error(n):
        kh = k / n
        return abs(2 * n * np.arctan(kh / np.sqrt(4 - kh**2 / 3)) - k)

    n = int(np.ceil(k / 2))
    while phase_error(n) > tolerance:
        n += 1
    return n
