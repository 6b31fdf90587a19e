"""Eliminating each triangle's own unknowns, and factorising the system that is left on the edges.

With λ = Gx, the system (D − GᵀG)x = b becomes [[D, −Gᵀ], [−G, I]] (x, λ) = (b, 0).
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import call
from typing import Any

import numpy as np

from helmdg_ngs._runtime import computing, parallel, threads_for
from helmdg_ngs.dg.discretisation import Discretisation
from helmdg_ngs.dg.fast.dissection import dissect
from helmdg_ngs.dg.fast.fronts import Elements, Elimination, factorise, substitute, times
from helmdg_ngs.dg.fast.sparse import empty_form
from helmdg_ngs.dg.fast.traces import Batch, Traces
from helmdg_ngs.dg.form import add_boundary_terms, add_triangle_terms
from helmdg_ngs.dg.linear import GOOD, checked_solution
from helmdg_ngs.meshes.functions import dimension


def solve_condensed(d: Discretisation, load: np.ndarray) -> np.ndarray:
    traces, threads = Traces(d), threads_for(d.ndof)
    own_terms = _own_terms(d)
    ends = np.cumsum(dimension(d.degrees) ** 2)
    # λ is numbered after x, edge by edge. Padding has the number −1, and lands in a spare entry.
    present = np.arange(traces.rows.max()) < traces.rows[:, None]
    numbers = np.where(present, d.ndof - 1 + np.cumsum(present).reshape(present.shape), -1)
    extra = np.zeros(traces.rows.sum() + 1)

    def eliminate(batch: Batch) -> tuple[Elimination, Elements, tuple[np.ndarray, np.ndarray]]:
        D, G = traces.of(batch)
        count, _, rows, size = G.shape
        D += own_terms[ends[batch.triangles, None] + np.arange(-size * size, 0)].reshape(D.shape)
        G, outer = G.reshape(count, -1, size), numbers[batch.edges, :rows].reshape(count, -1)
        left = np.empty((count, 3 * rows, 3 * rows), dtype=complex)
        elimination = Elimination(batch.dofs, outer, D, -G.mT, left)
        left.reshape(count, -1)[:, :: 3 * rows + 1] += 0.5  # each side of an edge brings half of I
        return elimination, Elements(batch.triangles, outer, left), (D, G)

    def run(jobs: Sequence[Callable[[], Any]]) -> list[Any]:
        if len(jobs) >= threads > 1:
            return list(pool.map(call, jobs))
        with computing(threads):  # too few jobs to share out, so BLAS shares out each one
            return [job() for job in jobs]

    def matrix(x: np.ndarray) -> np.ndarray:
        y = np.append(np.zeros_like(x), extra)
        for step, (_, G) in zip(local, blocks, strict=True):
            np.add.at(y, step.outer.ravel(), times(G, x[step.inner]).ravel())
        for step, (D, G) in zip(local, blocks, strict=True):
            y[step.inner] = times(D, x[step.inner]) - times(G.mT, y[step.outer])
        return y[: d.ndof]

    def inverse(b: np.ndarray) -> np.ndarray:
        values = np.append(b, extra)
        substitute(eliminations, values)
        return values[: d.ndof]

    with computing(), ThreadPoolExecutor(threads) as pool:
        jobs = [partial(eliminate, batch) for batch in traces.batches()]
        levels, *results = run([partial(dissect, d.cells, traces.rows), *jobs])
        local, elements, blocks = zip(*results, strict=True)
        eliminations = [*local, *factorise(levels, elements, run)]
        return checked_solution(matrix, inverse, load, GOOD)


def _own_terms(d: Discretisation) -> np.ndarray:
    """The triangle and boundary terms. With no couplings, a matrix is stored block by block."""
    with parallel(d.ndof):
        inside = empty_form(d.space(complex=False, dgjumps=False), lower=False)
        add_triangle_terms(inside, d)
        rim = empty_form(d.space(dgjumps=False), lower=False)
        add_boundary_terms(rim, d)
        entries = [form.Assemble().mat.AsVector().FV().NumPy() for form in (inside, rim)]
        return entries[0] + entries[1]
