import numpy as np


def choose_h_or_p(norms, marked, max_degree):
    """Split the marked triangles into those to bisect and those whose degree rises."""
    smooth = np.zeros(len(norms), dtype=bool)
    for K, a in enumerate(norms):
        p = len(a) - 1
        sigma = -np.polyfit(np.arange(1, p + 1), np.log(a[1:]), 1)[0]
        smooth[K] = sigma > 1 and p < max_degree
    return marked & ~smooth, marked & smooth
