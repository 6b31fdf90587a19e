"""Show a view once in its cell, and close it when the cell is run again or deleted."""

from abc import ABC, abstractmethod
from typing import Any

from IPython import get_ipython

_views: dict["CellView", str] = {}  # the open views, and the cells that made them


def _request() -> dict[str, Any] | None:
    """The message that runs the current cell, or None outside a Jupyter kernel."""
    kernel = getattr(get_ipython(), "kernel", None)
    return None if kernel is None else kernel.get_parent()


class CellView(ABC):
    _shown_by: str | None = None

    @abstractmethod
    def _display(self) -> None:
        """Put the view into the current cell's output."""

    def close(self) -> None:
        _views.pop(self, None)

    def _appear(self) -> None:
        if (request := _request()) is None:
            return
        metadata, execution = request.get("metadata", {}), request.get("msg_id")
        gone = {metadata.get("cellId"), *metadata.get("deletedCells", ())}
        for view, cell in list(_views.items()):
            if cell in gone and view._shown_by != execution:
                view.close()
        if cell := metadata.get("cellId"):
            _views[self] = cell
        self._shown_by = execution
        self._display()

    def _ipython_display_(self) -> None:
        if (request := _request()) is None:
            print(repr(self))
        elif request.get("msg_id") != self._shown_by:  # else it is already there
            self._display()
