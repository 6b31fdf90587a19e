"""Plots, the webgui adapter, the explorer and its worker.

`sampling` and `subjects` turn NGSolve's objects into a `Picture`, which holds NumPy arrays only.
`plots` draws a picture with matplotlib and `webgui` with WebGL. Neither needs NGSolve for that,
so both may run in a thread beside the notebook's cells.
"""
