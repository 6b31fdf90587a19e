"""A lecturer's own exercise file, as the manual shows it."""

import re

import numpy as np
import pytest
from exercises.answers import ROOT, define

import helmdg_ngs as hd
from helmdg_ngs.exercises import available, find
from helmdg_ngs.exercises.cells import exercise_cells
from helmdg_ngs.exercises.exercise import COMMON_MISTAKES

MANUAL = (ROOT / "docs" / "exercises.md").read_text(encoding="utf-8")
EXAMPLE = next(code for code in re.findall("```python\n(.*?)```", MANUAL, re.S) if "RIGHT" in code)
NAME, RIGHT_FORMULA = "points_per_wavelength", "2 * np.pi * p / k / h"


@pytest.fixture
def check(tmp_path):
    def check(formula=RIGHT_FORMULA, source=EXAMPLE, encoding="utf-8"):
        file = tmp_path / "Übungen 1.py"
        file.write_bytes(source.encode(encoding))
        answer = define(NAME, f"import sys, numpy as np\ndef {NAME}(k, h, p): return {formula}")
        return hd.check(answer, file=file)

    return check


@pytest.mark.parametrize(
    ("formula", "points", "mistakes"),
    [
        (RIGHT_FORMULA, 2, ()),
        ("2 * np.pi / k / h", 1, ("no_degree",)),
        ("p / k / h", 0, ("no_two_pi",)),
        ("7", 0, ("wrong",)),
    ],
)
def test_the_manuals_example_works(check, formula, points, mistakes):
    verdict = check(formula)
    assert (verdict.points, verdict.mistakes) == (points, mistakes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(check, encoding):
    source = EXAMPLE.replace("not 1/k", "not 1/k, naïve").replace("\n", "\r\n")
    assert "naïve" in str(check("p / k / h", source, encoding))


def test_a_file_in_a_legacy_code_page_is_refused_with_the_remedy(check):
    with pytest.raises(ValueError, match="save it as UTF-8"):
        check(source=EXAMPLE + "# naïve", encoding="cp1252")


def test_calling_the_lecturers_own_code_or_a_forbidden_function_earns_nothing(check):
    leaking = EXAMPLE + "\nnp.leaked = expect"
    try:
        assert check("np.leaked(locals())['right']", leaking).mistakes == ("toolkit",)
    finally:
        del np.leaked
    strict = EXAMPLE.replace("cases=cases,", "cases=cases, forbidden=[np.polyval],")
    assert check("np.polyval([2 * np.pi / k / h, 0], p)", strict).mistakes == ("toolkit",)
    assert check(RIGHT_FORMULA, strict).passed


def test_a_function_that_the_probe_hands_over_may_be_called(check):
    probe = "probe=lambda answer, c: answer(lambda: c['k'], c['h'], c['p']),"
    source = EXAMPLE.replace("cases=cases,", f"cases=cases, {probe}")
    assert check("2 * np.pi * p / k() / h", source).passed


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("exercise = ", "", "has no exercise"),
        ("points=2", "points=-2", r"line \d+: .*points must be a positive number"),
        ("def points_per", "def dots_per", "the template must define"),
        ('"no_degree": wave', '"typo": wave', "'typo' is not among its mistakes"),
        ("RIGHT: wave", "'good': wave", "with the key RIGHT"),
        ("credit=0.5", "credit=1", "credit in"),
        ("(2, 3, 5)", "()", "one or more dicts"),
        ("def cases(rng):", "def cases(rng)", "SyntaxError"),
        ("cases=cases,", "cases=cases, judge=lambda *_: None,", "must return RIGHT or a mistake"),
    ],
)
def test_a_fault_in_the_file_is_named_and_not_blamed_on_the_student(check, old, new, words):
    with pytest.raises((ValueError, TypeError), match=words):
        check(source=EXAMPLE.replace(old, new))


def test_an_own_exercise_joins_its_lecture_and_its_cells_name_the_file(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(EXAMPLE.replace("points=2,", "points=2, lecture=2,"), encoding="utf-8")
    assert [item.name for item in available(2, file=file)][-1] == NAME
    assert f"hd.check({NAME}, file='mine.py')" in exercise_cells(find(NAME, file=file))[2].source
    with pytest.raises(ValueError, match="no exercise named"):
        find(NAME)


def test_the_manual_lists_every_exercise_and_every_common_key():
    for item in available():
        assert f"| {item.lecture} | `{item.name}` | {item.title} | {item.points} |" in MANUAL
    assert all(f"`{key}`" in MANUAL for key in COMMON_MISTAKES)
