"""The contest's verdict rests on its own computation."""

import numpy as np
import pytest
from exercises.answers import define, model_source, trial_of, verdict_on

import helmdg_ngs as hd
from helmdg_ngs.exercises import find
from helmdg_ngs.exercises.checking import judge
from helmdg_ngs.meshes.topology import topology

NAME = "best_discretisation"
CELLS = topology(hd.refine(hd.geometry.l_shape()))
POINTS, TRIANGLES = CELLS.points, CELLS.triangles


def verdict_on_report(points, triangles, **claims):
    value = {"points": points.tolist(), "triangles": triangles.tolist(), "degrees": 2} | claims
    return judge(find(NAME), trial_of(NAME), [{"value": value}])


def test_the_score_is_the_error_that_the_statement_tells_students_to_compute():
    answer, problem = (
        define(NAME, model_source(NAME)),
        hd.examples.corner(trial_of(NAME).cases[0]["k"]),
    )
    mesh, degrees = answer(problem, 2000)
    error = hd.solve(problem, degrees, mesh=mesh).error(relative=True)
    assert verdict_on(NAME, answer).score == pytest.approx(error, rel=1e-6)


def test_a_claimed_error_is_ignored():
    verdict = verdict_on_report(POINTS, TRIANGLES, error=1e-9, score=1e-9)
    assert verdict.points == 0 and verdict.score > 0.1


@pytest.mark.parametrize(
    ("points", "triangles"),
    [
        (POINTS / 2, TRIANGLES),
        (-POINTS, TRIANGLES),
        (POINTS[:, ::-1], TRIANGLES),
        (POINTS, TRIANGLES[1:]),
        (POINTS, np.vstack([TRIANGLES, TRIANGLES[:1]])),
        (POINTS, TRIANGLES + 100),
    ],
    ids=["shrunk", "turned", "mirrored", "holed", "overlapping", "unknown points"],
)
def test_a_mesh_of_another_domain_is_refused(points, triangles):
    verdict = verdict_on_report(points, triangles)
    assert (verdict.points, verdict.mistakes, verdict.score) == (0, ("domain",), None)
