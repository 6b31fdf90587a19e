"""Meshes from Gmsh's and Netgen's files.

Netgen's own loaders can crash on a damaged file, so no byte of a user's file ever reaches them.
"""

import os
import re
import warnings
from pathlib import Path

import ngsolve as ng

from helmdg_ngs.meshes.files.cells import build_mesh
from helmdg_ngs.meshes.files.contents import read_contents
from helmdg_ngs.meshes.files.gmsh import parse_gmsh
from helmdg_ngs.meshes.files.in2d import parse_in2d
from helmdg_ngs.meshes.files.mesher import mesh_outline
from helmdg_ngs.meshes.files.vol import parse_vol


def read_mesh(path: str | os.PathLike[str]) -> ng.Mesh:
    """Read a plane mesh from Gmsh's .msh (2.2 or 4.1) or Netgen's .vol, .vol.gz or .in2d.

    Regions and boundaries keep their names, and groups without a name get their numbers.
    Whatever had to be changed, such as splitting quadrilaterals, is reported as a warning.
    A file that cannot be used raises a ValueError that names the cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a str or a Path, not {type(path).__name__}")
    file = Path(path).expanduser()
    notes: list[str] = []
    try:
        mesh = _mesh_in(read_contents(file), notes)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for note in dict.fromkeys(notes):
        warnings.warn(f"{file.name}: {note}", stacklevel=2)
    return mesh


def _mesh_in(contents: bytes, notes: list[str]) -> ng.Mesh:
    """The first word outside comments tells the format, whatever the extension says."""
    found = re.search(rb"(?m)^[ \t]*([^#\s]+)", contents)
    word = found[1] if found else b""
    if word.startswith(b"$"):
        return build_mesh(*parse_gmsh(contents, notes), notes)
    if word == b"mesh3d":
        return build_mesh(*parse_vol(contents, notes), notes)
    if word.startswith(b"splinecurves2d"):
        return mesh_outline(parse_in2d(contents, notes))
    if not word:
        raise ValueError("the file is empty" + ", but for comments" * bool(contents.strip()))
    raise ValueError(
        f"it starts with {word[:20].decode(errors='replace')!r}, so it is neither a Gmsh mesh "
        "(.msh) nor a Netgen file (.vol, .vol.gz, .in2d)"
    )
