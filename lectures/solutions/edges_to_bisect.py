import numpy as np


def edges_to_bisect(triangle_edges, lengths, marked):
    """The fewest edges to halve so that the marked triangles are cut and no node hangs."""
    rows = np.arange(len(triangle_edges))
    longest = triangle_edges[rows, np.argmax(lengths[triangle_edges], axis=1)]
    halved = np.zeros(len(lengths), dtype=bool)
    waiting = marked
    while waiting.any():
        halved[longest[waiting]] = True
        waiting = halved[triangle_edges].any(axis=1) & ~halved[longest]
    return halved
