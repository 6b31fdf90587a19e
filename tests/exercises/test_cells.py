"""Notebook cells come from the exercises, and a student's work survives a refresh."""

import dataclasses

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from helmdg_ngs.exercises import find
from helmdg_ngs.exercises.cells import exercise_cells, main, refresh

EXERCISE = find("mark_doerfler")


def outdated():
    old = dataclasses.replace(EXERCISE, statement="Old.", template="def mark_doerfler(): ...")
    return new_notebook(cells=exercise_cells(old))


def test_a_placeholder_becomes_three_cells_once(tmp_path):
    path = tmp_path / "lecture.ipynb"
    cells = [new_code_cell("a = 1"), new_markdown_cell("EXERCISE mark_doerfler\n")]
    nbformat.write(new_notebook(cells=cells), path)
    before = path.read_bytes()
    assert main(["--check", str(path)]) == 1 and path.read_bytes() == before
    assert main([str(path)]) == 0 and main(["--check", str(path)]) == 0
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    first, statement, answer, check = (cell.source for cell in notebook.cells)
    assert first == "a = 1" and EXERCISE.statement in statement and "3 points" in statement
    assert answer == EXERCISE.template and check.startswith("hd.check(mark_doerfler)")


def test_outdated_cells_are_refreshed():
    notebook = outdated()
    assert refresh(notebook) and notebook.cells == exercise_cells(EXERCISE)


def test_an_answer_that_somebody_worked_in_is_kept():
    notebook = outdated()
    notebook.cells[1].source += "  # my work"
    refresh(notebook)
    assert "my work" in notebook.cells[1].source and EXERCISE.statement in notebook.cells[0].source


def test_notes_in_a_statement_cell_are_kept():
    notebook = outdated()
    notebook.cells[0].source += "\n\nMy derivation."
    refresh(notebook)
    assert "My derivation." in notebook.cells[0].source


def test_cells_of_a_newer_format_are_refused():
    notebook = outdated()
    notebook.cells[0].metadata.helmdg["version"] = 2
    with pytest.raises(ValueError, match="newer"):
        refresh(notebook)


@pytest.mark.parametrize(
    "content",
    ["not JSON", "[]", nbformat.writes(new_notebook(cells=[new_code_cell("EXERCISE nothing")]))],
    ids=["text", "other JSON", "unknown exercise"],
)
def test_a_notebook_that_cannot_be_refreshed_gets_one_line_and_is_left_alone(
    tmp_path, capsys, content
):
    path = tmp_path / "lecture.ipynb"
    path.write_text(content, encoding="utf-8")
    assert main([str(path)]) == 2
    assert capsys.readouterr().err.count("\n") == 1 and path.read_text(encoding="utf-8") == content
