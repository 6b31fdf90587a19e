"""The widget that shows a picture: WebGL through webgui, or else an image from matplotlib."""

import io
import os
from importlib.util import find_spec

import ipywidgets as widgets

from helmdg_ngs.display import webgui
from helmdg_ngs.display.assets import asset
from helmdg_ngs.display.picture import Picture

BACKENDS = ("webgui", "matplotlib")


def choose_backend(backend: str | None) -> str:
    """The argument, else HELMDG_DISPLAY, else webgui if it is installed."""
    name = "backend"
    if backend is None:
        installed = "webgui" if find_spec("webgui_jupyter_widgets") else "matplotlib"
        name, backend = "HELMDG_DISPLAY", os.environ.get("HELMDG_DISPLAY", "").strip() or installed
    if backend not in BACKENDS:
        raise ValueError(f"{name} must be 'webgui' or 'matplotlib', not {backend!r}")
    if backend == "webgui" and not find_spec("webgui_jupyter_widgets"):
        raise ValueError(f"{name} is 'webgui', but webgui_jupyter_widgets is not installed")
    return backend


class Screen:
    """One widget for all pictures to come, which keeps the camera and the WebGL context."""

    def __init__(self, backend: str) -> None:
        self._backend = backend
        if backend == "webgui":
            from webgui_jupyter_widgets import WebGuiWidget

            self.widget = WebGuiWidget(value=webgui.empty_scene())
        else:
            self.widget = widgets.Image(format="png")
        self.widget.add_class("helmdg-picture")

    def show(self, picture: Picture) -> None:
        if self._backend == "webgui":
            self.widget.value = webgui.empty_scene() | {"picture": webgui.encode(picture)}
        else:
            self.widget.value = png(picture, compact=True)


def png(picture: Picture, compact: bool = False) -> bytes:
    from matplotlib.figure import Figure

    from helmdg_ngs.display.painting import paint_picture

    if compact:
        figure = Figure(figsize=(3.4, 3.6), dpi=130)
        ax = figure.add_axes((0.02, 0.18, 0.96, 0.82))
    else:
        figure = Figure(figsize=(5.6, 4.4), dpi=100, layout="constrained")
        ax = figure.add_subplot()
    paint_picture(ax, picture, compact=compact)
    figure.savefig(image := io.BytesIO(), format="png", dpi="figure")
    return image.getvalue()


def style_sheet() -> widgets.HTML:
    return widgets.HTML(f"<style>{asset('style.css')}</style>", layout={"display": "none"})


def close_tree(widget: widgets.Widget) -> None:
    """Close a widget with its children, layouts and styles, which ipywidgets would keep forever."""
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    children = getattr(widget, "children", ())
    widget.close()
    for part in (*children, *filter(None, parts)):
        close_tree(part)
