"""What the paper says of example 4."""

import numpy as np

from helmdg_ngs.studies.paper.claims import Claim, Measured, caption, optimal_rate
from helmdg_ngs.studies.paper.measures import Results, amplitude, density, snapshot
from helmdg_ngs.studies.paper.plan import DISC_DEGREES, DISC_G1, DISC_G2, DISC_WAVENUMBERS
from helmdg_ngs.studies.paper.records import Snapshot

_BAND = 0.3  # half a wavelength for k = 10


def _beyond_circle(mesh: Snapshot) -> np.ndarray:
    """The signed distance of each triangle from the circle."""
    return np.abs(mesh.centres - np.pi * (1 + 1j)) - 1.5


def _left_rim(mesh: Snapshot) -> np.ndarray:
    return (np.abs(_beyond_circle(mesh)) < _BAND) & (mesh.centres.real < np.pi)


def _over_mean(mesh: Snapshot, where: np.ndarray) -> float:
    return density(mesh, where) * mesh.areas.mean()


def _refined_at_interface(results: Results) -> Measured:
    mesh = snapshot(results[DISC_G1], 6076)
    ratio = _over_mean(mesh, np.abs(_beyond_circle(mesh)) < _BAND)
    return (
        f"within {_BAND} of it, triangles are {ratio:.1f} times as dense as on average",
        ratio > 2,
    )


def _finer_inside(results: Results) -> Measured:
    mesh = snapshot(results[DISC_G1], 6076)
    inside = _beyond_circle(mesh) < 0
    ratio = density(mesh, inside) / density(mesh, ~inside)
    return f"triangles are {ratio:.1f} times as dense inside as outside", ratio > 4


def _coarse_at_interface(results: Results) -> Measured:
    mesh = snapshot(results[DISC_G2], 5892)
    ratio = _over_mean(mesh, _left_rim(mesh))
    return f"along its left half, triangles are {ratio:.2f} times as dense as on average", ratio < 1


def _shadow(results: Results) -> Measured:
    mesh = snapshot(results[DISC_G2], 5892)
    half = _left_rim(mesh)
    quarter = half & (np.abs(np.angle(np.pi * (1 + 1j) - mesh.centres)) < np.pi / 4)
    size, wider = amplitude(mesh, quarter), amplitude(mesh, half)
    return f"|u| is {size:.2g} along its left quarter, {wider:.2g} along its left half", size < 0.1


CLAIMS = [
    *caption(8, DISC_G1, steps=28, triangles=6076, edge=0.012),
    Claim(8, "The mesh is refined strongly near the circle.", "over twice", _refined_at_interface),
    Claim(8, "It is much finer inside, where k is high.", "over 4 times as dense", _finer_inside),
    *caption(9, DISC_G2, steps=29, triangles=5892, edge=0.034),
    Claim(9, "The jump of k is not refined everywhere.", "below average", _coarse_at_interface),
    Claim(
        9,
        "The solution almost vanishes near the left of the circle.",
        "along the quarter, below a tenth of the incoming wave",
        _shadow,
    ),
    *(
        optimal_rate(10, f"{data}, p = {p}", (4, data, p, "h"), "estimate")
        for data in DISC_WAVENUMBERS
        for p in DISC_DEGREES
    ),
]
