import numpy as np


def mark_by_maximum(indicators, theta):
    """The triangles whose indicator is at least theta times the largest."""
    return indicators >= theta * np.max(indicators)
