"""Points and feedback, as text and as HTML."""

import re
from dataclasses import dataclass
from html import escape

from .exercise import RIGHT


@dataclass(frozen=True)
class Feedback:
    """`key` and `message` are the same for all who make this mistake; `detail` is not."""

    key: str
    message: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.message} {self.detail}".strip()


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. `score` ranks a contest: the smaller, the better."""

    name: str
    points: float
    max_points: float
    feedback: tuple[Feedback, ...] = ()
    score: float | None = None

    @property
    def passed(self) -> bool:
        return self.points == self.max_points

    @property
    def mistakes(self) -> tuple[str, ...]:
        """The keys of the mistakes that were found."""
        return tuple(item.key for item in self.feedback if item.key != RIGHT)

    def __str__(self) -> str:
        return "\n".join([self._headline(), *(f"  {line}" for line in self._lines())])

    def _repr_html_(self) -> str:
        colour = "#2e7d32" if self.passed else "#ef6c00" if self.points else "#c62828"
        if self.mistakes == ("unsolved",):
            colour = "#757575"
        return panel(self._headline(), self._lines(), colour)

    def _headline(self) -> str:
        unit = "point" if self.max_points == 1 else "points"
        return f"{self.name}: {self.points:g} of {self.max_points:g} {unit}"

    def _lines(self) -> list[str]:
        return [str(item) for item in self.feedback] or ["Correct."]


def panel(headline: str, lines: list[str], colour: str) -> str:
    """Escaped HTML, in which `code` is the only markup."""
    marked_up = (re.sub("`([^`]+)`", r"<code>\1</code>", escape(line)) for line in lines)
    body = "".join(f'<div style="margin-top:0.3em">{line}</div>' for line in marked_up)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="border-left:4px solid {colour};'
        f'padding:0.4em 0.8em;max-width:55em"><b>{escape(headline)}</b>{body}</div>'
    )
