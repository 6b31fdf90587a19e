"""A mesh cut into small flat triangles, on which curved edges and polynomials look smooth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np


@cache
def nodes(n: int) -> np.ndarray:
    """The integer points (i, j) with i + j ≤ n, row by row.

    >>> nodes(1).tolist()
    [[0, 0], [1, 0], [0, 1]]
    """
    return np.array([(i, j) for j in range(n + 1) for i in range(n + 1 - j)])


def _number(i: int, j: int, n: int) -> int:
    return j * (2 * n + 3 - j) // 2 + i


@cache
def pieces(n: int) -> np.ndarray:
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in nodes(n - 1)]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in nodes(n - 1) if i + j < n - 1]
    return np.array([[_number(i, j, n) for i, j in piece] for piece in upright + inverted])


@cache
def _rim(n: int) -> np.ndarray:
    loop = [(i, 0) for i in range(n)] + [(n - j, j) for j in range(n)]
    loop += [(0, n - j) for j in range(n)]
    numbers = np.array([_number(i, j, n) for i, j in loop])
    return np.column_stack([numbers, np.roll(numbers, -1)])


@dataclass(frozen=True)
class Lattice:
    """Triangle `cells[i]` of the mesh is cut `divisions[i]` times along each edge.

    No point is shared between two triangles of the mesh, so a field may jump across every edge.
    """

    cells: np.ndarray
    divisions: np.ndarray  # ascending
    offsets: np.ndarray  # of the points from the centre: single precision, as WebGL needs it
    centre: tuple[float, float]
    size: tuple[float, float]

    @property
    def points(self) -> np.ndarray:
        return self.offsets + np.array(self.centre)

    def owners(self) -> np.ndarray:
        """For each point, the triangle of the mesh that it belongs to."""
        return np.repeat(self.cells, (self.divisions + 1) * (self.divisions + 2) // 2)

    def triangles(self) -> np.ndarray:
        """The small triangles, as rows of three point numbers."""
        return np.concatenate(list(self._repeated(pieces)))

    def segments(self) -> np.ndarray:
        """The pieces of the mesh's edges, as rows of two point numbers."""
        return np.concatenate(list(self._repeated(_rim)))

    def _repeated(self, pattern: Callable[[int], np.ndarray]) -> Iterator[np.ndarray]:
        first = 0
        for n, count in zip(*np.unique(self.divisions, return_counts=True), strict=True):
            rows, stride = pattern(int(n)), len(nodes(int(n)))
            starts = first + stride * np.arange(count)
            yield (starts[:, None, None] + rows).reshape(-1, rows.shape[1])
            first += stride * count
