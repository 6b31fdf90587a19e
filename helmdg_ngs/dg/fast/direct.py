"""Low degrees: assemble the dG matrix itself, the interior edges in batches."""

import ngsolve as ng
import numpy as np

from helmdg_ngs._runtime import computing, parallel
from helmdg_ngs.dg.discretisation import Discretisation
from helmdg_ngs.dg.fast.sparse import LowerTriangle, empty_form
from helmdg_ngs.dg.fast.traces import Traces
from helmdg_ngs.dg.form import add_boundary_terms, add_triangle_terms
from helmdg_ngs.dg.linear import solve_by_cholesky
from helmdg_ngs.meshes.functions import dimension


def solve_directly(d: Discretisation, load: np.ndarray) -> np.ndarray:
    with parallel(d.ndof):
        form = empty_form(d.space(), lower=True)
        add_triangle_terms(form, d)
        add_boundary_terms(form, d)
        form.Assemble()
    with computing():
        _add_interior_edges(form.mat, d)
    with parallel(d.ndof):
        return solve_by_cholesky(form.mat, load)


def _add_interior_edges(matrix: ng.BaseMatrix, d: Discretisation) -> None:
    lower, traces = LowerTriangle(matrix), Traces(d)
    # G and its columns on both sides of each edge, to be paired once all batches are in.
    shape = (2, len(d.cells.edges), max(traces.rows.max(), 1), dimension(d.degrees).max())
    G_sides, dofs = np.zeros(shape, dtype=complex), np.full((*shape[:2], shape[3]), -1)
    for batch in traces.batches():
        D, G = traces.of(batch)
        count, _, rows, size = G.shape
        stacked = G.reshape(count, -1, size)
        lower.add(batch.dofs, batch.dofs, D - stacked.mT @ stacked)
        minus = (d.cells.edge_triangles[batch.edges, 0] != batch.triangles[:, None]).astype(int)
        G_sides[minus, batch.edges, :rows, :size] = G
        dofs[minus, batch.edges, :size] = batch.dofs[:, None]
    inner = ~d.cells.outer
    if inner.any():  # side − has the higher number, so its rows lie in the lower triangle
        lower.add(dofs[1, inner], dofs[0, inner], -(G_sides[1, inner].mT @ G_sides[0, inner]))
