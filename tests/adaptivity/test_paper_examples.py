"""The adaptive method behaves as the paper reports."""

import numpy as np
import pytest
from sample_meshes import centroids

import helmdg_ngs as hd
from helmdg_ngs.meshes.topology import topology


@pytest.mark.parametrize(("p", "slope", "error"), [(2, -0.85, 0.06), (4, -1.7, 0.002)])
def test_adaptivity_restores_the_optimal_rate_on_the_l_shape(p, slope, error):
    adaptive = hd.adapt(hd.examples.l_shape(10), p, max_dofs=45_000)
    uniform = hd.adapt(hd.examples.l_shape(10), p, max_dofs=45_000, refinement="uniform")
    assert adaptive.rate(min_dofs=8000) <= slope
    assert adaptive[-1].error < error
    assert uniform.rate(min_dofs=8000) > -0.5
    assert uniform[-1].error > 4 * adaptive[-1].error


def test_refinement_follows_the_travelling_wave_from_right_to_left():
    history = hd.adapt(hd.examples.travelling_wave(5), 1, max_dofs=80_000)
    early = next(step for step in history if step.ndof > 1500)
    first, last = (centroids(s.solution.mesh)[s.marked, 0] for s in (early, history[-1]))
    assert (first < np.pi).mean() < 0.15
    assert (last < np.pi).mean() > 0.25
    assert any(not step.resolved and step.error > 3 * step.estimate.total for step in history)


@pytest.mark.parametrize("fitted", [True, False])
def test_triangles_are_smaller_where_the_wavenumber_is_larger(fitted):
    mesh = hd.adapt(hd.examples.disc(10, 1, fitted=fitted), 2, max_dofs=10_000)[-1].solution.mesh
    inside = np.linalg.norm(centroids(mesh) - np.pi, axis=1) < 1.5
    areas = topology(mesh).areas
    assert areas[inside].mean() < areas[~inside].mean() / 4
