import numpy as np


def largest_delta(mesh, k, p, d):
    """The largest value of k d h / p over the boundary edges."""
    deltas = []
    for edge in mesh.edges:
        if len(edge.elements) == 1:
            start, end = (np.array(mesh[vertex].point) for vertex in edge.vertices)
            h = np.linalg.norm(end - start)
            deltas.append(k * d * h / p[edge.elements[0].nr])
    return max(deltas)
