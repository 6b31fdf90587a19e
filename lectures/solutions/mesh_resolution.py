import numpy as np


def mesh_resolution(mesh, k, p):
    """The largest kh/p over triangles and edges."""
    # No triangle exceeds its own longest edge, so the edges suffice.
    values = []
    for edge in mesh.edges:
        start, end = (np.array(mesh[vertex].point) for vertex in edge.vertices)
        beside = [triangle.nr for triangle in edge.elements]
        values.append(k[beside].max() * np.linalg.norm(end - start) / p[beside].min())
    return max(values)
