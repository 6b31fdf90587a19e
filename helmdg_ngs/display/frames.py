"""The explorer's work in a worker: an adaptive run, turned into NumPy arrays step by step."""

import pickle
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from helmdg_ngs import examples
from helmdg_ngs._runtime import set_threads
from helmdg_ngs.adaptivity.history import History
from helmdg_ngs.adaptivity.loop import iterate
from helmdg_ngs.adaptivity.step import Step
from helmdg_ngs.dg.penalties import Penalties
from helmdg_ngs.dg.problem import Problem
from helmdg_ngs.display.curve import Point
from helmdg_ngs.display.lattice import Lattice
from helmdg_ngs.display.sampling import Sampler


@dataclass(frozen=True, eq=False)
class Frame:
    """All that the explorer shows of a step. The step stays pickled until it is asked for."""

    point: Point
    optimal_rate: float | None
    surface: Lattice
    outline: Lattice
    field: np.ndarray
    cells: dict[str, np.ndarray]
    pickled_step: bytes

    @classmethod
    def of(cls, step: Step, refinement: str) -> "Frame":
        solution, sampler = step.solution, Sampler(step.solution.mesh)
        surface, field = sampler.solution(solution)
        cells = {
            "indicators": step.estimate.indicators,
            "marked": step.marked,
            **step.estimate.parts,
            "resolution": solution.local_resolution,
            "degrees": solution.degrees,
        }
        if step.error is not None:
            cells["error"] = solution.local_errors()
        point = Point(step.ndof, step.estimate.total, step.error, step.resolved)
        rate = History([step], refinement=refinement).optimal_rate
        field = field.astype(np.complex64)
        return cls(point, rate, surface, sampler.outline, field, cells, pickle.dumps(step))


def run(
    pickled: dict[str, bytes], wavenumbers: dict[str, float], threads: int, **options: Any
) -> Generator[Frame, None, str | None]:
    """Yield the frames, and return why there are no more."""
    set_threads(threads)
    own = {name: pickle.loads(content) for name, content in pickled.items()}
    problem = _problem(own.pop("problem"), wavenumbers)
    options["penalties"] = Penalties(*options["penalties"])
    steps = iterate(problem, **own, **options)
    for step in steps:
        yield Frame.of(step, options["refinement"])
    return steps.stop_reason


def _problem(source: Any, wavenumbers: dict[str, float]) -> Problem:
    if isinstance(source, Problem):
        return source
    problem = source(wavenumbers["k"]) if "k" in wavenumbers else source(**wavenumbers)
    if not isinstance(problem, Problem):
        raise TypeError(f"the function must return a Problem, not {type(problem).__name__}")
    return problem


def warm_up() -> Iterator[None]:
    """Pay for imports and first calls before a user is waiting for them."""
    Frame.of(next(iterate(examples.l_shape(k=1), p=2)), "h")
    yield None
