"""Netgen's .in2d geometries: points, lines and quadratic splines, and the regions between them."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from helmdg_ngs.meshes.files.contents import decode_name
from helmdg_ngs.meshes.files.outline import Outline, Point, Region, Segment

MAX_LINES = 10_000
_PARTS = ("points", "segments", "materials")


class _Line(NamedTuple):
    number: int
    words: list[str]
    flags: dict[str, str]

    @property
    def maxh(self) -> float:
        size = _finite(self.flags.get("maxh", self.flags.get("hmax", "1e99")))
        if size <= 0:
            raise ValueError(f"maxh must be positive, not {size:g}")
        return size


def parse_in2d(contents: bytes, notes: list[str]) -> Outline:
    lines = _lines(contents, notes)
    version = lines[0].words[0]
    # The grading factor follows the version. Netgen reads it, but no longer uses it.
    body = lines[1:] if len(lines[0].words) > 1 else lines[2:]
    parts = _by_keyword(body) if version == "splinecurves2dv2" else _by_count(body)
    if not parts["segments"]:
        raise ValueError("the file is cut off, or describes no segments")

    points: dict[int, Point] = {}
    for count, line in enumerate(parts["points"], 1):
        with _blaming(line, "number x y"):
            label, x, y = [str(count), *line.words][version != "splinecurves2d" :][:3]
            if int(label) in points:
                raise ValueError(f"point {label} is defined twice")
            points[int(label)] = Point(complex(_finite(x), _finite(y)), line.maxh)
    # A name given on one segment holds for all segments with its -bc number.
    names = {s.flags.get("bc"): s.flags["bcname"] for s in parts["segments"] if "bcname" in s.flags}
    segments = []
    for count, line in enumerate(parts["segments"], 1):
        bc = line.flags.get("bc", str(count))
        with _blaming(line, "left right type points"):
            segments.append(_segment(line, points, line.flags.get("bcname") or names.get(bc) or bc))
    regions = {}
    for line in parts["materials"]:
        with _blaming(line, "number name"):
            number = int(line.words[0])
            regions[number] = Region(" ".join(line.words[1:]) or str(number), line.maxh)
    return Outline(points, segments, regions)


def _lines(contents: bytes, notes: list[str]) -> list[_Line]:
    found = list(islice(re.finditer(rb"(?m)^[ \t]*([^#\s][^#\n]{0,999})", contents), MAX_LINES + 1))
    if len(found) > MAX_LINES:
        raise ValueError(f"the geometry is too large: the limit is {MAX_LINES:,} lines")
    lines, number, position = [], 1, 0
    for match in found:
        number += contents.count(b"\n", position, match.start())
        position = match.start()
        words, *flags = re.split(r"\s-(?=[A-Za-z])", decode_name(match[1], notes))
        pairs = (flag.partition("=")[::2] for flag in flags)
        if words:
            lines.append(_Line(number, words.split(), {k.strip(): v.strip() for k, v in pairs}))
    return lines


def _by_keyword(lines: list[_Line]) -> dict[str, list[_Line]]:
    parts: dict[str, list[_Line]] = {part: [] for part in _PARTS}
    current = None
    for line in lines:
        if line.words[0] in parts:
            current = parts[line.words[0]]
        elif current is None:
            raise ValueError(f"line {line.number}: expected 'points', not {line.words[0]!r}")
        else:
            current.append(line)
    return parts


def _by_count(lines: list[_Line]) -> dict[str, list[_Line]]:
    """The two older versions of the format open each part with its length."""
    parts = {}
    for part in _PARTS:
        count = 0
        if lines:
            with _blaming(lines[0], f"the number of {part}"):
                count = max(0, int(lines[0].words[0]))
        parts[part], lines = lines[1 : 1 + count], lines[1 + count :]
        if len(parts[part]) < count:
            raise ValueError(f"the file is cut off: it has fewer than its {count} {part}")
    return parts


def _segment(line: _Line, points: dict[int, Point], name: str) -> Segment:
    left, right, kind, *rest = line.words
    if kind not in ("2", "3", "4"):
        raise ValueError(f"type {kind} is not supported, only 2 (line), 3 (spline) and 4 (arc)")
    # Netgen's spline is rational, and is exactly the arc if its two legs are equally long.
    controls = tuple(int(rest[i]) for i in range(min(int(kind), 3)))
    if missing := [label for label in controls if label not in points]:
        raise ValueError(f"point {missing[0]} is not defined")
    if len({points[label].position for label in controls}) < len(controls):
        raise ValueError("the points of a segment must differ")
    if not {int(left), int(right)} - {0} or not all(0 <= int(n) < 1e9 for n in (left, right)):
        raise ValueError("a segment needs a region, numbered from 1, on at least one side")
    return Segment(controls, int(left), int(right), name, line.maxh)


def _finite(word: str) -> float:
    if not math.isfinite(number := float(word)) or abs(number) > 1e100:
        raise ValueError(f"{word} is not a finite number below 1e100")
    return number


@contextmanager
def _blaming(line: _Line, expected: str) -> Iterator[None]:
    try:
        yield
    except (IndexError, ValueError) as error:
        short = isinstance(error, IndexError) or "unpack" in str(error)
        cause = "it is cut off" if short else error
        raise ValueError(f"line {line.number} ({expected}): {cause}") from None
