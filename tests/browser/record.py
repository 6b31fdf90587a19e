"""Record docs/images/explorer.gif from a real JupyterLab: `python tests/browser/record.py`."""

import io
import sys
import time
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1]))
from browser.explorer_page import ExplorerPage  # noqa: E402
from browser.harness import scratch_notebook  # noqa: E402

TARGET = Path(__file__).parents[2] / "docs" / "images" / "explorer.gif"
SOURCE = "import helmdg_ngs as hd\nhd.explore(hd.examples.l_shape, max_dofs=5000, play=False);"


def film(page):
    """Step by step, so that a slow screenshot misses none: (picture, milliseconds) pairs."""

    def shot(milliseconds):
        time.sleep(0.4)
        return Image.open(io.BytesIO(page.root.screenshot())).convert("RGB"), milliseconds

    def run():
        page.says("Step 0:")
        while "Finished" not in page.status():
            yield shot(260)
            number = page.step_number()
            page.click("Step")
            while page.step_number() == number and "Finished" not in page.status():
                time.sleep(0.05)
        yield shot(2000)

    page.shows_pictures()
    yield from run()
    page.click("Keep this run")
    page.choose("Refinement", "hp")
    page.choose("Triangles", "degrees")
    page.click("Reset")
    page.says("Stopped")
    yield from run()


def main():
    with scratch_notebook(SOURCE, "") as notebook:
        notebook.run_cell(0)
        pictures, durations = zip(*film(ExplorerPage(notebook.cell(0))), strict=True)
    first, *others = (p.quantize(method=Image.Quantize.FASTOCTREE) for p in pictures)
    TARGET.parent.mkdir(exist_ok=True)
    first.save(TARGET, save_all=True, append_images=others, duration=durations, loop=0)


if __name__ == "__main__":
    main()
