"""Each test also runs without the sandbox, to show that it would notice a gap."""

import socket
import sys

import pytest
from grading.handins import grade_cells

from helmdg_ngs._resources import lectures_folder
from helmdg_ngs.grading.running import sandbox

needs_bubblewrap = pytest.mark.skipif(
    sandbox.why_no_sandbox() is not None, reason=str(sandbox.why_no_sandbox())
)


def seen(expression, **options):
    """The value of an expression in the student's process, or the error that it raises."""
    answer = f"import os, socket\ndef mark_doerfler(*_):\n    raise Exception(({expression}))"
    (mark,) = grade_cells(answer, names="mark_doerfler", **options).marks
    return mark.verdict.feedback[0].detail.split("`")[1].removeprefix("Exception: ")


@needs_bubblewrap
def test_there_is_no_network():
    with socket.create_server(("127.0.0.1", 0)) as server:
        connects = f"socket.socket().connect_ex({server.getsockname()}) == 0"
        assert seen(connects, sandboxed=False) == "True"
        assert seen(connects, sandboxed=True) == "False"


@needs_bubblewrap
def test_other_files_can_be_neither_seen_nor_written(tmp_path, monkeypatch):
    """This holds even for those that lie among the files that Python needs."""
    library = tmp_path / "library"
    names = ["elsewhere/a.py", "library/class/b.py", "library/home/c", "library/needed.py"]
    names.insert(3, "library/lectures/solutions/d.py")
    paths = [tmp_path / name for name in names]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("text", encoding="utf-8")
    shown = sandbox._shown() | {library}
    monkeypatch.setattr(sandbox, "_shown", lambda: shown)
    monkeypatch.setattr(sandbox, "lectures_folder", lambda: library / "lectures")
    monkeypatch.setenv("HOME", str(library / "home"))
    look = f"[int(os.path.exists(path)) for path in {list(map(str, paths))}]"
    assert seen(look, sandboxed=False) == "[1, 1, 1, 1, 1]"
    assert seen(look, sandboxed=True, hidden=(str(library / "class"),)) == "[0, 0, 0, 0, 1]"
    assert "Read-only" in seen(f"open({str(paths[-1])!r}, 'w')", sandboxed=True)
    assert paths[-1].read_text(encoding="utf-8") == "text"


@needs_bubblewrap
def test_the_model_answers_lie_outside_what_is_shown():
    assert sandbox._shown().isdisjoint((lectures_folder() / "solutions" / "any.py").parents)


@pytest.mark.parametrize("sandboxed", [None, False], ids=["as available", "no sandbox"])
def test_the_environment_is_clean_and_the_folder_is_scratch(tmp_path, monkeypatch, sandboxed):
    monkeypatch.setenv("SET_BY_THE_TEST", "1")
    monkeypatch.chdir(tmp_path)
    look = "['SET_BY_THE_TEST' in os.environ, open('note', 'w').write('abc')]"
    assert seen(look, sandboxed=sandboxed) == "[False, 3]"
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in is a shell script")
def test_a_bubblewrap_that_fails_is_noticed(tmp_path, monkeypatch):
    (tmp_path / "bwrap").write_text("#!/bin/sh\necho 'no namespaces' >&2\nexit 1\n", "utf-8")
    (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert sandbox.why_no_sandbox.__wrapped__() == "bubblewrap fails here: no namespaces"
