import numpy as np


def observed_rate(ndofs, errors, last):
    """The least-squares slope of log(error) against log(ndof) over the last steps."""
    slope, _ = np.polyfit(np.log(ndofs[-last:]), np.log(errors[-last:]), 1)
    return slope
