"""The usual slips in a formula with jumps and penalties, and the values that they lead to."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..exercise import RIGHT, Case, Mistake
from ..matching import close
from ._grid import Grid

Versions = list[tuple[str, Any]]
DEFAULT_PENALTIES = (30, 1, 0.25)

_SLIPS = {
    "sign": "A sign is wrong.",
    "sign_of_i": "The sign of i is wrong.",
    "no_i": "The factor i is missing. In Python it is `1j`.",
    "half": "The factor ½ is missing.",
    "twice": "Each interior edge is counted twice: `dx(element_boundary=True)` visits it from "
    "both sides, and in a bilinear form it visits the boundary too.",
    "mesh_size": "`specialcf.mesh_size` was used for h. It is neither the length of an edge nor "
    "the diameter of a triangle.",
    "diameter": "On an edge, h is the length of the edge, not the diameter of a triangle.",
    "edge_degree": "On an interior edge, p is the smaller of the two degrees.",
    "power_of_p": "The degree p enters with the wrong power, or not at all.",
    "power_of_h": "The size h enters with the wrong power, or not at all.",
    "power_of_k": "The wavenumber k enters with the wrong power, or not at all.",
    "penalties": "The default penalties were used in place of the argument `penalties`.",
    "conjugate": "A conjugate is missing: |z|² is z times its conjugate, and `*` does not "
    "conjugate.",
    "conjugated": "Something was conjugated that should not be. `InnerProduct` conjugates its "
    "second argument, and `*` does not.",
    "squared": "You returned the square. Take the root at the very end.",
    "quadrature": "The integrals are not exact. NGSolve does not choose the rule from your "
    "integrand: set `order` in `Integrate`, or `bonus_intorder` in `dx`, `ds` and `Set`.",
}
TERM_MISTAKES: dict[str, str | Mistake] = {
    **{key: Mistake(message, credit=0.5) for key, message in _SLIPS.items()},
    "plain_ds": "A dG function has no values on a plain `ds`. Use `ds(skeleton=True)`.",
    "missing": "A term is missing.",
    "factor": "A term has the right form but a wrong constant factor.",
}


def weighted(
    case: Case,
    grid: Grid,
    weight: str,
    total: Callable[[Any], Any],
    two_sided_total: Callable[[Any], Any] | None = None,
) -> Versions:
    """`total` of the edge weight "alpha", "beta", "gamma" or "h", and of its usual misreadings.

    A misread weight can differ between the sides of an edge. `dx(skeleton=True)` takes that of
    side +. `dx(element_boundary=True)` takes each side's own, which `two_sided_total` sums up.
    """
    sides = np.array([grid.plus, grid.minus])
    degrees = np.array(case["p"])[sides]
    h, p = grid.lengths, degrees.min(axis=0)

    def values(h: Any = h, p: Any = p, penalties: Any = case["penalties"]) -> np.ndarray:
        a, b, d = penalties
        return {"alpha": a * p**2 / h, "beta": b * h / p, "gamma": d * h / p, "h": h}[weight]

    one_for_each_side = [
        ("mesh_size", values(h=grid.heights(sides))),
        ("diameter", values(h=grid.diameters[sides])),
        ("edge_degree", np.broadcast_to(values(p=degrees), sides.shape)),
    ]
    slips = [
        *((key, total(both[0])) for key, both in one_for_each_side),
        *((key, two_sided_total(both)) for key, both in one_for_each_side if two_sided_total),
        ("edge_degree", total(values(p=degrees.max(axis=0)))),
        ("power_of_p", total(values(p=np.sqrt(p) if weight == "alpha" else p**2))),
        ("power_of_p", total(values(p=1))),
        ("power_of_h", total(values(h=1 / h))),
        ("power_of_h", total(values(h=h**0))),
        ("penalties", total(values(penalties=DEFAULT_PENALTIES))),
    ]
    right = total(values())
    return [(RIGHT, right), *(slip for slip in slips if not close(slip[1], right, 1e-12))]
