"""The method of the paper: problem, form, solution, norms and estimators."""

from helmdg_ngs.dg import pickling as _pickling  # noqa: F401  (registers itself)
