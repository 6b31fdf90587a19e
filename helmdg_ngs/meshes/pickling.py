"""Pickles of meshes that can still be refined.

Netgen's archive forgets where the ends of each boundary segment lie on their curve, and a later
refinement then puts new vertices in wrong places. So the segments' own bytes travel along.
"""

import copyreg
from typing import Any

import ngsolve as ng
import numpy as np


def _segment_bytes(mesh: ng.Mesh) -> np.ndarray:
    return mesh.ngmesh.Elements1D().NumPy().view(np.uint8)


def _reduce(mesh: ng.Mesh) -> tuple[Any, ...]:
    return _restore, (mesh.__getstate__(), _segment_bytes(mesh).copy())


def _restore(state: Any, segments: np.ndarray) -> ng.Mesh:
    mesh = ng.Mesh.__new__(ng.Mesh)
    mesh.__setstate__(state)
    _segment_bytes(mesh)[:] = segments
    return mesh


copyreg.pickle(ng.Mesh, _reduce)
