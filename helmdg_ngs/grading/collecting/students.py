"""Whose file is this? By the naming rules of Moodle and Canvas, or else by stem or subfolder."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from .entries import Entry

_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_CANVAS = re.compile(
    r"(?:LATE_)?(?P<name>[^_]*)_(?:LATE_)?(?P<id>\d+)_(?:(?P<upload>\d+)_|(?=text|link))(?P<file>.+)"
)
_ENDINGS = re.compile(r"(\.(ipynb|py))+\.\w+$|\.\w+$", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    """`id` is the platform's number for the student, and empty in a plain folder."""

    name: str
    id: str = ""


def by_student(entries: list[Entry]) -> dict[Student, list[Entry]]:
    """Each student's files, named as the student named them. No two students share a name."""
    canvas = _is_from_canvas(entries)
    files = defaultdict(list)
    for entry in entries:
        student, parts = _owner(entry.parts, canvas)
        files[student].append(replace(entry, parts=parts))
    uses = Counter(student.name for student in files)
    named = {}
    for student, own in files.items():
        if student.id and (uses[student.name] > 1 or student.name in ("", "anon")):
            student = replace(student, name=f"{student.name} ({student.id})".strip())
        named[student] = sorted(own, key=lambda entry: entry.parts)
    return dict(sorted(named.items(), key=lambda item: (item[0].name.casefold(), item[0].name)))


def without_wrapper(entries: list[Entry], zip_stem: str) -> list[Entry]:
    """Zipping a folder of submissions puts that folder around them all."""
    tops = {entry.parts[0] for entry in entries}
    if len(tops) != 1 or any(len(entry.parts) == 1 for entry in entries):
        return entries
    (top,) = tops
    several = len({entry.parts[1] for entry in entries}) > 1
    if _MOODLE.fullmatch(top) or not (several or top == zip_stem):
        return entries
    return [replace(entry, parts=entry.parts[1:]) for entry in entries if entry.parts[1]]


def _owner(parts: tuple[str, ...], canvas: bool) -> tuple[Student, tuple[str, ...]]:
    for depth, part in enumerate(parts):
        if found := _MOODLE.fullmatch(part):
            below = parts[depth + 1 :] or (found["file"] or part,)
            return Student(found["name"], found["id"]), below
    if len(parts) > 1:
        return Student(parts[0]), parts[1:]
    if canvas and (found := _CANVAS.fullmatch(parts[0])):
        return Student(found["name"], found["id"]), (found["file"],)
    return Student(_ENDINGS.sub("", parts[0])), parts


def _is_from_canvas(entries: list[Entry]) -> bool:
    """`sheet_1_2_a.py` and `sheet_1_2_b.py` fit the pattern too, but repeat its numbers."""
    names = [entry.parts[0] for entry in entries if len(entry.parts) == 1]
    fitting = [found for found in map(_CANVAS.fullmatch, names) if found]
    numbers = {(found["id"], found["upload"]) for found in fitting}
    return len(numbers) == len(fitting) >= len(names) / 2
