"""A CSV file in which single cells can be replaced, while every other byte stays as it was."""

import re
from collections import Counter
from dataclasses import dataclass

from ..decoding import BYTE_ORDER_MARK, unicode_encoding

# What Excel and its kin write when it is not Unicode. Only names are ever read through these.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859-2", "cp850"),
    *("mac-roman", "cp932", "gbk", "cp949", "big5"),
)
_DELIMITERS = ",;\t|"
_QUOTED = r'"(?:[^"]|"")*+"'


@dataclass(frozen=True)
class Cell:
    """`text` is without quotes and padding. It stands between `start` and `end` with them."""

    text: str
    start: int
    end: int


class Table:
    def __init__(self, content: bytes) -> None:
        # Latin-1 maps bytes to characters one to one, so an unknown code page passes through.
        self._encoding = unicode_encoding(content) or "latin-1"
        self._text = content.decode(self._encoding)
        self.delimiter = max(_DELIMITERS, key=self._regularity)
        self.rows = self._split(self.delimiter)

    def readings(self, text: str) -> list[str]:
        """What a cell may say: one text for Unicode, and else one for each likely code page."""
        if self._encoding != "latin-1":
            return [text]
        raw = text.encode("latin-1")
        return [raw.decode(page, errors="replace") for page in _CODE_PAGES]

    def replaced(self, changes: list[tuple[list[Cell], int, str]]) -> bytes:
        """The file with new texts, each given by its row and its column."""
        pieces, done = [], 0
        for row, column, text in sorted(changes, key=lambda change: change[0][0].start):
            if column < len(row):
                start, end, padding = row[column].start, row[column].end, ""
            else:  # some programs leave out the empty cells at the end of a row
                start = end = row[-1].end
                padding = self.delimiter * (column + 1 - len(row))
            quoted = self.delimiter in text or self._text[start:end].startswith('"')
            pieces += [self._text[done:start], padding, f'"{text}"' if quoted else text]
            done = end
        return "".join([*pieces, self._text[done:]]).encode(self._encoding)

    def _regularity(self, delimiter: str) -> int:
        """With the true delimiter, many rows have the same, large number of cells."""
        widths = Counter(len(row) for row in self._split(delimiter, 100_000))
        return max(((width - 1) * count for width, count in widths.items()), default=0)

    def _split(self, delimiter: str, length: int | None = None) -> list[list[Cell]]:
        mark = re.escape(delimiter)
        cell = re.compile(rf"( *{_QUOTED} *|[^{mark}\r\n]*)({mark}|\r*\n|\r|\Z)")
        rows: list[list[Cell]] = []
        row: list[Cell] = []
        start = len(self._text) - len(self._text.lstrip(BYTE_ORDER_MARK))
        for found in cell.finditer(self._text[:length], start):
            text = found[1].strip(" \t")
            if re.fullmatch(_QUOTED, text):
                text = text[1:-1].replace('""', '"').strip(" \t")
            row.append(Cell(text, *found.span(1)))
            if found[2] != delimiter:
                rows += [row] if any(item.text for item in row) else []
                row = []
        return rows
