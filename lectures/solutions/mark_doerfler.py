import numpy as np


def mark_doerfler(indicators, theta):
    """A smallest set of triangles that holds the share theta of the squared estimate."""
    largest_first = np.argsort(indicators)[::-1]
    sums = np.cumsum(indicators[largest_first] ** 2)
    count = np.searchsorted(sums, theta * sums[-1]) + 1
    marked = np.zeros(len(indicators), dtype=bool)
    marked[largest_first[:count]] = True
    return marked
