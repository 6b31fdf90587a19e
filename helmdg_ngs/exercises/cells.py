"""The notebook cells of an exercise, and a tool that keeps them current in the lectures.

    python -m helmdg_ngs.exercises.cells [--check] NOTEBOOK...

A cell that holds only `EXERCISE name` becomes that exercise's three cells. Cells made earlier are
refreshed, but for a cell that somebody has worked in.
"""

import argparse
import json
import sys
import zlib
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from .catalogue import File, find
from .exercise import Exercise

FORMAT_VERSION = 1
ROLES = ("statement", "answer", "check")


def exercise_cells(exercise: Exercise) -> list[Any]:
    """The statement, the template and the check. They need `import helmdg_ngs as hd` above."""
    file = "" if exercise.file is None else f", file={exercise.file.name!r}"
    points = f"{exercise.points:g} point{'' if exercise.points == 1 else 's'}"
    statement = f"### Exercise: {exercise.title} ({points})\n\n{exercise.statement}"
    call = f"hd.check({exercise.name}{file})"
    if exercise.hints:
        call += f"\n# Stuck? Run hd.hint({exercise.name}{file})"
    cells = [new_markdown_cell(statement), new_code_cell(exercise.template), new_code_cell(call)]
    for cell, role in zip(cells, ROLES, strict=True):
        cell.id = f"{zlib.crc32(exercise.name.encode()):08x}-{role}"
        cell.metadata["helmdg"] = {
            "version": FORMAT_VERSION,
            "exercise": exercise.name,
            "role": role,
            "checksum": _checksum(cell.source),
        }
    return cells


def refresh(notebook: Any, *, file: File = None) -> bool:
    """Bring a notebook's exercise cells up to date, in place. Say whether anything changed."""
    cells = []
    for cell in notebook.cells:
        words, mark = cell.source.split(), cell.metadata.get("helmdg", {})
        if len(words) == 2 and words[0] == "EXERCISE":
            cells += exercise_cells(find(words[1], file=file))
        elif "exercise" not in mark:
            cells.append(cell)
        elif mark.get("version") != FORMAT_VERSION:
            raise ValueError(f"The cells of {mark['exercise']} come from a newer helmdg_ngs")
        else:
            fresh = exercise_cells(find(mark["exercise"], file=file))[ROLES.index(mark["role"])]
            worked_in = mark["checksum"] != _checksum(cell.source)
            cells.append(cell if worked_in or cell.source == fresh.source else fresh)
    changed = cells != notebook.cells
    notebook.cells = cells
    return changed


def _checksum(source: str) -> str:
    return f"{zlib.crc32(source.encode()):08x}"


def _read(path: Path) -> Any:
    content = path.read_bytes()
    try:
        return nbformat.reads(content.decode(json.detect_encoding(content)), as_version=4)
    except UnicodeError:
        raise ValueError("not UTF-8 text: save it as UTF-8") from None


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Insert or refresh exercise cells in notebooks.")
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if out of date")
    parser.add_argument("--file", type=Path, help="a Python file with exercises of your own")
    args = parser.parse_args(arguments)
    status = 0
    for path in args.notebooks:
        try:
            notebook = _read(path)
            if not refresh(notebook, file=args.file):
                continue
            if args.check:
                status = max(status, 1)
            else:
                draft = path.with_name(f".{path.name}.new")  # a failed write must lose nothing
                draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
                draft.replace(path)
            print(f"{path}: {'out of date' if args.check else 'refreshed'}")
        except (ValueError, OSError, AttributeError, KeyError, nbformat.ValidationError) as error:
            print(f"{path}: {str(error).splitlines()[0]}", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    sys.exit(main())
