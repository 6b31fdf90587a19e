"""Paragraphs that several statements need, so that each can be read alone."""

from inspect import cleandoc


def statement(*paragraphs: str) -> str:
    return "\n\n".join(map(cleandoc, paragraphs))


JUMPS = r"""
    On an interior edge the unit normal $n$ points from side $+$ to side $-$, and
    $[u] = u_+ - u_-$, $\;[\partial_n u] = (\nabla u_+ - \nabla u_-)\cdot n$,
    $\;\{\partial_n u\} = \tfrac12(\nabla u_+ + \nabla u_-)\cdot n$.
    """

WEIGHTS = r"""
    `p` is an array with the degree of each triangle. On an edge, $h$ is the edge's length and $p$
    the smallest degree beside it: `hd.mesh_functions(mesh, p)` has both as coefficient functions,
    `.h_e` and `.p_e`. The constants $a$, $b$, $d$ are `penalties.a`, `.b` and `.d`.
    """

EXACT = """
    Integrate exactly: the functions are polynomials of degree up to 4 on each triangle, and
    NGSolve's default rules are too coarse for their squares.
    """

PER_TRIANGLE = """
    Return an array with one real value for each triangle, in the mesh's order and **not squared**.
    Do not call `hd.estimate`.
    """
