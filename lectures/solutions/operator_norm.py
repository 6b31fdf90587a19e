import numpy as np
import scipy.linalg


def operator_norm(T, A, B):
    """The norm of T, from the norm that A defines to the norm that B defines."""
    eigenvalues = scipy.linalg.eigh(T.conj().T @ B @ T, A, eigvals_only=True)
    return np.sqrt(eigenvalues[-1])
