"""The method of the paper: problem, form, solution, norms and estimators."""
