"""Handing checked outlines to Netgen's mesher."""

from collections.abc import Mapping, Sequence

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from helmdg_ngs._checks import positive_number
from helmdg_ngs._memory import require_memory
from helmdg_ngs._runtime import quiet
from helmdg_ngs.meshes.outlines import Circle, Outline, check_nesting, signed_area, size
from helmdg_ngs.meshes.validation import check_mesh

_CURVE_ORDER = 4  # round to the eye; a solve raises it to suit p


def checked_width(maxh: float | None, default: float, area: float) -> float:
    width = default if maxh is None else positive_number("maxh", maxh)
    require_memory(4000 * area / width / width, f"a mesh with maxh = {width:g}")
    return width


def generate(
    outer: Outline,
    names: Sequence[str],
    inner: Mapping[str, Outline],
    maxh: float | None,
    *,
    filled: bool = False,
) -> ng.Mesh:
    """Mesh the inside of `outer`. The inner curves are holes, or interfaces if `filled`."""
    check_nesting(outer, inner)
    area = size(outer) ** 2 if isinstance(outer, Circle) else abs(signed_area(outer))
    width = checked_width(maxh, 2 * size(outer), area)
    geometry = SplineGeometry()
    _add(geometry, outer, names, inside=1, outside=0)
    for name, curve in inner.items():
        _add(geometry, curve, [name], inside=2 if filled else 0, outside=1)
    if filled:
        geometry.SetMaterial(1, "outside")
        geometry.SetMaterial(2, "inside")
    with quiet():
        # Around a hole, coarser triangles could fold over when they are curved.
        segments_per_radius = 2 if inner and not filled else 1
        mesh = ng.Mesh(geometry.GenerateMesh(maxh=width, curvaturesafety=segments_per_radius))
        if any(isinstance(curve, Circle) for curve in (outer, *inner.values())):
            mesh.Curve(_CURVE_ORDER)
    check_mesh(mesh)
    return mesh


def _add(
    geometry: SplineGeometry, outline: Outline, names: Sequence[str], inside: int, outside: int
) -> None:
    if isinstance(outline, Circle):
        geometry.AddCircle(
            outline.centre, outline.radius, leftdomain=inside, rightdomain=outside, bc=names[0]
        )
        return
    left, right = (inside, outside) if signed_area(outline) > 0 else (outside, inside)
    starts = [geometry.AppendPoint(*corner) for corner in outline.tolist()]
    ends = starts[1:] + starts[:1]
    for start, end, name in zip(starts, ends, np.resize(names, len(starts)), strict=True):
        geometry.Append(["line", start, end], leftdomain=left, rightdomain=right, bc=str(name))
