"""The three constants that weigh the edge terms."""

from dataclasses import dataclass

from helmdg_ngs._checks import positive_number


@dataclass(frozen=True)
class Penalties:
    """On an edge, α = a·p²/h, β = b·h/p, γ = d·h/p and δ = kγ. The defaults are the paper's."""

    a: float = 30
    b: float = 1
    d: float = 0.25

    def __post_init__(self) -> None:
        for name in ("a", "b", "d"):
            positive_number(f"the penalty {name}", getattr(self, name))


DEFAULT_PENALTIES = Penalties()
