"""A plane geometry, and the checks that spare Netgen the ones on which it never returns."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from helmdg_ngs.meshes.files.contents import check_size

_CHORDS_OF_A_CURVE = 32


class Point(NamedTuple):
    position: complex
    maxh: float


class Segment(NamedTuple):
    controls: tuple[int, ...]  # two points for a line, three for a spline
    left: int  # the regions on its two sides; 0 is the outside
    right: int
    name: str
    maxh: float


class Region(NamedTuple):
    name: str
    maxh: float


@dataclass(frozen=True)
class Outline:
    points: dict[int, Point]
    segments: list[Segment]
    regions: dict[int, Region]

    def region(self, number: int) -> Region:
        return self.regions.get(number, Region(str(number), 1e99))

    def trace(self, segment: Segment) -> NDArray[np.complex128]:
        """Points along the segment, as x + iy."""
        controls = np.array([self.points[label].position for label in segment.controls])
        if len(controls) == 2:
            return controls
        a, b, c = controls
        weight = abs(c - a) / np.sqrt((abs(b - a) ** 2 + abs(c - b) ** 2) / 2)
        t = np.linspace(0, 1, _CHORDS_OF_A_CURVE + 1)
        basis = np.array([(1 - t) ** 2, weight * t * (1 - t), t**2])
        return controls @ basis / basis.sum(axis=0)


def checked_areas(outline: Outline) -> dict[int, float]:
    """The area of each region, provided that the segments really bound the regions."""
    traces = [outline.trace(segment) for segment in outline.segments]
    areas: dict[int, float] = defaultdict(float)
    loose_ends: Counter[tuple[int, int]] = Counter()
    edges = 0.0
    for segment, trace in zip(outline.segments, traces, strict=True):
        z = trace - traces[0][0]
        edges += float(np.abs(np.diff(z)).sum()) / segment.maxh
        for region, sign in ((segment.left, 1), (segment.right, -1)):
            if region:
                areas[region] += sign * float((np.conj(z[:-1]) * z[1:]).imag.sum()) / 2
                loose_ends[region, segment.controls[0]] += sign
                loose_ends[region, segment.controls[-1]] -= sign
    for (region, label), excess in loose_ends.items():
        if excess:
            raise ValueError(
                f"the boundary of region {region} is not closed at point {label}: the file is cut "
                "off, or a segment is missing or has its left and right regions swapped"
            )
    _check_for_crossings(traces)
    _check_sides(outline.segments, traces)
    sizes = [max(outline.region(region).maxh, 1e-100) for region in areas]
    check_size(4 * edges + sum(2.3 * a / h**2 for a, h in zip(areas.values(), sizes, strict=True)))
    return dict(areas)


def _chords(traces: list[NDArray[np.complex128]]) -> tuple[NDArray, NDArray]:
    """The two ends of each straight piece, and the segment that it belongs to."""
    chords = np.concatenate([np.column_stack([trace[:-1], trace[1:]]) for trace in traces])
    return chords, np.repeat(np.arange(len(traces)), [len(trace) - 1 for trace in traces])


def _check_sides(segments: list[Segment], traces: list[NDArray[np.complex128]]) -> None:
    """Walk in from far right to each segment's left, changing the region at each crossing."""
    chords, owners = _chords(traces)
    change = np.array([float(segment.left - segment.right) for segment in segments])[owners]
    heights = chords.imag.T.copy()
    for number, (segment, trace) in enumerate(zip(segments, traces, strict=True), 1):
        probe = trace[0] + (0.5 + 1e-6j) * (trace[1] - trace[0])
        start_below, end_below = heights <= probe.imag
        level = np.flatnonzero(start_below != end_below)
        a, b = chords[level].T
        upward = np.sign((b - a).imag)
        crossed = upward * ((probe - a) * np.conj(b - a)).imag > 0
        if (upward * change[level])[crossed].sum() != segment.left:
            raise ValueError(
                f"segment {number} does not have region {segment.left} on its left: swap left and "
                "right, or look for a part that lies outside the domain or on top of another"
            )


def _check_for_crossings(traces: list[NDArray[np.complex128]]) -> None:
    chords, owners = _chords(traces)
    order = np.argsort(chords.real.min(axis=1))
    chords, owners = chords[order], owners[order]
    reach = np.searchsorted(chords.real.min(axis=1), chords.real.max(axis=1), side="right")

    def separates(a: NDArray, b: NDArray, c: NDArray, d: NDArray) -> NDArray[np.bool_]:
        first, second = (((z - a) / (b - a)).imag for z in (c, d))
        return (np.minimum(first, second) < -1e-9) & (np.maximum(first, second) > 1e-9)

    for i, (a, b) in enumerate(chords):
        c, d = chords[i + 1 : reach[i]].T
        if (crossing := separates(a, b, c, d) & separates(c, d, a, b)).any():
            first, second = sorted([owners[i], owners[i + 1 + crossing.argmax()]])
            raise ValueError(f"segments {first + 1} and {second + 1} cross each other")
