"""The numbers of a run that a convergence plot shows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


class Point(NamedTuple):
    ndof: int
    estimate: float
    error: float | None
    resolved: bool


@dataclass(frozen=True)
class Curve:
    points: tuple[Point, ...]
    optimal_rate: float | None
    label: str = ""

    def series(self, name: str) -> list[tuple[int, float, bool]]:
        """(unknowns, "estimate" or "error", resolved) wherever a logarithmic axis can show it."""
        rows = [(point.ndof, getattr(point, name), point.resolved) for point in self.points]
        return [row for row in rows if row[1] is not None and 0 < row[1] < np.inf]

    def slope_line(self) -> list[tuple[float, float]]:
        """The two ends of a line of the optimal slope, just below the end of the curves."""
        series = [rows for rows in (self.series("estimate"), self.series("error")) if rows]
        if self.optimal_rate is None or not series or len(series[0]) < 2:
            return []
        last = series[0][-1][0]
        first = max(series[0][0][0], last / 5)
        height = min(rows[-1][1] for rows in series) / 2
        return [(n, height * (n / last) ** self.optimal_rate) for n in (first, last)]

    @property
    def slope_label(self) -> str:
        return f"optimal slope {self.optimal_rate:g}".replace("-", "−")
