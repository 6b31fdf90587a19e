import pickle

import ngsolve as ng
import numpy as np
import pytest
from sample_meshes import halved, order_in_h
from scipy.special import h2vp, hankel2, jv, jvp

import helmdg_ngs as hd


def value(problem, x, y):
    return problem.exact(problem.mesh(x, y))


def test_the_penetrable_disc_has_the_published_point_values():
    problem = hd.examples.penetrable_disc(10, 5)
    solution = hd.solve(problem, 10, mesh=halved(problem.mesh, 1)[-1])
    for x, expected in [(0, -0.7310715629 - 0.2919935070j), (1, -0.6668701268 - 0.7820216773j)]:
        assert value(problem, x, 0) == pytest.approx(expected, abs=1e-10)
        assert solution(x, 0) == pytest.approx(expected, abs=1e-7)


def test_the_series_holds_on_a_mesh_that_knows_nothing_of_the_disc():
    lens, grid = (
        hd.examples.penetrable_disc(),
        hd.geometry.rectangle(2, 2, origin=(-1, -1), maxh=0.2),
    )
    for point in [(0.1, 0.2), (0.9, 0)]:
        assert lens.exact(grid(*point)) == pytest.approx(value(lens, *point))
    k = ng.IfPos(0.25 - ng.x * ng.x - ng.y * ng.y, 10, 5)
    assert hd.solve(hd.Problem(grid, k, g=lens.g, exact=lens.exact), 4).error(relative=True) < 0.03


@pytest.mark.parametrize("k", [0.01, 5, 20])
def test_the_soft_disc_is_the_two_sided_mie_series(k):
    problem, n = hd.examples.soft_disc(k), np.arange(-40, 41)
    for z in (0.51j, -0.7 + 0.2j, 0.99 - 0.99j):
        radial = jv(n, k / 2) / hankel2(n, k / 2) * hankel2(n, k * abs(z))
        expected = np.exp(-1j * k * z.real) - radial @ np.exp(1j * n * (np.angle(z) - np.pi / 2))
        assert value(problem, z.real, z.imag) == pytest.approx(expected, abs=1e-9)


def test_the_corner_solution_is_the_bessel_function():
    problem = hd.examples.corner(30)
    for z in (0.9 + 0.01j, -0.99 - 0.99j, 1e-5j, -0.01 - 0.5j):
        expected = jv(2 / 3, 30 * abs(z)) * np.sin(2 / 3 * (np.angle(z) % (2 * np.pi)))
        assert value(problem, z.real, z.imag) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("name", ["l-shape", "corner"])
def test_a_given_gradient_is_the_derivative_also_after_pickling(name):
    problem = pickle.loads(pickle.dumps(hd.examples.BY_NAME[name](17)))
    u = problem.exact
    for place in [(0.9, 0.01), (-0.99, -0.7), (-1e-4, 2e-4), (-0.01, -0.5)]:
        point = problem.mesh(*place)
        assert u.gradient(point) == pytest.approx([u.Diff(ng.x)(point), u.Diff(ng.y)(point)], 1e-8)


def test_the_error_summed_in_numpy_is_the_one_ngsolve_integrates():
    solution = hd.solve(hd.examples.penetrable_disc(4, 2), 3)
    exact, k = solution.problem.exact, solution.problem.wavenumber
    parts = k * (exact - solution.u), exact.gradient - ng.grad(solution.u)
    expected = sum(ng.Integrate(ng.Norm(e) ** 2, solution.mesh, order=20) ** 0.5 for e in parts)
    assert solution.error() == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", ["soft-disc", "penetrable-disc"])
def test_the_discs_converge_at_the_optimal_rate(name, p):
    problem = hd.examples.BY_NAME[name]()
    solutions = [hd.solve(problem, p, mesh=mesh) for mesh in halved(problem.mesh, 3)[2:]]
    assert order_in_h(solutions) > p - 0.15
    assert solutions[-1].error(relative=True) < 0.1**p


def test_the_corner_converges_at_the_optimal_rate_only_adaptively():
    problem = hd.examples.corner(5)
    assert hd.adapt(problem, 3, max_dofs=12_000).rate() < -1.4
    assert hd.adapt(problem, 3, max_dofs=12_000, refinement="uniform").rate() > -0.5


def test_a_sound_hard_disc_in_a_round_domain_matches_separation_of_variables():
    k, n = 4, np.arange(-25, 26)
    mesh = hd.geometry.disc(1.5, holes={"rock": hd.geometry.Circle((0, 0), 0.5)})
    solution = hd.solve(hd.examples.scattering(mesh, k, np.pi / 2, hard="rock"), 9)
    # Each mode is J + aJ + bH, with zero flux on the rock and aJ + bH absorbed on the rim.
    absorbed = (h2vp(n, 6) + 1j * hankel2(n, 6)) / (jvp(n, 6) + 1j * jv(n, 6))
    b = -jvp(n, 2) / (h2vp(n, 2) - absorbed * jvp(n, 2))
    modes = (1 - absorbed * b) * jv(n, k) + b * hankel2(n, k)
    expected = modes @ np.exp(1j * n * (0.3 - np.pi))
    assert solution(np.cos(0.3), np.sin(0.3)) == pytest.approx(expected, abs=1e-5)


def test_wavenumbers_beyond_the_series_are_refused():
    with pytest.raises(ValueError, match="k_inside must be from 0.01 to 20"):
        hd.examples.penetrable_disc(21)
