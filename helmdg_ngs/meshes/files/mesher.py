"""Mesh an outline in a child process, since Netgen may crash on it or never return."""

import faulthandler
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import ngsolve as ng
from netgen.geom2d import SplineGeometry

from helmdg_ngs.meshes.curving import copy_mesh
from helmdg_ngs.meshes.files.contents import check_size
from helmdg_ngs.meshes.files.outline import Outline, checked_areas
from helmdg_ngs.meshes.validation import check_mesh

TIME_LIMIT = 20.0
_CURVE_ORDER = 4  # a solve raises it to suit p

_CHILD = (
    "import pickle, sys; sys.path[:], job = pickle.load(sys.stdin.buffer);"
    f"from {__name__} import _generate; _generate(*pickle.loads(job))"
)
_ADVICE = "Look for segments that touch or overlap, wrong region numbers, and a tiny maxh"


def mesh_outline(outline: Outline) -> ng.Mesh:
    areas = checked_areas(outline)
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "mesh")
        job = pickle.dumps((outline, sorted(areas), result))
        try:
            subprocess.run(
                [sys.executable, "-P", "-c", _CHILD],
                input=pickle.dumps((sys.path, job)),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=TIME_LIMIT,
                check=True,
            )
        except subprocess.TimeoutExpired:
            raise ValueError(f"Netgen made no mesh within {TIME_LIMIT:g} s. {_ADVICE}") from None
        except subprocess.CalledProcessError:
            raise ValueError(f"Netgen could not mesh the geometry. {_ADVICE}") from None
        mesh = pickle.loads(result.read_bytes())  # written by our child, not by a user
    check_size(mesh.ne)
    check_mesh(mesh)
    if any(len(segment.controls) > 2 for segment in outline.segments):
        mesh = copy_mesh(mesh, _CURVE_ORDER)
    if abs(ng.Integrate(1, mesh) / sum(areas.values()) - 1) > 0.01:
        raise ValueError(f"Netgen's mesh does not cover the geometry. {_ADVICE}")
    return mesh


def _generate(outline: Outline, regions: list[int], result: Path) -> None:
    faulthandler.dump_traceback_later(2 * TIME_LIMIT, exit=True)  # in case the parent is killed
    geometry = SplineGeometry()
    index = {
        label: geometry.AppendPoint(point.position.real, point.position.imag, maxh=point.maxh)
        for label, point in outline.points.items()
    }
    domain = {region: number for number, region in enumerate([0, *regions])}
    for controls, left, right, name, maxh in outline.segments:
        curve = ["line" if len(controls) == 2 else "spline3", *(index[i] for i in controls)]
        geometry.Append(curve, domain[left], domain[right], bc=name, maxh=maxh)
    for region in regions:
        geometry.SetMaterial(domain[region], outline.region(region).name)
        geometry.SetDomainMaxH(domain[region], outline.region(region).maxh)
    # The pickle of a bare Netgen mesh often hangs or crashes on loading, unlike NGSolve's.
    result.write_bytes(pickle.dumps(ng.Mesh(geometry.GenerateMesh())))
