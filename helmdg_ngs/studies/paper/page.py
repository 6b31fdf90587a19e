"""The one HTML page. Its pictures are inside it, so it can be passed on alone."""

import base64
from collections import Counter
from collections.abc import Sequence
from html import escape
from pathlib import Path

from helmdg_ngs import __version__
from helmdg_ngs.studies.paper.claims import Finding
from helmdg_ngs.studies.paper.figures import FIGURES
from helmdg_ngs.studies.paper.plan import THETA

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
img { width: 100% } section { margin-top: 2.5rem } div { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: .92em }
th, td { border-top: 1px solid #ccc; padding: .4em .6em; text-align: left; vertical-align: top }
td:nth-child(3) { color: #555 } td:last-child { font-weight: 600; white-space: nowrap }
.agrees td:last-child { color: #00694d } .differs, .notice { background: #fde9dc }
.notice { padding: .6em }
"""
_SETTING = f"""
<p>Section 4 of S. Sauter and J. Zech, <cite>A Posteriori Error Estimation of hp-dG Finite Element
Methods for Highly Indefinite Helmholtz Problems</cite>, recomputed by helmdg {__version__}. Each
verdict follows from the measured value and the rule beside it. The rules are ours.</p>
<p>The paper's text gives neither its start meshes, nor the wavenumbers of example 1, nor the
degrees of example 4, nor θ for every figure. Here the runs start from 2 triangles (6 on the
L-shape), with θ = {THETA} and the estimator η̌, and example 4's mesh ignores the circle. Meshes are
compared at the nearest number of triangles. Slopes are fitted against the unknowns, over their last
factor of 5.</p>
"""


def tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    return f"{len(findings)} claims. " + ", ".join(f"{v}: {n}" for v, n in sorted(counts.items()))


def render_page(findings: Sequence[Finding], folder: Path, notices: Sequence[str]) -> str:
    differences = "".join(
        f'<li><a href="#figure{f.figure}">Figure {f.figure}</a>. {escape(f.paper)} '
        f"Here: {escape(f.measured)}.</li>"
        for f in findings
        if f.verdict == "differs"
    )
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>The paper, recomputed</title><style>{_STYLE}</style>",
        f"<h1>The paper, recomputed</h1>{_SETTING}",
        *(f'<p class="notice">{escape(notice)}</p>' for notice in notices),
        f"<p><b>{tally(findings)}.</b></p>",
        f"<h2>Where the results differ</h2><ul>{differences}</ul>" if differences else "",
        *(_section(n, [f for f in findings if f.figure == n], folder) for n in FIGURES),
        "</html>",
    ]
    return "\n".join(parts)


def _section(number: int, findings: list[Finding], folder: Path) -> str:
    stem, title = f"figure{number:02}", escape(FIGURES[number].title)
    picture = base64.b64encode((folder / f"{stem}.png").read_bytes()).decode()
    head = "".join(f"<th>{name}</th>" for name in ("The paper", "Measured", "Rule", "Verdict"))
    rows = "".join(
        f'<tr class="{finding.verdict.replace(" ", "-")}">'
        + "".join(f"<td>{escape(cell)}</td>" for cell in finding[1:5])
        + "</tr>"
        for finding in findings
    )
    return (
        f'<section id="figure{number}"><h2>Figure {number}. {title}</h2>'
        f'<img alt="{title}" src="data:image/png;base64,{picture}">'
        f'<p><a href="{stem}.csv">{stem}.csv</a></p>'
        f"<div><table><tr>{head}</tr>{rows}</table></div></section>"
    )
