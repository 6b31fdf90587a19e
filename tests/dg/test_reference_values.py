"""Against an independent NumPy implementation with converged quadrature."""

import json
from pathlib import Path

import ngsolve as ng
import numpy as np
import pytest

import helmdg_ngs as hd

CASES = json.loads(Path(__file__).with_name("dg_values.json").read_text(encoding="utf-8"))["cases"]


def formula(text):
    return eval(text, {"exp": ng.exp, "x": ng.x, "y": ng.y})


def problem_of(case):
    mesh = hd.mesh_from_arrays(case["points"], case["triangles"])
    if "exact" in case:
        return hd.Problem.from_exact(mesh, case["k"], formula(case["exact"]))
    assert case["k"] == "8 where x < 0.5, else 3"
    return hd.Problem(mesh, ng.IfPos(0.5 - ng.x, 8, 3), formula(case["f"]), formula(case["g"]))


@pytest.mark.parametrize("method", ["auto", "skeleton"])
@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_every_reference_value_is_met(case, method):
    penalties = hd.Penalties(**case["penalties"])
    solution = hd.solve(problem_of(case), case["p"], penalties=penalties, method=method)
    parts = hd.estimate(solution, "full").parts
    ours = {
        "ndof": lambda: solution.ndof,
        "l2_norm": lambda: ng.Integrate(ng.Norm(solution.u) ** 2, solution.mesh, order=10) ** 0.5,
        "eta_R": lambda: parts["residual"],
        "eta_E": lambda: parts["edge"],
        "eta_J": lambda: parts["jump"],
        "eta_practical": lambda: hd.estimate(solution).indicators,
        "error_H": lambda: solution.error(),
        "error_dG": lambda: solution.error("dG"),
    }
    for name, expected in case["expected"].items():
        np.testing.assert_allclose(ours[name](), expected, rtol=1e-8, err_msg=name)
