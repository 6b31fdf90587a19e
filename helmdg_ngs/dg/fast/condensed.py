"""High degrees: eliminate each triangle's own unknowns, and factorise a system on the edges.

With λ = Gx, the system (D − GᵀG)x = b becomes (I − G D⁻¹ Gᵀ)λ = G D⁻¹ b and x = D⁻¹(b + Gᵀλ).
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import ngsolve as ng
import numpy as np

from helmdg_ngs._runtime import computing, parallel, threads_for
from helmdg_ngs.dg.discretisation import Discretisation
from helmdg_ngs.dg.fast.sparse import LowerTriangle, empty_form
from helmdg_ngs.dg.fast.traces import Batch, Traces
from helmdg_ngs.dg.form import add_boundary_terms, add_triangle_terms
from helmdg_ngs.dg.linear import GOOD, SolveError, checked_solution, factorised
from helmdg_ngs.meshes.functions import dimension


@dataclass(frozen=True)
class _Blocks:
    """The matrices of a batch of triangles, with the numbers of their unknowns x and λ."""

    dofs: np.ndarray
    edge_dofs: np.ndarray
    D: np.ndarray
    D_inverse: np.ndarray
    G: np.ndarray


def solve_condensed(d: Discretisation, load: np.ndarray) -> np.ndarray:
    traces = Traces(d)
    with parallel(d.ndof):
        edge_form, edge_dofs = _edge_system(d.mesh, traces.rows)
    blocks = _condense(d, traces, edge_dofs, LowerTriangle(edge_form.mat))

    def to_edges(x: np.ndarray) -> np.ndarray:
        values = np.zeros(edge_form.mat.height + 1, dtype=complex)  # padding lands in the last
        for block in blocks:
            np.add.at(values, block.edge_dofs.ravel(), _times(block.G, x[block.dofs]).ravel())
        return values[:-1]

    def from_edges(values: np.ndarray) -> np.ndarray:
        x = np.empty_like(load)
        for block in blocks:
            x[block.dofs] = _times(block.G.mT, values[block.edge_dofs])
        return x

    def local(x: np.ndarray, *, invert: bool) -> np.ndarray:
        y = np.empty_like(load)
        for block in blocks:
            y[block.dofs] = _times(block.D_inverse if invert else block.D, x[block.dofs])
        return y

    def matrix(x: np.ndarray) -> np.ndarray:
        return local(x, invert=False) - from_edges(to_edges(x))

    def inverse(b: np.ndarray) -> np.ndarray:
        return local(b + from_edges(edge_inverse(to_edges(local(b, invert=True)))), invert=True)

    with parallel(d.ndof):
        edge_inverse = factorised(edge_form.mat, "sparsecholesky")
        return checked_solution(matrix, inverse, load, GOOD)


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]


def _edge_system(mesh: ng.Mesh, rows: np.ndarray) -> tuple[ng.BilinearForm, np.ndarray]:
    """An empty matrix with rows[e] unknowns on edge e, and their numbers, padded with −1."""
    active = np.arange(rows.max()) < rows[:, None]
    facets = ng.FacetFESpace(mesh, order=int(rows.max()) - 1, complex=True)  # numbered edge by edge
    form = empty_form(ng.Compress(facets, ng.BitArray(active.ravel())), lower=True).Assemble()
    return form, np.where(active, np.cumsum(active).reshape(active.shape) - 1, -1)


def _condense(
    d: Discretisation, traces: Traces, edge_dofs: np.ndarray, lower: LowerTriangle
) -> list[_Blocks]:
    with parallel(d.ndof):
        # Without couplings, the entries of a matrix are its blocks, one after the other.
        inside = ng.BilinearForm(d.space(complex=False, dgjumps=False), symmetric=True)
        add_triangle_terms(inside, d)
        rim = empty_form(d.space(dgjumps=False), lower=False)
        add_boundary_terms(rim, d)
        entries = rim.Assemble().mat.AsVector().FV().NumPy()
        entries += inside.Assemble().mat.AsVector().FV().NumPy()
    ends = np.cumsum(dimension(d.degrees) ** 2)

    def eliminate(
        job: tuple[Batch, tuple[np.ndarray, np.ndarray] | None],
    ) -> tuple[_Blocks, np.ndarray]:
        batch, known = job
        D, G = known or traces.of(batch)
        count, _, rows, size = G.shape
        D += entries[ends[batch.triangles, None] + np.arange(-size * size, 0)].reshape(D.shape)
        G = G.reshape(count, -1, size)
        try:
            D_inverse = np.linalg.inv(D)
        except np.linalg.LinAlgError:
            raise SolveError("a triangle's own block is singular") from None
        numbers = edge_dofs[batch.edges, :rows].reshape(count, -1)
        schur = np.eye(3 * rows) / 2 - G @ D_inverse @ G.mT  # each side brings half of I
        return _Blocks(batch.dofs, numbers, D, D_inverse, G), schur

    blocks = []
    with computing(), ThreadPoolExecutor(threads_for(d.ndof)) as pool:
        jobs = [(b, traces.of(b) if d.curved[b.triangles[0]] else None) for b in traces.batches()]
        for block, schur in pool.map(eliminate, jobs):
            count, width = block.edge_dofs.shape
            lower.add(
                block.edge_dofs.reshape(3 * count, -1),
                block.edge_dofs.repeat(3, axis=0),
                schur.reshape(3 * count, -1, width),
            )
            blocks.append(block)
    return blocks
