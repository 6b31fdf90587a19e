import ngsolve as ng
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ngsolve import x, y
from sample_meshes import coefficients, graded, halved, order_in_h, skewed_square

import helmdg_ngs as hd
from helmdg_ngs.meshes.topology import topology

WAVE = ng.exp(3j * (0.6 * x + 0.8 * y))


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), p=st.integers(1, 6), obstacles=st.booleans())
def test_polynomials_are_reproduced_to_round_off(seed, p, obstacles):
    rng, mesh = np.random.default_rng(seed), skewed_square(seed)
    terms = [x**i * y**j for i in range(p + 1) for j in range(p + 1 - i)]
    u = sum(complex(*rng.normal(size=2)) * term for term in terms)
    kinds = {"soft": ["left"], "hard": ["right"]} if obstacles else {}
    problem = hd.Problem.from_exact(mesh, {"west": 2, "east": 3.5}, u, **kinds)
    solution = hd.solve(problem, rng.integers(p, p + 2, mesh.ne))
    for norm in ("H", "dG", "dG+", "L2"):
        assert solution.error(norm, relative=True) < 1e-10
    for kind in ("practical", "full", "modified"):
        assert hd.estimate(solution, kind).total < 1e-8


@pytest.mark.parametrize("p", [1, 2, 3, 4])
@pytest.mark.parametrize("shape", ["square", "disc"])
def test_uniform_refinement_converges_like_h_to_the_p(shape, p):
    mesh = hd.geometry.rectangle() if shape == "square" else hd.geometry.disc(0.25)
    problem = hd.Problem.from_exact(mesh, 3, WAVE)
    meshes = halved(mesh, (5 if shape == "square" else 3) + (p == 1))
    solutions = [hd.solve(problem, p, mesh=fine) for fine in meshes[-2:]]
    # Above p, since ‖ke‖ falls faster and closing hanging nodes cuts more than was marked.
    assert p - 0.05 < order_in_h(solutions) < p + 0.6
    assert p - 0.05 < order_in_h(solutions, "dG") < p + 0.6
    assert solutions[-1].error(relative=True) < 0.04**p


def test_a_true_circle_is_resolved_to_suit_the_degree():
    # g is that of the exact circle, so any error in the geometry shows in the solution.
    problem = hd.Problem(
        hd.geometry.disc(), 3, g=(3j * (0.6 * x + 0.8 * y) + 3j) * WAVE, exact=WAVE
    )
    assert hd.solve(problem, 12).error(relative=True) < 1e-8
    assert problem.mesh.GetCurveOrder() == 4


def test_a_smoothly_varying_wavenumber_converges_at_the_full_rate():
    problem = hd.Problem.from_exact(skewed_square(1), 3 + ng.sin(4 * x * y), WAVE)
    solutions = [hd.solve(problem, 3, mesh=mesh) for mesh in halved(problem.mesh, 2)]
    assert order_in_h(solutions) > 2.7
    assert solutions[-1].error(relative=True) < 1e-4


def test_naming_an_interior_interface_changes_nothing():
    cells = topology(hd.geometry.rectangle(maxh=0.25))
    middle = cells.edges[(cells.points[cells.edges][..., 0] == 0.5).all(axis=1)]
    results = []
    for boundaries in ({}, {"middle": middle}, {"boundary": middle}):
        mesh = hd.mesh_from_arrays(cells.points, cells.triangles, boundaries=boundaries)
        assert mesh.GetNE(ng.BND) == (20 if boundaries else 16)
        for method in ("auto", "skeleton"):
            solution = hd.solve(hd.Problem.from_exact(mesh, 3, WAVE), 3, method=method)
            indicators = hd.estimate(solution, "modified").indicators
            results.append([*coefficients(solution), *indicators, solution.error("dG+")])
    np.testing.assert_allclose(results, [results[0]] * 6, atol=1e-11)


def test_a_mesh_refined_in_place_gives_the_same_as_a_clean_copy():
    mesh = hd.geometry.rectangle(maxh=0.5)
    hd.solve(hd.Problem.from_exact(mesh, 3, WAVE))
    mesh.Refine()
    cells = topology(mesh)
    clean = hd.mesh_from_arrays(cells.points, cells.triangles)
    errors = [hd.solve(hd.Problem.from_exact(m, 3, WAVE), 2).error() for m in (mesh, clean)]
    assert errors[0] == pytest.approx(errors[1], rel=1e-10)


def test_a_corner_far_from_the_origin_can_be_refined_to_round_off():
    r = ng.sqrt((x - 7) ** 2 + (y - 3) ** 2)
    mesh = hd.geometry.rectangle(origin=(7, 3))
    problem = hd.Problem.from_exact(mesh, 1, ng.sqrt(r))
    solution = hd.solve(problem, 6, mesh=graded(mesh, (7, 3), 76))
    assert solution.error() < 1e-3
    assert np.isfinite(hd.estimate(solution).total)


def test_one_triangle_and_the_highest_degree_work():
    mesh = hd.mesh_from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    assert hd.solve(hd.Problem.from_exact(mesh, 3, WAVE), 20).error(relative=True) < 1e-9
