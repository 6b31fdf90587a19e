"""Fill in a copy of a Moodle grading worksheet or a Canvas gradebook."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

from ..collecting.entries import LARGEST_FILE
from ..collecting.students import Student
from .layout import Row, find_layout, words
from .table import Table

_DECIMAL = re.compile(r"\d+([.,])\d+")


class Worksheet:
    """Read before any grading, so that a doubt about its columns costs no time."""

    def __init__(self, path: Path, column: str | None = None) -> None:
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"The worksheet {path} is too large, over {LARGEST_FILE >> 20} MB")
        content = path.read_bytes()
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError(f"The worksheet {path} is a spreadsheet's own format: save it as CSV")
        try:
            self._table = Table(content)
            self.layout = find_layout(self._table, column)
        except UnicodeError as error:
            raise ValueError(f"The worksheet {path} is damaged: {error}") from None
        except ValueError as error:
            raise ValueError(f"The worksheet {path} {error}") from None

    def fill(self, totals: Mapping[Student, float | None]) -> tuple[bytes, dict[Student, str]]:
        """The filled copy, and the reason for each student whose total is not in it."""
        by_name = self._rows_by_name()
        matches = {
            student: self.layout.rows.get(student.id, [])
            if student.id
            else list(by_name.get(_name_key(student.name), {}).values())
            for student in totals
        }
        claims = Counter(rows[0][0] for rows in matches.values() if len(rows) == 1)
        decimal_mark = self._decimal_mark()
        changes, left_out = [], {}
        for student, rows in matches.items():
            if len(rows) != 1:
                left_out[student] = f"matches {len(rows)} rows" if rows else "matches no row"
            elif claims[rows[0][0]] > 1:
                left_out[student] = "matches the same row as another submission"
            elif (total := totals[student]) is None:
                left_out[student] = "was not graded"
            else:
                text = f"{total:g}".replace(".", decimal_mark)
                changes.append((rows[0], self.layout.grade_column, text))
        return self._table.replaced(changes), left_out

    def _rows_by_name(self) -> dict[tuple[str, ...], dict[int, Row]]:
        """A file may be named after the student's name, number, login or e-mail address."""
        found: dict[tuple[str, ...], dict[int, Row]] = defaultdict(dict)
        for number, rows in self.layout.rows.items():
            for row in rows:
                texts = {number}
                for column, cell in enumerate(row):
                    if column in self.layout.name_columns or any(map(str.isalpha, cell.text)):
                        texts.update(self._table.readings(cell.text))
                for text in texts | {text.partition("@")[0] for text in texts}:
                    for key in (_name_key(text), ("".join(words(text)),)):
                        if any(key):
                            found[key][row[0].start] = row
        return found

    def _decimal_mark(self) -> str:
        """That of the file's own numbers. Without any, semicolons go with decimal commas."""
        cells = (cell.text for row in self._table.rows for cell in row[self.layout.grade_column :])
        marks = Counter(found[1] for found in map(_DECIMAL.fullmatch, cells) if found)
        usual = "," if self._table.delimiter == ";" else "."
        return marks.most_common(1)[0][0] if marks else usual


def _name_key(name: str) -> tuple[str, ...]:
    """The same for "Surname, Given" and "given_surname"."""
    return tuple(sorted(words(name)))
