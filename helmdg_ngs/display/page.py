"""One HTML file that shows pictures with no Jupyter, no Python and no network."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from helmdg_ngs.display import webgui
from helmdg_ngs.display.assets import asset
from helmdg_ngs.display.picture import Picture


@dataclass(frozen=True)
class Slide:
    """For each panel, the pictures to choose from. `chart` and `status` are trusted markup."""

    panels: Sequence[Mapping[str, Picture]]
    chart: str = ""
    status: str = ""


def page(title: str, slides: Iterable[Slide], chosen: Sequence[str]) -> str:
    """A page with a slider through the slides, whose panels start on the `chosen` pictures."""
    arrays: dict[str, int] = {}  # the pictures of a slide share their meshes, so each is kept once

    def stored(array: Any) -> dict[str, int]:
        if not isinstance(array, bytes):
            raise TypeError(f"cannot store {type(array).__name__}")
        return {
            "array": arrays.setdefault(b64encode(zlib.compress(array, 3)).decode(), len(arrays))
        }

    def packed(slide: Slide) -> str:
        panels = [{name: webgui.encode(p) for name, p in menu.items()} for menu in slide.panels]
        content = {"panels": panels, "chart": slide.chart, "status": slide.status}
        return json.dumps(content, default=stored)

    listed = ",".join(map(packed, slides))
    rest = {"arrays": list(arrays), "chosen": list(chosen), "scene": webgui.empty_scene()}
    data = f'{{"slides": [{listed}], {json.dumps(rest)[1:]}'.replace("<", "\\u003c")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<style>{asset("style.css")}{asset("page.css")}</style></head>
<body class="helmdg-explorer"><h1>{escape(title)}</h1>
<nav><button>Play</button> <label>Step <input type="range" min="0"></label></nav>
<main class="helmdg-panels"></main><div class="helmdg-status" role="status"></div>
<script>/* webgui, by CERBSim, under the LGPL 2.1 or later */
{webgui.library()}</script>
<script type="application/json" id="data">{data}</script>
<script>{asset("page.js")}</script></body></html>
"""
