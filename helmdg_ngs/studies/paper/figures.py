"""The ten figures of section 4, numbered as in the paper, panel by panel."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.special import jv

from helmdg_ngs import examples, geometry
from helmdg_ngs.display.curve import COLOURS
from helmdg_ngs.display.plots import plot_field
from helmdg_ngs.meshes.topology import topology
from helmdg_ngs.studies.paper import plan
from helmdg_ngs.studies.paper.measures import CRITICAL_WIDTH, Results, snapshot
from helmdg_ngs.studies.paper.panels import (
    Rows,
    convergence,
    curve,
    field_panel,
    mesh_panel,
    rows_of,
    slope_guide,
)

Panel = Callable[[Axes, Results], Rows]
BLUE, RED, GREEN = COLOURS[:3]


class Layout(NamedTuple):
    title: str
    panels: list[Panel]


def _relative_errors(p: int, ax: Axes, results: Results) -> Rows:
    rows = []
    for k, colour in zip(plan.WAVENUMBERS, COLOURS, strict=False):
        record = results[1, k, p, "uniform"]
        rows += convergence(ax, record, "relative_error", f"k = {k}", "o-", colour)
    slope_guide(ax, results[1, plan.WAVENUMBERS[0], p, "uniform"], "relative_error", -p / 2)
    ax.set(title=f"p = {p}", ylabel="relative error in the H norm")
    return rows


def _ratios(p: int, ax: Axes, results: Results) -> Rows:
    rows = []
    for k, colour in zip(plan.WAVENUMBERS, COLOURS, strict=False):
        record = results[1, k, p, "uniform"]
        ratio = record["error"] / record["estimate"]
        rows += curve(ax, record["ndof"], ratio, f"k = {k}", "o-", colour)
    ax.set(title=f"p = {p}", xscale="log", xlabel="unknowns", ylabel="error / estimate", ylim=0)
    return rows


def _mesh(key: plan.Key, triangles: int, ax: Axes, results: Results) -> Rows:
    return mesh_panel(ax, snapshot(results[key], triangles))


def _field(key: plan.Key, triangles: int, part: str, ax: Axes, results: Results) -> Rows:
    mesh = snapshot(results[key], triangles)
    kind = "uniform" if key[3] == "uniform" else "adaptive"
    ax.set_title(f"solution on {len(mesh.areas):,} {kind} triangles")
    return field_panel(ax, mesh, part)


def _edge_lengths(ax: Axes, results: Results) -> Rows:
    record = results[plan.TRAVELLING]
    step, longest, shortest = record["step"], record["longest_edge"], record["shortest_edge"]
    ax.axhline(CRITICAL_WIDTH, linestyle="--", color="grey", label="0.049")
    ax.set(title="edges of the adaptive meshes", yscale="log", xlabel="refinement")
    return [
        *curve(ax, step, longest, "longest", "o-", BLUE),
        *curve(ax, step, shortest, "shortest", "s-", RED),
        *curve(ax, step, longest / shortest, "their ratio", "^-", GREEN),
    ]


def _travelling_errors(ax: Axes, results: Results) -> Rows:
    adaptive, uniform = results[plan.TRAVELLING], results[plan.TRAVELLING_UNIFORM]
    for ndof in adaptive["ndof"][adaptive["longest_edge"] < 1.001 * CRITICAL_WIDTH][:1]:
        ax.axvline(ndof, linestyle="--", color="grey", label="longest adaptive edge 0.049")
    ax.set(title="error and estimate", ylabel="H norm")
    return [
        *convergence(ax, uniform, "error", "uniform: error", "s-", RED),
        *convergence(ax, adaptive, "error", "adaptive: error", "o-", BLUE),
        *convergence(ax, adaptive, "estimate", "adaptive: estimate", "o--", GREEN),
    ]


def _l_shape_solution(ax: Axes, _: Results) -> Rows:
    mesh, u = geometry.l_shape(maxh=1 / 32), examples.l_shape(10).exact
    assert u is not None
    plot_field(u, "real", ax, mesh=mesh, label="u")
    ax.set_title("$u = J_{1/2}(10r)$")
    cells = topology(mesh)
    x, y = cells.points[cells.triangles].mean(axis=1).T.copy()
    return rows_of(series="u", x=x, y=y, value=u(mesh(x, y)).real.ravel())


def _bessel(ax: Axes, _: Results) -> Rows:
    x = np.linspace(0, np.sqrt(15), 400) ** 2
    ax.set(title="the Bessel function", xlabel="x", ylabel="$J_{1/2}(x)$")
    return curve(ax, x, jv(0.5, x), "_J_1/2", "-", BLUE)


def _l_shape_errors(k: int, p: int, ax: Axes, results: Results) -> Rows:
    rows = []
    for refinement, name, colour in (("uniform", "uniform", RED), ("h", "adaptive", BLUE)):
        record = results[3, k, p, refinement]
        rows += convergence(ax, record, "error", f"{name}: error", "o-", colour)
        rows += convergence(ax, record, "estimate", f"{name}: estimate", "--", colour)
    slope_guide(ax, results[3, k, p, "h"], "error", -p / 2)
    ax.set(title=f"k = {k}, p = {p}", ylabel="H norm")
    return rows


def _disc_estimates(data: str, ax: Axes, results: Results) -> Rows:
    rows = []
    for p, colour in zip(plan.DISC_DEGREES, COLOURS, strict=False):
        rows += convergence(ax, results[4, data, p, "h"], "estimate", f"p = {p}", "o-", colour)
        slope_guide(ax, results[4, data, p, "h"], "estimate", -p / 2)
    inside, outside = plan.DISC_WAVENUMBERS[data]
    ax.set(title=f"{data}: k = {inside} inside, {outside} outside", ylabel="estimate")
    return rows


def _disc(key: plan.Key, triangles: int) -> list[Panel]:
    return [partial(_mesh, key, triangles), partial(_field, key, triangles, "real")]


FIGURES = {
    1: Layout(
        "Example 1: the error under uniform refinement",
        [partial(_relative_errors, p) for p in plan.PLANE_WAVE_DEGREES],
    ),
    2: Layout(
        "Example 1: the error over its estimate",
        [partial(_ratios, p) for p in plan.PLANE_WAVE_DEGREES],
    ),
    3: Layout(
        "Example 2: an adaptive mesh, and a polluted solution (k = 5, p = 1)",
        [
            partial(_mesh, plan.TRAVELLING, 9044),
            partial(_field, plan.TRAVELLING_UNIFORM, 8192, "imag"),
        ],
    ),
    4: Layout("Example 2: the critical mesh width", [_edge_lengths, _travelling_errors]),
    5: Layout("Example 3: the exact solution", [_l_shape_solution, _bessel]),
    6: Layout(
        "Example 3: adaptive meshes (k = 10, p = 1)",
        [partial(_mesh, plan.L_SHAPE_MESHES, triangles) for triangles in (677, 3677)],
    ),
    7: Layout(
        "Example 3: uniform against adaptive refinement",
        [partial(_l_shape_errors, k, p) for k, p in plan.L_SHAPE_CASES],
    ),
    8: Layout("Example 4 with g1: k = 10 inside, 1 outside (p = 3)", _disc(plan.DISC_G1, 6076)),
    9: Layout("Example 4 with g2: k = 1 inside, 10 outside (p = 3)", _disc(plan.DISC_G2, 5892)),
    10: Layout(
        "Example 4: convergence of the estimate",
        [partial(_disc_estimates, data) for data in plan.DISC_WAVENUMBERS],
    ),
}
