"""Find the students' rows and the grade's column in Moodle's or Canvas's file, in any language."""

import re
import unicodedata
from dataclasses import dataclass

from .table import Cell, Table

Row = list[Cell]

_PARTICIPANT = re.compile(r"[^\d@]+?(\d+)\s*")  # "Participant 123", in the site's language
_ASSIGNMENT = re.compile(r".*\(\d+\)")  # Canvas puts the assignment's number after its name
_GRADE = {"grade", "bewertung", "note", "calificacion", "valutazione", "cijfer", "nota", "ocena"}
_WHOLE = re.compile(r"(\d+)(?:[.,]0+)?")
_NUMBER = re.compile(r"\d+([.,]\d+)?")


@dataclass(frozen=True)
class Layout:
    """`rows` maps the platform's number for a student to the rows that have it.

    A number in one of the `name_columns` identifies a student. Elsewhere it is a grade.
    """

    rows: dict[str, list[Row]]
    name_columns: range
    grade_column: int
    grade_header: str
    maximum: float | None


def find_layout(table: Table, column: str | None) -> Layout:
    for index, header in enumerate(table.rows[:20]):
        below = table.rows[index + 1 :]
        titles = [words(cell.text) for cell in header]
        filled = [place for place, title in enumerate(titles) if title]
        if len(filled) < 2:  # a title above the table, or Excel's "sep=;"
            continue
        first = titles.index(["identifier"]) if ["identifier"] in titles else filled[0]
        moodle = _participants(below[:1], first) and not _participants([header], first)
        if ["id"] in titles[filled[0] + 1 :] and (["student"] in titles or not moodle):
            return _canvas(table, header, below, titles.index(["id"]), column)
        if moodle:
            return _moodle(table, header, below, first, column)
    raise ValueError(
        "is neither a Moodle grading worksheet (a column of 'Participant 123') "
        "nor a Canvas gradebook (columns 'Student' and 'ID') with students in it"
    )


def words(text: str) -> list[str]:
    """Text without case, accents and punctuation.

    >>> words("Étudiant, É.")
    ['etudiant', 'e']
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _text_at(row: Row, column: int) -> str:
    return row[column].text if column < len(row) else ""


def _moodle(table: Table, header: Row, below: list[Row], first: int, name: str | None) -> Layout:
    rows = _participants(below, first)
    if name is None:
        known = [
            index
            for index, cell in enumerate(header)
            if any(" ".join(words(text)) in _GRADE for text in table.readings(cell.text))
        ]
        english = [index for index in known if words(header[index].text) == ["grade"]]
        # In any language, the maximum follows the grade.
        known = english or [i for i in known if _number(_text_at(below[0], i + 1)) is not None]
        column = _only(known, table, header, "It is not clear which column holds the grade")
    else:
        column = _named(name, table, header, first)
    maximum = _number(_text_at(below[0], column + 1))
    return Layout(rows, range(column), column, table.readings(header[column].text)[0], maximum)


def _canvas(table: Table, header: Row, below: list[Row], ids: int, name: str | None) -> Layout:
    rows: dict[str, list[Row]] = {}
    for row in below:
        if number := _WHOLE.fullmatch(_text_at(row, ids)):
            rows.setdefault(number[1], []).append(row)
    assignments = [i for i, cell in enumerate(header) if _ASSIGNMENT.fullmatch(cell.text)]
    if name is None:
        if len(assignments) == 1 and any(_text_at(r[0], assignments[0]) for r in rows.values()):
            assignments = []  # these grades may be those of another sheet
        column = _only(assignments, table, header, "It is not clear which assignment this is")
    else:
        column = _named(name, table, header, ids)
    possible = [_number(_text_at(row, column)) for row in below[:3] if not _text_at(row, ids)]
    maximum = next((number for number in possible if number is not None), None)
    names = range(min([*assignments, column]))
    return Layout(rows, names, column, table.readings(header[column].text)[0], maximum)


def _participants(rows: list[Row], column: int) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in rows:
        if participant := _PARTICIPANT.fullmatch(_text_at(row, column)):
            found.setdefault(participant[1], []).append(row)
    return found


def _named(name: str, table: Table, header: Row, ids: int) -> int:
    """By the whole header, or by Canvas's without its number."""
    for ending in ("", r"\s*\(\d+\)$"):
        columns = [
            index
            for index, cell in enumerate(header)
            if index != ids
            and words(name) in map(words, table.readings(re.sub(ending, "", cell.text)))
        ]
        if columns:
            break
    count = "Several columns are" if columns else "No column for grades is"
    return _only(columns, table, header, f"{count} called {name!r}")


def _only(columns: list[int], table: Table, header: Row, doubt: str) -> int:
    if len(columns) == 1:
        return columns[0]
    titles = ", ".join(repr(table.readings(cell.text)[0]) for cell in header if cell.text)
    raise ValueError(f"needs --column NAME. {doubt}. Its columns are {titles}")


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
