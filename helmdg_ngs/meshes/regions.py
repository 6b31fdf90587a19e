"""The named parts of a mesh: regions of triangles, and boundary segments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import ngsolve as ng
import numpy as np

from helmdg_ngs.meshes.topology import topology

Value = TypeVar("Value")


@dataclass(frozen=True)
class Segments:
    """NGSolve's boundary elements, which include named curves inside the domain."""

    edges: np.ndarray
    #: An index into `mesh.GetBoundaries()`.
    labels: np.ndarray
    #: True once for each edge that has a single triangle. Boundary terms belong only there.
    outer: np.ndarray


def segments(mesh: ng.Mesh) -> Segments:
    cells = topology(mesh)
    elements = mesh.ngmesh.Elements1D().NumPy()
    edges = cells.find_edges(elements["nodes"][:, :2] - 1)
    first = np.zeros(len(edges), dtype=bool)
    first[np.unique(edges, return_index=True)[1]] = True
    return Segments(edges, elements["index"] - 1, first & (edges >= 0) & cells.outer[edges])


def outer_names(mesh: ng.Mesh) -> list[str]:
    """The names on the true boundary, without those of curves inside the domain."""
    lines, names = segments(mesh), mesh.GetBoundaries()
    return list(dict.fromkeys(names[label] for label in np.unique(lines.labels[lines.outer])))


def by_name(
    argument: str, values: Mapping[str, Value], known: Sequence[str], noun: str
) -> dict[str, Value]:
    """Check the keys against the known names, and spread NGSolve's "left|right" over both."""
    spread: dict[str, Value] = {}
    for key, value in values.items():
        for name in [key] if key in known or not isinstance(key, str) else key.split("|"):
            if name not in known:
                listed = ", ".join(map(repr, dict.fromkeys(known)))
                raise ValueError(
                    f"{argument} names the unknown {noun} {name!r}; the known ones are {listed}"
                )
            if name in spread:
                raise ValueError(f"{argument} names the {noun} {name!r} twice")
            spread[name] = value
    return spread
