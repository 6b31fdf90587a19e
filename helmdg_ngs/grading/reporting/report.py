"""Feedback pages as the results arrive, and then grades.csv and the class summary."""

import csv
import io
import re
import statistics
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import quote

from ..._text import spreadsheet_text
from ...exercises import RIGHT, Exercise
from ..collecting.students import Student
from ..results import Result
from .pages import feedback_page, page, prose, table

GRADES, SUMMARY, FEEDBACK, WORKSHEET = "grades.csv", "summary.html", "feedback", "worksheet.csv"
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """All that is kept in memory of a student's result."""

    points: list[float]
    total: float | None
    status: str


class Report:
    def __init__(self, out: Path, students: Iterable[Student], exercises: Sequence[Exercise]):
        self._out, self._exercises = out, exercises
        self._pages = _page_names(students)
        self._mistakes: dict[str, Counter[str]] = defaultdict(Counter)
        self._scores: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self.possible = sum(exercise.points for exercise in exercises)
        self.rows = dict.fromkeys(self._pages, Row([], None, "not graded"))
        self.unsandboxed = 0

    def add(self, student: Student, result: Result) -> None:
        verdicts = [mark.verdict for mark in result.marks]
        self.rows[student] = Row([v.points for v in verdicts], result.total, result.status)
        self.unsandboxed += not result.sandboxed
        for verdict in verdicts:
            messages = {item.message for item in verdict.feedback if item.key != RIGHT}
            self._mistakes[verdict.name].update(messages)
            if verdict.score is not None:
                self._scores[verdict.name].append((verdict.score, student.name))
        content = feedback_page(student.name, result, self._exercises)
        write(self._out / FEEDBACK / self._pages[student], content)

    def finish(self, seed: int) -> None:
        lines = io.StringIO()
        writer = csv.writer(lines)
        writer.writerow(["student", *(item.name for item in self._exercises), "total", "status"])
        for student, row in self.rows.items():
            name, status = spreadsheet_text(student.name), spreadsheet_text(row.status)
            writer.writerow([name, *self._numbers(row), status])
        write(self._out / GRADES, lines.getvalue().encode("utf-8", errors="replace"))
        write(self._out / SUMMARY, page("Class summary", self._summary(seed)))

    def _numbers(self, row: Row) -> list[str]:
        """Blanks where nothing was graded: that is not the same as no points."""
        if row.total is None:
            return [""] * (len(self._exercises) + 1)
        return [f"{number:g}" for number in [*row.points, row.total]]

    def _summary(self, seed: int) -> Iterator[str]:
        totals = [row.total for row in self.rows.values() if row.total is not None]
        yield f"<p>{len(totals)} of {len(self.rows)} submissions graded, with seed {seed}."
        if totals:
            mean, median = statistics.fmean(totals), statistics.median(totals)
            yield f"Mean {mean:.1f} and median {median:g} of {self.possible:g} points."
        yield "</p>"
        if flagged := sum(row.status != "ok" for row in self.rows.values()):
            yield f'<p class="notice">Submissions with a status to read below: {flagged}.</p>'
        if totals:
            yield from self._exercise_sections()
        yield "<h2>Students</h2>"
        names = [escape(item.name).replace("_", "_<wbr>") for item in self._exercises]
        rows = (
            [self._link(student), *self._numbers(row), escape(row.status)]
            for student, row in self.rows.items()
        )
        yield table(["Student", *names, "Total", "Status"], rows, range(1, len(names) + 2))

    def _exercise_sections(self) -> Iterator[str]:
        graded = [row.points for row in self.rows.values() if row.points]
        rows = []
        for exercise, points in zip(self._exercises, zip(*graded, strict=True), strict=True):
            mean, full = statistics.fmean(points), points.count(exercise.points)
            bar = f'<meter max="{exercise.points}" value="{mean:.2f}"></meter>'
            share = f"{mean:.1f} of {exercise.points:g}"
            rows.append([escape(exercise.title), share, bar, f"{full} of {len(points)}"])
        yield "<h2>Exercises</h2>"
        yield table(["Exercise", "Mean points", "", "Full marks"], rows, (1, 3))
        yield "<h2>The commonest mistakes</h2>"
        if not any(self._mistakes.values()):
            yield "<p>Nobody made any.</p>"
        for exercise in self._exercises:
            counts = sorted(self._mistakes[exercise.name].items(), key=lambda c: (-c[1], c[0]))
            if counts:
                yield f"<h3>{escape(exercise.title)}</h3>"
                lines = ([str(count), prose(message)] for message, count in counts)
                yield table(["Students", "What they were told"], lines, (0,))
        for exercise in self._exercises:
            if best := sorted(self._scores[exercise.name])[:10]:
                yield f"<h2>Ranking: {escape(exercise.title)}</h2>"
                lines = ([escape(name), f"{score:.3e}"] for score, name in best)
                yield table(["Student", "Score (smaller is better)"], lines, (1,))

    def _link(self, student: Student) -> str:
        return f'<a href="{FEEDBACK}/{quote(self._pages[student])}">{escape(student.name)}</a>'


def write(path: Path, content: bytes) -> None:
    """All or nothing, so that an interruption leaves the earlier file whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.write_bytes(content)
    draft.replace(path)


def _page_names(students: Iterable[Student]) -> dict[Student, str]:
    """Names that every file system accepts, and that differ by more than case."""
    stems = {s: re.sub(r"[^\w()-]+", "_", s.name).strip("_-")[:50] or "_" for s in students}
    uses = Counter(stem.casefold() for stem in stems.values())
    for student, stem in stems.items():
        if uses[stem.casefold()] > 1 or _WINDOWS_DEVICE.fullmatch(stem):
            stems[student] = f"{stem}.{zlib.crc32(repr(student).encode()):08x}"
    return {student: f"{stem}.html" for student, stem in stems.items()}
