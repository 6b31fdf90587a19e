import numpy as np

import helmdg_ngs as hd

BISECTIONS = 20


def corners_of(mesh):
    return np.array([[mesh[v].point for v in triangle.vertices] for triangle in mesh.Elements()])


def best_discretisation(problem, budget):
    """A mesh, and a degree for each triangle, with at most `budget` unknowns."""
    mesh = problem.mesh
    for _ in range(BISECTIONS):
        distances = np.linalg.norm(corners_of(mesh), axis=2)
        mesh = hd.refine(mesh, distances.min(axis=1) == 0)

    # From 0 for the smallest triangles to 1 for the largest.
    corners = corners_of(mesh)
    sizes = np.log(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1))
    layer = (sizes - sizes.min()) / np.ptp(sizes)
    for highest in np.arange(10, 2, -0.1):
        degrees = np.round(2 + (highest - 2) * layer**2).astype(int)
        if np.sum((degrees + 1) * (degrees + 2) // 2) <= budget:
            break
    return mesh, degrees
