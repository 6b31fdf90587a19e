"""Ready-made problems: the paper's four, and a few beyond it."""

from collections.abc import Callable

from helmdg_ngs.dg.problem import Problem
from helmdg_ngs.examples.paper import disc, l_shape, plane_wave, travelling_wave

#: The examples as the command and the explorer name them.
BY_NAME: dict[str, Callable[..., Problem]] = {
    "plane-wave": plane_wave,
    "travelling-wave": travelling_wave,
    "l-shape": l_shape,
    "disc": disc,
}
__all__ = ["BY_NAME", "disc", "l_shape", "plane_wave", "travelling_wave"]
