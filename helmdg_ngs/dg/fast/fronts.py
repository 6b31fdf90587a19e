"""A multifrontal factorisation for complex symmetric systems with unknowns on the edges.

Going up a nested dissection, two clusters are joined and the unknowns between them eliminated.
Joins of the same shape run as one batch of dense operations, with pivoting inside each.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from helmdg_ngs.dg.fast.dissection import Level
from helmdg_ngs.dg.linear import SolveError

BATCH_ENTRIES = 150_000  # keeps a batch's arrays in the cache
Job = Callable[[], "Elimination"]


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


class Elimination:
    """Removes the `inner` unknowns from a batch of systems [[A, B], [Bᵀ, C]].

    It writes −BᵀA⁻¹B into `update`; the caller adds C.
    """

    def __init__(
        self, inner: np.ndarray, outer: np.ndarray, A: np.ndarray, B: np.ndarray, update: np.ndarray
    ) -> None:
        self.inner, self.outer = inner, outer
        try:
            self.inverse = np.linalg.inv(A)
        except np.linalg.LinAlgError:
            raise SolveError("a block of the system is singular") from None
        self.extension = -self.inverse @ B
        np.matmul(B.mT, self.extension, out=update)


def substitute(eliminations: list[Elimination], values: np.ndarray) -> None:
    """Turn a right side into the solution, in place."""
    for step in eliminations:
        passed_on = values[step.inner][:, None] @ step.extension
        np.add.at(values, step.outer.ravel(), passed_on.ravel())
    for step in reversed(eliminations):
        own = times(step.inverse, values[step.inner])
        values[step.inner] = own + times(step.extension, values[step.outer])


@dataclass(frozen=True)
class Elements:
    """Matrices of a batch of triangles, on unknowns that two triangles share; −1 is padding."""

    triangles: np.ndarray
    unknowns: np.ndarray
    matrices: np.ndarray


class _Clusters:
    """The matrices of one level in one buffer, and a list of all their rows."""

    def __init__(self, buffer: np.ndarray) -> None:
        self.buffer, self.used = buffer, 0
        self.rows: list[np.ndarray] = []

    def reserve(self, clusters: np.ndarray, unknowns: np.ndarray) -> slice:
        count, width = unknowns.shape
        owner, column = np.nonzero(unknowns >= 0)
        start = self.used + (owner * width + column) * width
        self.rows.append(np.array([clusters[owner], unknowns[owner, column], start, column]))
        self.used += count * width * width
        return slice(self.used - count * width * width, self.used)

    def allocate(self) -> None:
        if len(self.buffer) < self.used:  # fresh memory is slow, so it is reused where it fits
            self.buffer = np.empty(self.used * 5 // 4, dtype=complex)


def factorise(
    levels: list[Level],
    elements: Sequence[Elements],
    run: Callable[[list[Job]], Iterable[Elimination]],
) -> list[Elimination]:
    """The eliminations in their order. `run` does a list of independent jobs."""
    eliminations: list[Elimination] = []
    triangle_count = sum(len(batch.triangles) for batch in elements)
    spare, below = np.empty(0, dtype=complex), _Clusters(np.empty(0, dtype=complex))
    root = Level(np.array([0]), np.array([], dtype=int), np.array([], dtype=int))
    joined = np.array([], dtype=int)
    for level in reversed([root, *levels]):
        here = _Clusters(spare)
        jobs = list(_joins(below, joined, here))
        cluster = np.full(triangle_count, -1)
        cluster[level.triangles] = level.clusters
        leaves = []
        for batch in elements:
            if (chosen := cluster[batch.triangles] >= 0).any():
                place = here.reserve(cluster[batch.triangles[chosen]], batch.unknowns[chosen])
                leaves.append((place, batch, chosen))
        here.allocate()
        for place, batch, chosen in leaves:
            here.buffer[place] = batch.matrices[chosen].ravel()
        eliminations += run(jobs)
        spare, below, joined = below.buffer, here, level.parents
    return eliminations


def _joins(below: _Clusters, parents: np.ndarray, here: _Clusters) -> Iterator[Job]:
    if not len(parents):
        return
    cluster, unknown, start, column = np.concatenate(below.rows, axis=1)
    # An unknown that both halves have is eliminated. Those come first, in the same order in both.
    size = unknown.max(initial=0) + 1
    by_pair = np.argsort(cluster // 2 * size + unknown, kind="stable")
    twice = np.diff(unknown[by_pair]) == 0
    twice &= np.diff(cluster[by_pair] // 2) == 0
    kept = ~(np.append(twice, False) | np.append(False, twice))[: len(by_pair)]
    order = by_pair[np.argsort(2 * cluster[by_pair] + kept, kind="stable")]
    unknown, start, column = unknown[order], start[order], column[order]

    widths = np.bincount(cluster, minlength=2 * len(parents)).reshape(-1, 2)
    first_rows = np.cumsum(widths).reshape(-1, 2) - widths
    shared = np.bincount(cluster[by_pair[1:][twice]] // 2, minlength=len(parents))

    def join(rows: list[np.ndarray], n: int, outer: np.ndarray, place: slice) -> Elimination:
        left, right = (below.buffer.take(start[r][:, :, None] + column[r][:, None]) for r in rows)
        A = left[:, :n, :n] + right[:, :n, :n]
        B = np.concatenate([left[:, :n, n:], right[:, :n, n:]], axis=2)
        result = here.buffer[place].reshape(*outer.shape, outer.shape[1])
        elimination = Elimination(unknown[rows[0][:, :n]], outer, A, B, result)
        middle = left.shape[1] - n
        result[:, :middle, :middle] += left[:, n:, n:]
        result[:, middle:, middle:] += right[:, n:, n:]
        return elimination

    shapes = np.column_stack([widths, shared])
    by_shape = np.lexsort(shapes.T)[::-1]
    changes = np.flatnonzero(np.diff(shapes[by_shape], axis=0).any(axis=1)) + 1
    for alike in np.split(by_shape, changes):
        *width, n = shapes[alike[0]].tolist()
        step = 1 + BATCH_ENTRIES // (1 + sum(width)) ** 2
        for pairs in (alike[i : i + step] for i in range(0, len(alike), step)):
            rows = [first_rows[pairs, half, None] + np.arange(width[half]) for half in (0, 1)]
            outer = unknown[np.concatenate([r[:, n:] for r in rows], axis=1)]
            yield partial(join, rows, n, outer, here.reserve(parents[pairs], outer))
