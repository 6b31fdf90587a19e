import gzip

import meshio
import ngsolve as ng
import numpy as np
import pytest
from mesh_files import ENTITIES, FORMATS, NAMES, NODES, msh, parts, read, sizes, summary

import helmdg_ngs as hd
from helmdg_ngs.meshes.topology import topology

pytestmark = pytest.mark.filterwarnings("error")
every_format = pytest.mark.parametrize(("version", "order"), FORMATS)


@pytest.fixture
def clean(tmp_path):
    return summary(read(tmp_path, msh()))


@every_format
def test_names_are_kept_and_unnamed_groups_get_their_numbers(tmp_path, version, order):
    mesh = read(tmp_path, msh(version, order))
    assert sizes(mesh, ng.VOL) == {"air": 2, "7": 2}
    assert sizes(mesh, ng.BND) == {"côté  gauche": 1, "2": 2, "l'écran": 1, "boundary": 3}
    assert parts(mesh, ng.BND)["l'écran"] == {frozenset({(1, 0), (1, 1)})}
    assert ng.Integrate(ng.x, mesh, definedon=mesh.Materials("7")) == pytest.approx(1.5)


@pytest.mark.parametrize("file_format", ["gmsh22", "gmsh"])
@pytest.mark.parametrize("binary", [False, True])
def test_what_meshio_writes_is_read_back_in_order(tmp_path, file_format, binary):
    cells = topology(hd.geometry.polygon([(0, 0), (2, 0), (1, 1)], maxh=0.3))
    tags = {
        name: [np.ones(len(cells.triangles), int)] for name in ("gmsh:physical", "gmsh:geometrical")
    }
    written = meshio.Mesh(cells.points, [("triangle", cells.triangles)], cell_data=tags)
    written.write(tmp_path / "mesh.msh", file_format, binary=binary)
    found = topology(hd.read_mesh(tmp_path / "mesh.msh"))
    assert np.array_equal(found.points, cells.points)
    assert np.array_equal(np.sort(found.triangles), np.sort(cells.triangles))


@pytest.mark.parametrize("version", ["2.2", "4.1"])
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b" \t\n\n").rstrip(),
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: text.decode().encode("utf-16"),
        lambda text: text.replace("é".encode(), "e\u0301".encode()),
        lambda text: b"$Comments\n$Nodes\n$EndComments\n" + text + b"$NodeData\nx\n$EndNodeData",
        gzip.compress,
    ],
    ids=["crlf", "spaces", "bom", "utf-16", "decomposed", "other sections", "gzip"],
)
def test_how_the_text_was_saved_makes_no_difference(tmp_path, clean, version, saved):
    assert summary(read(tmp_path, saved(msh(version)), "Mon maillage é.MSH")) == clean


@every_format
def test_orientation_unused_nodes_and_the_height_make_no_difference(
    tmp_path, clean, version, order
):
    turned = [(*entity[:3], [cell[::-1] for cell in entity[3]]) for entity in ENTITIES]
    nodes = {2_000_000_000: (9, np.nan, 9)} | {n: (x, y, 5) for n, (x, y, _) in NODES.items()}
    mesh = read(tmp_path, msh(version, order, nodes, turned))
    assert summary(mesh) == clean and mesh.nv == 6


def test_missing_and_interior_lines_do_not_change_the_solution(tmp_path):
    def error(entities):
        mesh = read(tmp_path, msh(entities=entities))
        return hd.solve(hd.Problem.from_exact(mesh, 2, ng.exp(2j * ng.x)), p=4).error()

    rim = (1, 1, [1], [(1, 2), (2, 3), (3, 14), (14, 15), (15, 16), (16, 1)])
    expected = error([rim, *ENTITIES[3:]])
    assert expected < 0.1
    assert [error(ENTITIES), error(ENTITIES[3:])] == pytest.approx([expected] * 2, rel=1e-9)


def test_without_any_physical_group_the_entities_give_the_numbers(tmp_path):
    entities = [(dimension, kind, [], cells) for dimension, kind, _, cells in ENTITIES]
    mesh = read(tmp_path, msh(entities=entities, names={}))
    assert sizes(mesh, ng.VOL) == {"4": 2, "5": 2} and sizes(mesh, ng.BND)["2"] == 2


@every_format
def test_a_cell_in_two_groups_is_kept_once_in_the_smaller(tmp_path, clean, version, order):
    entities = [*ENTITIES[:3], *((2, 2, [9, *groups], cells) for *_, groups, cells in ENTITIES[3:])]
    with pytest.warns(UserWarning, match="cells of 'all' are in another group"):
        mesh = read(tmp_path, msh(version, order, NODES, entities, NAMES | {(2, 9): "all"}))
    assert summary(mesh) == clean


@pytest.mark.parametrize("start", range(4))
def test_a_quadrilateral_is_split_along_a_diagonal_inside_it(tmp_path, start):
    dart = {1: (0, 0, 0), 2: (5, 1, 0), 3: (0, 2, 0), 4: (1, 1, 0)}  # the shorter one is outside
    quad = (2, 3, [1], [tuple(np.roll([1, 2, 3, 4], start))])
    with pytest.warns(UserWarning, match="1 quadrilaterals were split"):
        mesh = read(tmp_path, msh(nodes=dart, entities=[quad]))
    assert mesh.ne == 2 and ng.Integrate(1, mesh) == pytest.approx(4)


SLIT = {"nodes": NODES | {20: (1, 1, 0)}, "entities": [ENTITIES[3], (2, 2, [1], [(2, 14, 20)])]}


@pytest.mark.parametrize(
    ("contents", "note"),
    [
        (msh(entities=[(2, 9, [1], [(1, 3, 16, 2, 15, 14)])]), "were straightened"),
        (msh(entities=[(1, 1, [3], [(1, 14)]), *ENTITIES[3:]]), "are no edges of any triangle"),
        (msh().decode().encode("cp1252"), "not UTF-8"),
        (msh(**SLIT), "cut open"),
        (msh("2.2", entities=[(2, 2, [], [(1, 2, 15)])]), "SaveAll"),
    ],
    ids=range(5),
)
def test_whatever_was_changed_or_guessed_is_said(tmp_path, contents, note):
    with pytest.warns(UserWarning, match=note):
        read(tmp_path, contents)
