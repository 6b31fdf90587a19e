"""Triangular meshes: geometries, files, bisection, and the functions h and p."""
