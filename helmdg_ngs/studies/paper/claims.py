"""A claim of the paper, the rule that tests it, and the verdict that the data give."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from helmdg_ngs.studies.paper.measures import NotReached, Results, slope, snapshot
from helmdg_ngs.studies.paper.plan import Key

#: What was measured, and whether it bears the claim out; None where no test can say.
Measured = tuple[str, bool | np.bool | None]

VERDICTS = {True: "agrees", False: "differs", None: "not comparable"}
NOT_REACHED = "not reached"


class Finding(NamedTuple):
    figure: int
    paper: str
    measured: str
    rule: str
    verdict: str


@dataclass(frozen=True)
class Claim:
    figure: int
    paper: str
    rule: str
    measure: Callable[[Results], Measured]

    def judge(self, results: Results) -> Finding:
        try:
            measured, holds = self.measure(results)
        except NotReached as reason:
            return Finding(self.figure, self.paper, str(reason), self.rule, NOT_REACHED)
        verdict = VERDICTS[None if holds is None else bool(holds)]
        return Finding(self.figure, self.paper, measured, self.rule, verdict)


def caption(figure: int, key: Key, steps: int, triangles: int, edge: float) -> list[Claim]:
    """The figures under a mesh, compared at the step with the nearest number of triangles."""

    def shortest_edge(results: Results) -> Measured:
        mesh = snapshot(results[key], triangles)
        ours = results[key]["shortest_edge"][mesh.step]
        return f"{ours:.2g} at {len(mesh.areas):,} triangles", 1 / 1.5 < ours / edge < 1.5

    def refinements(results: Results) -> Measured:
        mesh = snapshot(results[key], triangles)
        return f"{mesh.step} refinements give {len(mesh.areas):,}", None

    width = f"{edge:f}".rstrip("0")
    return [
        Claim(
            figure,
            f"The shortest edge is {width} at {triangles:,} triangles.",
            "within a factor of 1.5, or one bisection",
            shortest_edge,
        ),
        Claim(
            figure,
            f"{steps} refinements give {triangles:,} triangles.",
            "none: the paper's start mesh is unknown",
            refinements,
        ),
    ]


def optimal_rate(figure: int, setting: str, key: Key, column: str) -> Claim:
    optimal = -key[2] / 2

    def measure(results: Results) -> Measured:
        ours = slope(results[key], column)
        return f"the {column} has slope {ours:.2f}", ours <= 0.85 * optimal

    paper = f"Adaptive refinement converges at the optimal rate ({setting})."
    return Claim(figure, paper, f"at least 85% of the slope {optimal:g}", measure)
