"""The runs behind the figures of the paper's section 4."""

from dataclasses import dataclass, replace

THETA = 0.7
# The paper's text does not give the wavenumbers of example 1, nor the degrees of example 4.
WAVENUMBERS = (5, 10, 20, 40)
PLANE_WAVE_DEGREES = (1, 3)
DISC_DEGREES = (1, 2, 3)
L_SHAPE_CASES = ((5, 2), (10, 2), (10, 4), (40, 4))  # k and p
DISC_WAVENUMBERS = {"g1": (10, 1), "g2": (1, 10)}  # inside and outside

QUICK = 1 / 8

#: Example, case, degree and refinement.
Key = tuple[int, int | str, int, str]
TRAVELLING: Key = (2, 5, 1, "h")
TRAVELLING_UNIFORM: Key = (2, 5, 1, "uniform")
L_SHAPE_MESHES: Key = (3, 10, 1, "h")
# With p = 1, the meshes of these two figures would show pollution rather than the solution.
DISC_G1: Key = (4, "g1", 3, "h")
DISC_G2: Key = (4, "g2", 3, "h")


@dataclass(frozen=True)
class Run:
    """`case` is k, or example 4's data. The meshes nearest to `keep` triangles are stored."""

    example: int
    case: int | str
    p: int
    refinement: str
    max_dofs: int
    keep: tuple[int, ...] = ()

    @property
    def key(self) -> Key:
        return self.example, self.case, self.p, self.refinement

    @property
    def name(self) -> str:
        case = self.case if self.example == 4 else f"k{self.case}"
        return f"example{self.example}-{case}-p{self.p}-{self.refinement}-{self.max_dofs}"


def plan(scale: float = 1) -> list[Run]:
    """Every run, with `scale` times the unknowns. The longest come first, to balance the cores."""
    runs = [
        Run(*TRAVELLING, 1_000_000, keep=(9044,)),
        Run(*TRAVELLING_UNIFORM, 800_000, keep=(8192,)),
        Run(*L_SHAPE_MESHES, 120_000, keep=(677, 3677)),
    ]
    runs += [Run(1, k, 1, "uniform", 400_000) for k in WAVENUMBERS]
    runs += [Run(1, k, 3, "uniform", 170_000) for k in WAVENUMBERS]
    runs += [Run(3, k, p, how, 200_000) for k, p in L_SHAPE_CASES for how in ("h", "uniform")]
    for data, triangles in (("g1", 6076), ("g2", 5892)):
        runs += [Run(4, data, p, "h", 200_000, (triangles,) * (p == 3)) for p in DISC_DEGREES]
    scaled = [replace(r, max_dofs=round(max(scale * r.max_dofs, _least_dofs(r)))) for r in runs]
    return sorted(scaled, key=lambda run: -run.max_dofs)


def _least_dofs(run: Run) -> float:
    """Enough for the meshes that the figures show."""
    return 1.35 * max(run.keep, default=0) * (run.p + 1) * (run.p + 2) / 2
