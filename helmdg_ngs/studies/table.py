"""The result of a sweep."""

import csv
import os
from collections.abc import Iterable, Iterator
from numbers import Complex, Integral, Number, Real
from pathlib import Path
from typing import Any

import numpy as np

from helmdg_ngs._text import html_table, plain_table, spreadsheet_text

FAILURE = "failure"
_SHOWN_ROWS = 60


class Table:
    """Rows of named values: `table[0]` is a row as a dict, `table["k"]` a column as an array.

    >>> table = Table([{"p": 1, "error": 0.25}, {"p": 2, "error": 0.0625}])
    >>> table
    p   error
    1    0.25
    2  0.0625
    >>> table.where(p=2)["error"]
    array([0.0625])
    """

    def __init__(self, rows: Iterable[dict[str, Any]], columns: Iterable[str] = ()) -> None:
        given = list(rows)
        names = dict.fromkeys([*columns, *(name for row in given for name in row)])
        self.columns = tuple(sorted(names, key=lambda name: name == FAILURE))
        self._rows = [{name: row.get(name) for name in self.columns} for row in given]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(dict, self._rows)

    def __getitem__(self, key: int | slice | str) -> Any:
        if isinstance(key, slice):
            return Table(self._rows[key], self.columns)
        if not isinstance(key, str):
            return dict(self._rows[key])
        values = self._column(key)
        if all(value is None or isinstance(value, Number | np.bool_) for value in values):
            return np.array([np.nan if value is None else value for value in values])
        return np.fromiter(values, dtype=object, count=len(values))

    @property
    def failures(self) -> "Table":
        """The runs that gave no result, with the reason in the column "failure"."""
        return Table((row for row in self._rows if row.get(FAILURE)), self.columns)

    def where(self, /, **values: Any) -> "Table":
        """The rows that hold these values."""
        keep = np.ones(len(self), dtype=bool)
        for name, wanted in values.items():
            keep &= np.array([np.array_equal(v, wanted) for v in self._column(name)], dtype=bool)
        return Table((self._rows[i] for i in np.flatnonzero(keep)), self.columns)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write UTF-8 with every digit. Text that a spreadsheet would run is guarded."""
        with Path(path).open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(spreadsheet_text, self.columns))
            writer.writerows([_stored(value) for value in row.values()] for row in self._rows)

    def __repr__(self) -> str:
        return plain_table(self.columns, self._shown())

    def _repr_html_(self) -> str:
        return html_table(self.columns, self._shown())

    def _column(self, name: str) -> list[Any]:
        if name not in self.columns:
            first = next((row[FAILURE] for row in self._rows if row.get(FAILURE)), None)
            reason = f". The first failure: {first}" if first else ""
            raise KeyError(f"no column {name!r}, only {', '.join(self.columns)}{reason}")
        return [row[name] for row in self._rows]

    def _shown(self) -> list[list[str]]:
        rows = [[_brief(value) for value in row.values()] for row in self._rows[:_SHOWN_ROWS]]
        if hidden := len(self._rows) - len(rows):
            rows.append([f"({hidden} more)", *[""] * (len(self.columns) - 1)])
        return rows


def _text(value: Any) -> str:
    return "" if value is None else getattr(value, "__name__", None) or str(value)


def _stored(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()  # NumPy's own text drops digits and entries
    return str(value) if isinstance(value, Real) else spreadsheet_text(_text(value))


def _brief(value: Any) -> str:
    if isinstance(value, Complex) and not isinstance(value, Integral):
        return f"{complex(value):.4g}" if not isinstance(value, Real) else f"{float(value):.4g}"
    text = " ".join(_text(value).split())
    return text if len(text) <= 100 else text[:97] + "..."
