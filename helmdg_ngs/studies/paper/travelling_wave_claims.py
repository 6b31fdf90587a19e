"""What the paper says of example 2."""

import numpy as np

from helmdg_ngs.studies.paper.claims import Claim, Measured, caption
from helmdg_ngs.studies.paper.measures import (
    CRITICAL_WIDTH,
    Results,
    amplitude,
    critical_step,
    for_good,
    onset,
    snapshot,
)
from helmdg_ngs.studies.paper.plan import TRAVELLING, TRAVELLING_UNIFORM


def _refined_on_the_right(results: Results) -> Measured:
    share = np.mean(snapshot(results[TRAVELLING], 9044).centres.real > np.pi)
    return f"{share:.0%} of the triangles lie in the right half", share > 2 / 3


def _small_on_the_left(results: Results) -> Measured:
    mesh = snapshot(results[TRAVELLING_UNIFORM], 8192)
    x = mesh.centres.real
    left, right = amplitude(mesh, x < np.pi / 2), amplitude(mesh, x > 3 * np.pi / 2)
    return f"|u| is {left:.2f} in the left quarter and {right:.2f} in the right", left < right / 2


def _misleading_indicators(results: Results) -> Measured:
    mesh = snapshot(results[TRAVELLING], 9044)
    left = mesh.centres.real < np.pi / 2
    ratio = np.linalg.norm(mesh.errors[left]) / np.linalg.norm(mesh.indicators[left])
    return f"in the left quarter the error is {ratio:.1f} times the indicators", ratio > 2


def _becomes_uniform(results: Results) -> Measured:
    record = results[TRAVELLING]
    spread = record["longest_edge"] / record["shortest_edge"]
    peak, then = spread.max(), spread[critical_step(record)]
    return f"longest/shortest edge peaks at {peak:.0f}, and is then {then:.1f}", then < 4.01 < peak


def _critical_refinement(results: Results) -> Measured:
    step = critical_step(results[TRAVELLING])
    return f"refinement {step}, with {results[TRAVELLING]['ndof'][step]:,} unknowns", None


def _uniform_onset(results: Results) -> Measured:
    width = onset(results[TRAVELLING_UNIFORM], "longest_edge")
    text = f"the relative error falls below ½ at a longest edge of {width:.3f}"
    return text, 1 < width / CRITICAL_WIDTH <= 4


def _crossing(results: Results) -> Measured:
    record = results[TRAVELLING]
    step = for_good(record["estimate"] > record["error"], "η̌ exceeds the error")
    width = record["longest_edge"][step]
    text = f"at refinement {step}, where the longest edge is {width:.3f}"
    return text, 1 / 1.5 < width / CRITICAL_WIDTH < 1.5


def _underestimate(results: Results) -> Measured:
    record = results[TRAVELLING]
    onset(record)  # the peak must lie behind us
    peak = (record["error"] / record["estimate"]).max()
    return f"the error is up to {peak:.1f} times η̌", peak > 1


def _robust(results: Results) -> Measured:
    adaptive, uniform = onset(results[TRAVELLING]), onset(results[TRAVELLING_UNIFORM])
    text = (
        f"from kh/p = {results[TRAVELLING]['resolution'][0]:.0f}, the relative error falls below ½ "
        f"at {adaptive:,.0f} unknowns, and at {uniform:,.0f} under uniform refinement"
    )
    return text, adaptive < 2 * uniform


CLAIMS = [
    *caption(3, TRAVELLING, steps=26, triangles=9044, edge=0.049),
    Claim(
        3,
        "Refinement starts at the right boundary.",
        "over two thirds of the triangles lie in the right half",
        _refined_on_the_right,
    ),
    Claim(
        3,
        "On a coarse mesh the solution is too small near the left boundary.",
        "less than half as large as on the right; the exact |u| is 1",
        _small_on_the_left,
    ),
    Claim(
        3,
        "On the left, the indicators are far from the local error.",
        "by more than a factor of 2",
        _misleading_indicators,
    ),
    Claim(
        4,
        "The sizes first spread, and the mesh is almost uniform once its longest edge is 0.049.",
        "the ratio rises above 4, and is then at most 4",
        _becomes_uniform,
    ),
    Claim(
        4,
        "The longest edge is 0.049 at about refinement 36.",
        "none: the paper's start mesh is unknown",
        _critical_refinement,
    ),
    Claim(
        4,
        "Uniform refinement starts to converge shortly before that width.",
        "at 1 to 4 times 0.049",
        _uniform_onset,
    ),
    Claim(
        4,
        "At that width η̌ overtakes the error.",
        "within a factor of 1.5 of 0.049, or one bisection",
        _crossing,
    ),
    Claim(4, "Until then the error is underestimated.", "the error exceeds η̌", _underestimate),
    Claim(
        4,
        "Adaptivity is robust from a start mesh that does not resolve the wave.",
        "it needs under twice the unknowns of uniform refinement, which suits this solution",
        _robust,
    ),
]
