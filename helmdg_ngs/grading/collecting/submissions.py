"""What each student handed in."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from .cells import code_cells, decode, looks_like_notebook
from .entries import Entry, Unreadable, file_entry, folder_entries, open_zip, zip_entries
from .students import Student, by_student, without_wrapper

MOST_FILES = 50


@dataclass
class Submission:
    """`candidates` maps file names to cells, and `modules` the scripts they import to their text.

    `problems` has a phrase for each file that could not be read.
    """

    student: Student
    candidates: dict[str, list[str]] = field(default_factory=dict)
    modules: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


@contextmanager
def collect(
    source: Path, skip: Callable[[Path], bool] = lambda path: False
) -> Iterator[dict[Student, list[Entry]]]:
    """Each student's files in a file, a folder or a zip. They can be read within the block."""
    if not source.exists():
        raise FileNotFoundError(f"The submissions {str(source)!r} do not exist")
    if source.is_dir():
        yield by_student(list(folder_entries(source, skip)))
    elif source.suffix.lower() != ".zip":
        yield by_student([file_entry(source, (source.name,))])
    else:
        try:
            with open_zip(source) as archive:
                yield by_student(without_wrapper(zip_entries(archive), source.stem))
        except Unreadable as error:
            raise ValueError(f"{source} {error}") from None


def read(student: Student, entries: list[Entry]) -> Submission:
    """Read one student's files. What is wrong with them is recorded, never raised."""
    submission = Submission(student)
    _read_files(submission, entries, unzip=True)
    _set_modules_apart(submission)
    if not submission.candidates and not submission.problems:
        names = ", ".join(entry.parts[-1] for entry in entries[:3])
        submission.problems.append(f"no .ipynb or .py file, only {names}")
    return submission


def _read_files(submission: Submission, entries: list[Entry], unzip: bool) -> None:
    for entry in entries:
        name = "/".join(entry.parts)
        if len(submission.candidates) + len(submission.problems) >= MOST_FILES:
            submission.problems.append(f"over {MOST_FILES} files, not read from {name} on")
            return
        try:
            if unzip and name.lower().endswith(".zip"):
                with open_zip(entry.read()) as archive:
                    inner = [replace(e, parts=(name, *e.parts)) for e in zip_entries(archive)]
                    _read_files(submission, [e for e in inner if e.parts[-1]], unzip=False)
            elif _holds_code(entry):
                cells = code_cells(entry.read(), script=".ipynb" not in name.lower())
                while name in submission.candidates:  # a zip may hold one name twice
                    name += " (again)"
                submission.candidates[name] = cells
        except Unreadable as error:
            submission.problems.append(f"{name or 'the folder'} {error}")


def _holds_code(entry: Entry) -> bool:
    """Browsers and mail programs add an ending such as .txt or .json, or drop it."""
    name = entry.parts[-1].lower()
    if not name or re.search(r"\.(ipynb|py)(\.txt|\.json)?$", name):
        return True
    try:
        return looks_like_notebook(decode(entry.read(400)))
    except Unreadable:
        return False


def _set_modules_apart(submission: Submission) -> None:
    """A script that another of the student's files imports is a helper, not a second candidate."""
    files = submission.candidates
    for name in [name for name in files if name.endswith(".py")]:
        # Canvas adds a number to a name that was uploaded before.
        module = re.sub(r"(-\d+)?\.py$", "", name.rpartition("/")[2])
        imports = re.compile(rf"^[ \t]*(from|import(.*,)?)[ \t]*\b{re.escape(module)}\b", re.M)
        others = [cell for other, cells in files.items() if other != name for cell in cells]
        importers = [*others, *submission.modules.values()] if others else []
        if module.isidentifier() and any(map(imports.search, importers)):
            submission.modules[module] = "\n".join(files.pop(name))
