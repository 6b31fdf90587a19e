"""Triangular meshes: geometries, files, bisection, and the functions h and p."""

from helmdg_ngs.meshes import pickling as _pickling  # noqa: F401  (registers itself)
