"""What the paper says of example 1."""

from functools import partial

import numpy as np

from helmdg_ngs.studies.paper.claims import Claim, Measured
from helmdg_ngs.studies.paper.measures import NotReached, Results, for_good, onset
from helmdg_ngs.studies.paper.plan import PLANE_WAVE_DEGREES, WAVENUMBERS

_KS = ", ".join(map(str, WAVENUMBERS))


def _onsets(results: Results, p: int) -> np.ndarray:
    return np.array([onset(results[1, k, p, "uniform"]) for k in WAVENUMBERS])


def _ratios(results: Results, k: int, p: int) -> np.ndarray:
    record = results[1, k, p, "uniform"]
    return record["error"] / record["estimate"]


def _limit(results: Results, p: int) -> float:
    """The asymptotic ratio. Bisection alternates between two kinds of mesh: take the larger."""
    if results[1, WAVENUMBERS[0], p, "uniform"]["relative_error"][-2] > 0.05:
        raise NotReached("the run ends before the relative error is below 5%")
    return float(_ratios(results, WAVENUMBERS[0], p)[-2:].max())


def _later_start(p: int, results: Results) -> Measured:
    onsets = _onsets(results, p)
    listed = "; ".join(f"{n:,.0f}" for n in onsets)
    return f"from {listed} unknowns for k = {_KS}", all(np.diff(onsets) > 0)


def _less_pollution(results: Results) -> Measured:
    low, high = (
        np.polyfit(np.log(WAVENUMBERS), np.log(_onsets(results, p)), 1)[0]
        for p in PLANE_WAVE_DEGREES
    )
    return f"those unknowns grow like k^{low:.2f} for p = 1 and k^{high:.2f} for p = 3", high < low


def _underestimate(p: int, results: Results) -> Measured:
    _onsets(results, p)  # the peak must lie behind us
    peaks, limit = [_ratios(results, k, p).max() for k in WAVENUMBERS], _limit(results, p)
    listed = ", ".join(f"{peak:.2f}" for peak in peaks)
    text = f"error/η̌ peaks at {listed} for k = {_KS}, and tends to {limit:.2f}"
    return text, peaks[-1] > 1.5 * limit and peaks[-1] > peaks[0]


def _sooner_asymptotic(results: Results) -> Measured:
    k, counts = WAVENUMBERS[1], []
    for p in PLANE_WAVE_DEGREES:
        step = for_good(_ratios(results, k, p) < 1.5 * _limit(results, p), "error/η̌ settles")
        counts.append(results[1, k, p, "uniform"]["ndof"][step])
    text = f"for k = {k}, from {counts[0]:,} unknowns with p = 1 and {counts[1]:,} with p = 3"
    return text, counts[1] < counts[0]


CLAIMS = [
    *(
        Claim(
            1,
            f"Convergence starts later for higher k (p = {p}).",
            "the unknowns from which the relative error stays below ½ rise with k",
            partial(_later_start, p),
        )
        for p in PLANE_WAVE_DEGREES
    ),
    Claim(
        1,
        "A higher degree has less pollution.",
        "the exponent is smaller for p = 3; it would be 2 without pollution",
        _less_pollution,
    ),
    *(
        Claim(
            2,
            f"On coarse meshes η̌ underestimates, compared with fine ones (p = {p}).",
            "the peak for k = 40 exceeds that for k = 5, and 1.5 times the limit",
            partial(_underestimate, p),
        )
        for p in PLANE_WAVE_DEGREES
    ),
    Claim(
        2,
        "A higher degree reaches the asymptotic regime sooner.",
        "error/η̌ stays below 1.5 times its limit from fewer unknowns on",
        _sooner_asymptotic,
    ),
]
