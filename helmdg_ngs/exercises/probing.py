"""The stage that runs in the student's process: call the answer, and report plain data."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .exercise import Case, Exercise
from .guard import watching
from .plain import MOST_VALUES, Unusable, from_plain, to_plain

# NGSolve's errors that a beginner cannot be expected to decode.
_ADVICE = {
    "cannot evaluate facet-fe": "`h_e` and `p_e` exist only on the edges of their own mesh. Did "
    "you use them inside a triangle, or take a mesh from another cell?",
    "does not support BND-forms": "On the boundary, a dG function needs `ds(skeleton=True)`.",
    "Integrate does not support": "Use a form, or `dx(element_boundary=True)`.",
}


def observe(exercise: Exercise, answer: Any, cases: Sequence[Case]) -> list[dict[str, Any]]:
    """For each case `{"value": data}`, up to the first `{"failure": key, "detail": text}`."""
    observations = []
    for case in cases:
        try:
            observations.append({"value": _probe(exercise, answer, from_plain(case))})
        except Unusable as unusable:
            observations.append(
                {"failure": unusable.finding.key, "detail": unusable.finding.detail}
            )
            break
    return observations


def _probe(exercise: Exercise, answer: Any, case: Case) -> Any:
    called = False

    def guarded(*arguments: Any, **keywords: Any) -> Any:
        nonlocal called
        called = True
        return _call(exercise, answer, arguments, keywords)

    try:
        return to_plain((exercise.probe or _call_with_arrays)(guarded, case))
    except Unusable:
        raise
    except Exception as error:
        if not called:  # the exercise is at fault, not the student
            raise
        raise Unusable("type", f"Using it gave `{_summary(error)}`.{_advice(error)}") from None


def _call_with_arrays(answer: Callable[..., Any], case: Case) -> Any:
    return answer(*(np.array(item) if isinstance(item, list) else item for item in case.values()))


def _call(exercise: Exercise, answer: Any, arguments: tuple, keywords: dict[str, Any]) -> Any:
    result, failure = None, None
    with watching(exercise, [*arguments, *keywords.values()]) as forbidden_calls:
        try:
            result = answer(*arguments, **keywords)
            if isinstance(result, Iterator):  # a generator's work must be watched as well
                result = list(islice(result, MOST_VALUES + 1))
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            failure = error
    if forbidden_calls:
        raise Unusable("toolkit", f"It called `{forbidden_calls[0]}`.")
    if isinstance(failure, NotImplementedError) and _raised_by_answer(failure):
        raise Unusable("unsolved")
    if failure is not None:
        raise Unusable("exception", f"`{_summary(failure)}`{_place(failure)}.{_advice(failure)}")
    if result is None:
        raise Unusable("none")
    return result


def _summary(error: BaseException) -> str:
    text = " ".join(f"{type(error).__name__}: {error}".split()).replace("`", "'").rstrip(":")
    return text if len(text) <= 200 else text[:200] + "…"


def _advice(error: BaseException) -> str:
    return "".join(f" {advice}" for words, advice in _ADVICE.items() if words in str(error))


def _raised_by_answer(error: BaseException) -> bool:
    """A library's `NotImplementedError` is an exception like any other."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    return not error.args or len({frame.filename for frame in frames}) == 1


def _place(error: BaseException) -> str:
    """The innermost line in the answer's own file or cell."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    if not own:
        return ""
    line = f": `{own[-1].line[:100]}`" if own[-1].line else ""
    return f", in `{own[-1].name}`{line}"
