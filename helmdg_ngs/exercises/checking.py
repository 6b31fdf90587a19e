"""The stages that never run a student's code: drawing the cases, and reaching the verdict."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from .exercise import COMMON_MISTAKES, RIGHT, Case, Exercise, Finding
from .matching import match
from .plain import Unusable, from_plain, to_plain
from .verdict import Feedback, Verdict


@dataclass(frozen=True)
class Trial:
    """The cases of one seed and what is expected of each, as JSON data. It serves a whole class."""

    cases: list[Case]
    expected: list[Any]


def prepare(exercise: Exercise, seed: int = 0) -> Trial:
    """Draw the cases, and work out what is expected."""
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise ValueError(f"seed must be a whole number, 0 or more, not {seed!r}")
    rng = np.random.default_rng([seed, zlib.crc32(exercise.name.encode())])
    expect = exercise.expect or (lambda case: None)
    try:
        cases = [to_plain(case) for case in exercise.cases(rng)]
        if not cases or not all(isinstance(case, dict) for case in cases):
            raise ValueError(f"{exercise.name}: `cases` must return a list of one or more dicts")
        expected = [to_plain(expect(from_plain(case))) for case in cases]
    except Unusable as unusable:
        raise TypeError(
            f"{exercise.name}: `cases` and `expect` must give numbers, strings, lists, arrays "
            f"and dicts. {unusable.finding.detail}"
        ) from None
    if exercise.judge is None:
        for values in expected:
            if not isinstance(values, dict) or RIGHT not in values:
                raise ValueError(f"{exercise.name}: `expect` must return a dict with the key RIGHT")
            for key in values.keys() - {RIGHT}:
                exercise.mistake(key)
    return Trial(cases, expected)


def judge(exercise: Exercise, trial: Trial, observations: Any) -> Verdict:
    """Points and feedback. The worst case decides, and `observations` may be anything at all."""
    if not isinstance(observations, list):
        observations = []
    by_case = []
    for index, (case, expected) in enumerate(zip(trial.cases, trial.expected, strict=True)):
        observation = observations[index] if index < len(observations) else None
        by_case.append(_judge_case(exercise, from_plain(case), from_plain(expected), observation))
        if not isinstance(observation, dict) or "value" not in observation:
            break
    worst = min(by_case, key=lambda findings: _rank(exercise, findings))
    credit = min(_credit(exercise, finding) for finding in worst)
    scores = [item.score for findings in by_case for item in findings if item.score is not None]
    return Verdict(
        exercise.name,
        round(credit * exercise.points, 2) if credit < 1 else exercise.points,
        exercise.points,
        tuple(_feedback(exercise, item) for item in worst if item.key != RIGHT or item.detail),
        max(scores) if len(scores) == len(trial.cases) else None,
    )


def _rank(exercise: Exercise, findings: list[Finding]) -> tuple[float, bool, bool]:
    """The least credit comes first, and then the feedback that helps most."""
    keys = {finding.key for finding in findings}
    credit = min(_credit(exercise, finding) for finding in findings)
    return credit, "toolkit" not in keys, keys == {"wrong"}


def _judge_case(exercise: Exercise, case: Case, expected: Any, observation: Any) -> list[Finding]:
    if not isinstance(observation, dict):
        return [Finding("no_result")]
    if "value" not in observation:
        key, detail = observation.get("failure"), observation.get("detail")
        known = isinstance(key, str) and (key in COMMON_MISTAKES or key in exercise.mistakes)
        text = detail[:600] if isinstance(detail, str) else ""
        return [Finding(str(key) if known else "no_result", text, credit=0)]
    try:
        with np.errstate(all="ignore"):
            found = (exercise.judge or match)(case, expected, from_plain(observation["value"]))
    except Unusable as unusable:
        found = unusable.finding
    except Exception as error:  # data of a form that the judge did not foresee
        found = Finding("type", f"Judging it gave a `{type(error).__name__}`.")
    several: Any = found if isinstance(found, list | tuple) else [found]
    findings = [Finding(item) if isinstance(item, str) else item for item in several]
    if not findings or not all(isinstance(finding, Finding) for finding in findings):
        raise TypeError(f"{exercise.name}: `judge` must return RIGHT or a mistake, not {found!r}")
    return findings


def _credit(exercise: Exercise, finding: Finding) -> float:
    if finding.credit is not None:
        return min(max(finding.credit, 0), 1)
    return 1 if finding.key == RIGHT else exercise.mistake(finding.key).credit


def _feedback(exercise: Exercise, finding: Finding) -> Feedback:
    message = "Correct." if finding.key == RIGHT else exercise.mistake(finding.key).message
    return Feedback(finding.key, message, finding.detail)
