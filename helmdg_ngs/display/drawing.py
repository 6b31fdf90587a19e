"""`hd.draw`: one picture in a notebook, which works offline."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import ngsolve as ngs
from IPython.display import Image, display, update_display

from helmdg_ngs.display.files import checked_path
from helmdg_ngs.display.notebook import CellView
from helmdg_ngs.display.page import Slide, page
from helmdg_ngs.display.picture import Picture, check_part
from helmdg_ngs.display.screens import Screen, choose_backend, close_tree, png, style_sheet
from helmdg_ngs.display.subjects import picture_of


def draw(
    thing: Any,
    mesh: ngs.Mesh | None = None,
    *,
    part: str = "real",
    log: bool = False,
    label: str | None = None,
    backend: str | None = None,
) -> "Drawing":
    """Show a mesh, Problem, Solution, Estimate, Step, History or NGSolve field in the notebook.

    A CoefficientFunction, or an array of one value a triangle, also needs its `mesh`.

    part: "real", "imag", "abs", or "wave" for the field moving in time.
    log: a logarithmic colour scale for an array. An Estimate always has one.
    label: the name of the colour scale.
    backend: "webgui" or "matplotlib". The default is HELMDG_DISPLAY, else "webgui".
    """
    check_part(part)
    drawing = Drawing(choose_backend(backend), part, log, label)
    drawing.redraw(thing, mesh)
    drawing._appear()
    return drawing


class Drawing(CellView):
    """What `hd.draw` returns."""

    _picture: Picture

    def __init__(self, backend: str, part: str, log: bool, label: str | None) -> None:
        self._backend, self._part, self._log, self._label = backend, part, log, label
        self._screen: Screen | None = None
        self._box: widgets.VBox | None = None
        self._image_id: str | None = None

    def redraw(self, thing: Any, mesh: ngs.Mesh | None = None) -> None:
        """Show something else in the same place, as in a loop of one's own."""
        picture = picture_of(thing, mesh, self._part, self._log)
        self._picture = picture if self._label is None else replace(picture, title=str(self._label))
        if self._screen:
            self._screen.show(self._picture)
        elif self._image_id:
            update_display(Image(png(self._picture)), display_id=self._image_id)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the picture as a .png, or as an .html page that works offline."""
        target = checked_path(path, (".html", ".png"))
        if target.suffix.lower() == ".png":
            target.write_bytes(png(self._picture))
        else:
            slide = Slide([{"picture": self._picture}])
            target.write_text(page(target.stem, [slide], ["picture"]), encoding="utf-8")
        return target

    def close(self) -> None:
        """Remove the picture from the notebook, and free its widgets."""
        super().close()
        if self._box:
            close_tree(self._box)
        self._screen = self._box = self._image_id = None

    def _display(self) -> None:
        if self._backend == "matplotlib":  # a plain image, which needs no widget extension
            image = Image(png(self._picture))
            self._image_id = display(image, display_id=self._image_id or True).display_id
            return
        if self._box is None:
            self._screen = Screen(self._backend)
            self._screen.widget.layout.height = "380px"
            self._screen.show(self._picture)
            children = [style_sheet(), self._screen.widget]
            self._box = widgets.VBox(children, layout={"max_width": "640px"})
        display(self._box)

    def __repr__(self) -> str:
        return (
            f"<Drawing of {self._picture.title or 'a mesh'}: see it in a notebook, or .save() it>"
        )
