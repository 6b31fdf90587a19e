"""Random functions for the cases, and their values in NumPy.

A field is an array c[K, i, j]: on triangle K, the sum of c·(3(x − x_K))^i (3(y − y_K))^j about its
centre. Data are arrays c[i, j] of x^i y^j. Waves are rows (c, a, b) of c·exp(ax + by).
"""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval2d

from ..exercise import Case
from ._grid import Grid, complex_normal, random_mesh

SCALE = 3  # keeps the high powers of a field as large as the low ones


def random_setting(rng: np.random.Generator, highest: int, fields: int) -> Case:
    """A mesh with mixed degrees `p`, `fields` of those degrees, and k and penalties with δ < 1."""
    mesh = random_mesh(rng)
    p = rng.permutation(np.resize(np.arange(1, highest + 1), len(mesh["triangles"])))
    within_degree = _total_degrees(highest) <= p[:, None, None]
    return mesh | {
        "p": p,
        "fields": complex_normal(rng, fields, *within_degree.shape) * within_degree,
        "k": rng.uniform(1.5, 2.5),
        "penalties": rng.uniform((5, 1.5, 0.1), (20, 3, 0.2)),
    }


def random_data(rng: np.random.Generator, degree: int) -> np.ndarray:
    return complex_normal(rng, degree + 1, degree + 1) * (_total_degrees(degree) <= degree)


def random_waves(rng: np.random.Generator) -> np.ndarray:
    return complex_normal(rng, 2, 3).real * (1, 0.3, 0.3) + 1j * rng.uniform(-2, 2, (2, 3))


def _total_degrees(degree: int) -> np.ndarray:
    return np.add.outer(np.arange(degree + 1), np.arange(degree + 1))


def data_at(data: Any, points: np.ndarray) -> np.ndarray:
    return polyval2d(points[..., 0], points[..., 1], np.array(data))


def waves_at(waves: Any, points: np.ndarray, dx: int = 0, dy: int = 0) -> Any:
    """The sum of the waves, differentiated `dx` times in x and `dy` times in y."""
    return sum(c * a**dx * b**dy * np.exp(points @ (a, b)) for c, a, b in waves)


def waves_normal_derivative(waves: Any, grid: Grid) -> np.ndarray:
    nx, ny = grid.normals.T[..., None]
    return nx * waves_at(waves, grid.edge_points, dx=1) + ny * waves_at(
        waves, grid.edge_points, dy=1
    )


class Fields:
    """A case's fields at the Gauss points, indexed by field, triangle or edge, and point."""

    def __init__(self, case: Case, grid: Grid) -> None:
        self._coefficients, self._grid = np.array(case["fields"]), grid
        inside = np.arange(len(grid.areas)), grid.triangle_points
        self.values = self._at(*inside)
        self.gradient = np.array([self._at(*inside, dx=1), self._at(*inside, dy=1)])
        self.laplacian = self._at(*inside, dx=2) + self._at(*inside, dy=2)
        self.trace, self.flux = self._on_edges(grid.plus)
        self.other_trace, self.other_flux = self._on_edges(grid.minus)
        self.jump, self.flux_jump = self.trace - self.other_trace, self.flux - self.other_flux
        self.flux_mean = (self.flux + self.other_flux) / 2

    def around(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The two jumps and the mean, as a form under `dx(element_boundary=True)` sees them.

        It counts interior edges twice, hence the root of 2, and takes 0 beyond the boundary.
        """
        inner = self._grid.interior[:, None]
        return (
            np.where(inner, np.sqrt(2) * self.jump, self.trace),
            np.where(inner, np.sqrt(2) * self.flux_jump, self.flux),
            np.where(inner, np.sqrt(2) * self.flux_mean, self.flux / 2),
        )

    def _on_edges(self, side: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        where, (nx, ny) = (side, self._grid.edge_points), self._grid.normals.T[..., None]
        return self._at(*where), nx * self._at(*where, dx=1) + ny * self._at(*where, dy=1)

    def _at(self, triangles: np.ndarray, points: np.ndarray, dx: int = 0, dy: int = 0) -> Any:
        c = polyder(polyder(self._coefficients, dx, SCALE, axis=2), dy, SCALE, axis=3)
        local = SCALE * (points - self._grid.centres[triangles, None])
        x_powers = local[..., :1] ** np.arange(c.shape[2])
        y_powers = local[..., 1:] ** np.arange(c.shape[3])
        return np.sum(x_powers @ c[:, triangles] * y_powers, axis=-1)
