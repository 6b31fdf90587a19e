"""The widgets that show a run. Only the player's thread writes to them."""

from collections.abc import Sequence

import ipywidgets as widgets

from helmdg_ngs.display.curve import Curve
from helmdg_ngs.display.explorer.chart import chart
from helmdg_ngs.display.explorer.player import Moment
from helmdg_ngs.display.explorer.runs import curve_of
from helmdg_ngs.display.explorer.status import status
from helmdg_ngs.display.explorer.views import CELLS, FIELDS, cell_view, field_view
from helmdg_ngs.display.screens import Screen


def box(css_class: str, *children: widgets.Widget) -> widgets.Box:
    return widgets.Box(children).add_class(css_class)


class Panels:
    def __init__(self, backend: str, field: str, show: str) -> None:
        fields = [(label, part) for part, label in FIELDS.items()]
        cells = [(label, name) for name, (label, _, _) in CELLS.items()]
        self.field = widgets.Dropdown(description="Field", options=fields, value=field)
        self.cells = widgets.Dropdown(description="Triangles", options=cells, value=show)
        self.slider = widgets.IntSlider(description="Go to step", max=0)
        self.status = widgets.HTML().add_class("helmdg-status")
        self._screens, self._chart = (Screen(backend), Screen(backend)), widgets.HTML()
        self._on_screen: dict[object, object] = {}
        left, right = (screen.widget for screen in self._screens)
        columns = [self.field, left], [self.cells, right], [self._chart]
        self.row = box(
            "helmdg-panels", *(widgets.VBox(c).add_class("helmdg-panel") for c in columns)
        )

    def show(self, moment: Moment, kept: Sequence[Curve], note: str) -> None:
        if not self._is_new("all", (moment, self.field.value, self.cells.value, kept, note)):
            return
        if moment.cursor >= 0:
            frame = moment.frames[moment.cursor]
            views = (field_view, self.field.value), (cell_view, self.cells.value)
            for screen, (view, name) in zip(self._screens, views, strict=True):
                if self._is_new(screen, (frame, name)):
                    screen.show(view(frame, name))
        # The last run's pictures stay until there are new ones, but must not pass for those.
        (self.row.remove_class if moment.frames else self.row.add_class)("helmdg-stale")
        self._chart.value = chart(curve_of(moment), moment.cursor, moment.choice.max_dofs, kept)
        self.status.value = status(moment, self.cells.value, note)

    def move_slider(self, moment: Moment) -> None:
        self.slider.max = max(len(moment.frames) - 1, 0)
        self.slider.value = max(moment.cursor, 0)

    def _is_new(self, place: object, content: object) -> bool:
        old, self._on_screen[place] = self._on_screen.get(place), content
        return old != content
