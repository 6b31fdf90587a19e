"""Is the wave resolved, so that the estimate can be trusted?"""

from helmdg_ngs.dg.estimators import Estimate
from helmdg_ngs.dg.solution import Solution


def is_resolved(solution: Solution, estimate: Estimate) -> bool:
    return solution.resolution < 1
