"""Values of a coefficient function at chosen points of chosen triangles."""

from typing import Any

import ngsolve as ng
import numpy as np
from numpy.typing import ArrayLike

from helmdg_ngs._runtime import quiet


def sample(
    function: ng.CF, mesh: ng.Mesh, weights: np.ndarray, triangles: np.ndarray | None = None
) -> np.ndarray:
    """Values as (triangle, point, component) at barycentric `weights`.

    The weights have the shape (point, 3), or (triangle, point, 3) to differ between triangles.
    """
    triangles = np.arange(mesh.ne) if triangles is None else triangles
    shape = (len(triangles), weights.shape[-2])
    template = mesh.MapToAllElements(ng.IntegrationRule(ng.SEGM, 0), ng.BND)[:1]
    points = np.repeat(template, np.prod(shape)).reshape(shape)
    points["VorB"], points["nr"] = int(ng.VOL), triangles[:, None]
    points["x"], points["y"] = weights[..., 0], weights[..., 1]
    return function(points.ravel()).reshape(*shape, function.dim)


def lattice(divisions: int, margin: float) -> np.ndarray:
    """Evenly spread barycentric weights, moved inside by `margin` so as to touch no edge."""
    steps = range(divisions + 1)
    grid = np.array([(i, j, divisions - i - j) for i in steps for j in steps[: divisions + 1 - i]])
    return (1 - 3 * margin) * grid / divisions + margin


def point_values(function: ng.CF, mesh: ng.Mesh, x: ArrayLike, y: ArrayLike) -> Any:
    """A scalar function at points of the domain, in the shape of x and y."""
    xs, ys = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    if not (np.isfinite(xs) & np.isfinite(ys)).all():
        raise ValueError("x and y must be finite, but hold NaN or infinity")
    with quiet():
        points = mesh(xs.flatten(), ys.flatten())
    if (outside := points["nr"] < 0).any():
        first = outside.argmax()
        raise ValueError(f"the point ({xs.flat[first]:g}, {ys.flat[first]:g}) is outside the mesh")
    values = function(points).reshape(xs.shape)
    return values if values.ndim else values.item()
