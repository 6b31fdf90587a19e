"""Lecture 7: the linear algebra behind σ*."""

from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Exercise, Mistake
from ..matching import match_pairs
from ._grid import complex_normal


def cases(rng: np.random.Generator) -> list[Case]:
    def gram(size: int) -> np.ndarray:
        factor = rng.normal(size=(size, size))
        return factor @ factor.T + size * np.eye(size)

    return [
        {"T": complex_normal(rng, rows, columns), "A": gram(columns), "B": gram(rows)}
        for rows, columns in [(6, 6), (9, 4), (5, 8)]
    ]


def expect(case: Case) -> list[tuple[str, Any]]:
    T, A, B = (np.array(case[name]) for name in "TAB")
    from_A, to_B = np.linalg.inv(np.linalg.cholesky(A).T), np.linalg.cholesky(B).T
    values = np.linalg.svd(to_B @ T @ from_A, compute_uv=False)
    unconjugated = T.T @ B @ T
    eigenvalues = np.linalg.eigvals(np.linalg.solve(A, unconjugated))
    as_hermitian = np.tril(unconjugated, -1) + np.tril(unconjugated, -1).conj().T
    as_hermitian += np.diag(unconjugated.diagonal().real)  # what `eigh` reads of it
    squares = [abs(eigenvalues).max(), eigenvalues.real.max(), eigenvalues.max()]
    squares.append(np.linalg.eigvalsh(from_A.T @ as_hermitian @ from_A)[-1])
    return [
        (RIGHT, values[0]),
        ("squared", values[0] ** 2),
        ("smallest", values[-1]),
        ("frobenius", np.linalg.norm(values)),
        *(("euclidean", np.linalg.norm(matrix, 2)) for matrix in (T, to_B @ T, T @ from_A)),
        *(("conjugate", np.emath.sqrt(square)) for square in squares),
    ]


exercise = Exercise(
    "operator_norm",
    title="σ* as an operator norm",
    lecture=7,
    points=3,
    statement=r"""
    The adjoint approximation property $\sigma^*$ is the norm of a linear map $T$: from a source $w$
    to the part of its adjoint solution that the space cannot approximate. In bases, $T$ is a
    complex $m \times n$ matrix, and the two norms are $\|w\|_A^2 = \bar w^\top A w$ and
    $\|z\|_B^2 = \bar z^\top B z$, with real symmetric positive definite matrices $A$ ($n \times n$)
    and $B$ ($m \times m$).

    Write `operator_norm(T, A, B)`, which takes three small NumPy arrays and returns, to at least
    eight digits,

    $$\max_{w \in \mathbb C^n,\ w \ne 0} \frac{\|T w\|_B}{\|w\|_A}.$$
    """,
    template='''
    import numpy as np
    import scipy.linalg


    def operator_norm(T, A, B):
        """The norm of T, from the norm that A defines to the norm that B defines."""
        raise NotImplementedError
    ''',
    hints=[
        "Square the quotient and write out both norms. It is a Rayleigh quotient.",
        "`scipy.linalg.eigh(S, A)` solves Sw = λAw for a Hermitian S, smallest eigenvalue first.",
    ],
    cases=cases,
    expect=expect,
    judge=match_pairs,
    mistakes={
        "squared": Mistake("This is the square of the norm.", 0.5),
        "smallest": "This is the minimum of the quotient. Check the order of the eigenvalues.",
        "frobenius": "This is the Frobenius norm, which sums over all singular values.",
        "euclidean": "A, B or both were left out, so a Euclidean norm took their place.",
        "conjugate": Mistake("A conjugate is missing: `.T` transposes and does no more.", 0.5),
    },
)
