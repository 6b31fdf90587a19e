"""The edge terms of many triangles at once, from shape functions tabulated on one."""

from dataclasses import dataclass
from functools import lru_cache
from threading import Lock

import ngsolve as ng
import numpy as np

from helmdg_ngs.dg.discretisation import Discretisation
from helmdg_ngs.dg.fast.fronts import BATCH_ENTRIES
from helmdg_ngs.dg.quadrature import curved_bonus
from helmdg_ngs.dg.rules import gauss
from helmdg_ngs.meshes.functions import dimension
from helmdg_ngs.meshes.sampling import sample
from helmdg_ngs.meshes.topology import cross

_NGSOLVE = Lock()  # batches run in threads, and NGSolve crashes if two of them use it at once


@dataclass(frozen=True)
class Batch:
    """Triangles of one degree. Side j lies opposite the vertex with the j-th smallest number."""

    triangles: np.ndarray
    degree: int
    dofs: np.ndarray  #: (triangle, shape function)
    corners: np.ndarray  #: (triangle, j): which corner that vertex is
    edges: np.ndarray  #: (triangle, j)


@lru_cache(maxsize=512)
def _tables(degree: int, side: int, count: int) -> tuple[np.ndarray, ...]:
    """Gauss points of a side, their weights, and the shape functions and gradients there.

    NGSolve builds its basis on the vertices in ascending order, so one table serves all triangles.
    """
    t, weights = gauss(count)
    points = np.insert(np.column_stack([1 - t, t]), side, 0, axis=1)
    element = ng.fem.L2FE(ng.TRIG, degree)
    values = np.array([element.CalcShape(x, y).NumPy().copy() for x, y, _ in points])
    gradients = np.array([element.CalcDShape(x, y).NumPy().copy() for x, y, _ in points])
    return points, weights, values, gradients[..., 0], gradients[..., 1]


class Traces:
    """Builds G, and the part of D that comes from interior edges."""

    def __init__(self, d: Discretisation) -> None:
        self.d, cells = d, d.cells
        self.alpha = d.penalties.a * d.edge_degrees**2 / cells.edge_lengths
        self.beta = d.penalties.b * cells.edge_lengths / d.edge_degrees
        # On a straight edge, w has degree p and q one less, so q needs one point less.
        top = cells.on_both_sides(d.degrees).max(axis=0)
        curved = cells.on_both_sides(d.curved).any(axis=0)
        self.w_points = top + 1 + curved * (curved_bonus(d) // 2)
        #: How many rows of G each edge has.
        self.rows = np.where(cells.outer, 0, 2 * self.w_points - 1 + curved)
        self.last_dofs = np.cumsum(dimension(d.degrees)) - 1

    def batches(self) -> list[Batch]:
        d, found = self.d, []
        corners = np.argsort(d.cells.triangles, axis=1)
        edges = np.take_along_axis(d.cells.triangle_edges, corners, axis=1)
        kind = 2 * d.degrees + d.curved + 100 * self.rows[edges].max(axis=1)
        for value in np.unique(kind):
            alike = np.flatnonzero(kind == value)
            degree = int(d.degrees[alike[0]])
            size = int(dimension(d.degrees[alike[0]]))
            for part in np.array_split(alike, 1 + len(alike) * size**2 // BATCH_ENTRIES):
                dofs = self.last_dofs[part, None] + np.arange(1 - size, 1)
                found.append(Batch(part, degree, dofs, corners[part], edges[part]))
        return found

    def of(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """D as (triangle, shape, shape), and G as (triangle, side, row, shape), padded with 0."""
        count, size = batch.dofs.shape
        rows = self.rows[batch.edges]
        G = np.zeros((count, 3, max(rows.max(), 1), size), dtype=complex)
        G_scale = np.zeros((count, 3, G.shape[2], 1), dtype=complex)
        D_scale = np.zeros_like(G_scale)
        for side in range(3):
            for total in np.unique(rows[rows[:, side] > 0, side]).tolist():
                chosen = np.flatnonzero(rows[:, side] == total)
                edges, split = batch.edges[chosen, side], (total + 1) // 2
                alpha, beta = self.alpha[edges, None, None], self.beta[edges, None, None]
                u, q = self._weighted(batch, chosen, side, split)
                G[chosen, side, :split] = u + 0.5j / alpha * q
                G[chosen, side, split:total] = self._weighted(batch, chosen, side, total - split)[1]
                is_plus = self.d.cells.edge_triangles[edges, 0] == batch.triangles[chosen]
                sign = np.where(is_plus, 1, -1)[:, None, None]
                G_scale[chosen, side, :split] = np.sqrt(1j * alpha)
                G_scale[chosen, side, split:] = sign * np.sqrt(1j * (beta - 0.25 / alpha))
                D_scale[chosen, side, :split] = 2j * alpha
                D_scale[chosen, side, split:] = 2j * beta
        D = G.reshape(count, -1, size).mT @ (D_scale * G).reshape(count, -1, size)
        G *= G_scale
        return D, G

    def _weighted(
        self, batch: Batch, chosen: np.ndarray, side: int, count: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """u and q of each shape function at the Gauss points, times the root of the weight."""
        points, weights, values, by_first, by_second = _tables(batch.degree, side, count)
        a, b, c = self._frames(batch.triangles[chosen], batch.corners[chosen], points)
        # The gradient of barycentric coordinate j is its opposite side, turned, over the Jacobian.
        opposite = (c - b, a - c, b - a)
        length = np.hypot(opposite[side][..., 0], opposite[side][..., 1])
        root = np.sqrt(weights * length)
        scale = -root / (length * np.abs(cross(opposite[0], opposite[1])))
        first, second = (scale * np.vecdot(opposite[j], opposite[side]) for j in (0, 1))
        return root[..., None] * values, first[..., None] * by_first + second[..., None] * by_second

    def _frames(self, triangles: np.ndarray, corners: np.ndarray, points: np.ndarray) -> np.ndarray:
        """The sorted corners of the straight triangle that is tangent to the map at each point."""
        d = self.d
        if not d.curved[triangles[0]]:
            vertices = d.cells.triangles[triangles[:, None], corners]
            return d.cells.points[vertices.T][:, :, None]
        weights = points[:, np.argsort(corners, axis=1)].swapaxes(0, 1)
        with _NGSOLVE:
            jacobians = sample(ng.specialcf.JacobianMatrix(2), d.mesh, weights, triangles)
        columns = jacobians.reshape(len(triangles), -1, 2, 2).transpose(3, 0, 1, 2)
        frames = np.concatenate([columns, np.zeros_like(columns[:1])])
        return frames[corners.T, np.arange(len(triangles))]
