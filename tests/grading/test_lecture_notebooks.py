"""Students may hand in a whole lecture, with its demonstrations and widgets."""

import json

import pytest

from helmdg_ngs._resources import lectures_folder
from helmdg_ngs.exercises import find
from helmdg_ngs.grading.extracting.program import Program
from helmdg_ngs.grading.extracting.statement import IMPORTS


@pytest.mark.parametrize("path", sorted(lectures_folder().glob("*.ipynb")), ids=lambda p: p.stem)
def test_grading_a_lecture_runs_the_answers_cell_and_no_other(path):
    cells, places = [], {}
    for number, cell in enumerate(json.loads(path.read_bytes())["cells"], 1):
        source, mark = "".join(cell["source"]), cell["metadata"].get("helmdg", {})
        if mark.get("role") == "answer":
            places[mark["exercise"]] = f"cell {number}"
            source = (path.parent / "solutions" / f"{mark['exercise']}.py").read_text("utf-8")
        cells.append(source if cell["cell_type"] == "code" else "")
    program = Program(cells)
    assert places
    for name, place in places.items():
        statements = program.answer(name, find(name).definition()).readings[0]
        others = [item for item in statements if item.filename != place]
        assert [item.place for item in others if not isinstance(item.node, IMPORTS)] == []
