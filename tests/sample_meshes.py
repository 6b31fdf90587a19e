"""Meshes and small numerical tools that several test files share."""

import numpy as np

import helmdg_ngs as hd
from helmdg_ngs.meshes.topology import topology


def skewed_square(seed, cells=3):
    """The unit square with shaken inner vertices, shuffled numbers, and two regions."""
    rng = np.random.default_rng(seed)
    grid = topology(hd.geometry.rectangle(maxh=1 / cells))
    inner = (grid.points % 1 != 0).all(axis=1, keepdims=True)
    points = grid.points + inner * rng.uniform(-0.2, 0.2, grid.points.shape) / cells
    number = rng.permutation(len(points))
    triangles = rng.permuted(number[rng.permutation(grid.triangles)], axis=1)
    points = points[np.argsort(number)]
    ends = number[grid.edges[grid.outer]]
    x = points[ends][..., 0].mean(axis=1)
    return hd.mesh_from_arrays(
        points,
        triangles,
        regions=np.where(points[triangles][..., 0].mean(axis=1) < 0.5, "west", "east"),
        boundaries={"left": ends[x == 0], "right": ends[x == 1]},
    )


def centroids(mesh):
    cells = topology(mesh)
    return cells.points[cells.triangles].mean(axis=1)


def graded(mesh, point, times):
    """Bisect the triangles at the vertex nearest to a point, again and again."""
    for _ in range(times):
        cells = topology(mesh)
        vertex = np.linalg.norm(cells.points - point, axis=1).argmin()
        mesh = hd.refine(mesh, (cells.triangles == vertex).any(axis=1))
    return mesh


def halved(mesh, times):
    """The mesh and those with h halved again and again."""
    meshes = [mesh]
    for _ in range(times):
        meshes.append(hd.refine(hd.refine(meshes[-1])))
    return meshes


def slope(x, y):
    return np.polyfit(np.log(x), np.log(y), 1)[0]


def order_in_h(solutions, norm="H"):
    """The order between the last two solutions, on meshes from `halved`."""
    return np.log2(solutions[-2].error(norm) / solutions[-1].error(norm))


def coefficients(solution):
    return solution.u.vec.FV().NumPy().copy()


def gauss(count):
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2
