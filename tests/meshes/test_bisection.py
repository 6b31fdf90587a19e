import ngsolve as ng
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_meshes import centroids, graded, halved, skewed_square

import helmdg_ngs as hd
from helmdg_ngs.meshes.bisection import bisect
from helmdg_ngs.meshes.topology import topology
from helmdg_ngs.meshes.validation import check_triangulation


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), depth=st.sampled_from([0, 3, 60]))
def test_marked_triangles_are_cut_at_their_longest_edge_and_no_node_hangs(seed, depth):
    mesh = graded(skewed_square(seed), (0, 0), depth)
    old = topology(mesh)
    marked = np.random.default_rng(seed).random(mesh.ne) < 0.3
    fine, parents = bisect(mesh, marked)
    new = topology(fine)
    check_triangulation(new)
    np.testing.assert_allclose(np.bincount(parents, new.areas), old.areas, rtol=1e-9)
    assert (np.bincount(parents)[marked] >= 2).all()
    for edges, cut in zip(old.triangle_edges, np.bincount(parents) > 1, strict=True):
        survives = new.find_edges(old.edges[edges]) >= 0
        longest = np.isclose(old.edge_lengths[edges], old.edge_lengths[edges].max(), 1e-9, 0)
        assert cut == (longest & ~survives).any()
    assert topology(mesh) is old


def test_repeated_bisection_keeps_triangles_in_shape():
    def flattest(mesh):
        return (topology(mesh).areas / topology(mesh).diameters ** 2).min()

    mesh = skewed_square(4)
    assert flattest(graded(mesh, (0.3, 0.3), 60)) > flattest(mesh) / 2


def test_names_survive_refinement():
    mesh = halved(skewed_square(0, cells=2), 2)[-1]
    assert ng.Integrate(ng.x, mesh, definedon=mesh.Boundaries("right")) == pytest.approx(1)
    assert set(mesh.GetMaterials()) == {"west", "east"}


def test_an_interface_stays_round():
    mesh = halved(hd.geometry.disc_in_square(2, 0.5), 2)[-1]
    area = ng.Integrate(1, mesh, definedon=mesh.Materials("inside"), order=10)
    assert area == pytest.approx(np.pi / 4, rel=1e-8)


def test_numbers_mark_the_same_as_booleans():
    mesh = skewed_square(0)
    by_mask = hd.refine(mesh, np.isin(np.arange(mesh.ne), [2, 5]))
    np.testing.assert_array_equal(centroids(hd.refine(mesh, [5, 2])), centroids(by_mask))
    assert hd.refine(mesh, []).ne == mesh.ne


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ([True], "length 1, but the mesh has 6"),
        ([6], "from 0 to 5, not 6"),
        ([0.5] * 6, "booleans or triangle numbers"),
        ([0, 1, 0, 0, 0, 1], "pass booleans"),
    ],
)
def test_bad_marks_are_refused(marked, message):
    with pytest.raises((ValueError, TypeError), match=message):
        hd.refine(hd.geometry.l_shape(), marked)


def test_bisection_refuses_to_go_below_floating_point_resolution():
    with pytest.raises(ValueError, match="floating-point resolution"):
        graded(hd.geometry.rectangle(), (1, 1), 100)


@pytest.mark.parametrize("in_place", [False, True])
def test_mesh_functions_hold_the_length_of_each_edge(in_place):
    mesh = skewed_square(2)
    if in_place:
        mesh.Refine()
    h_e = hd.mesh_functions(mesh).h_e
    edges = ng.Integrate(1 / h_e * ng.dx(element_boundary=True), mesh, element_wise=True)
    np.testing.assert_allclose(edges.NumPy(), 3)
