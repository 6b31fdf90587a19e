import os
from importlib.util import find_spec

import pytest
from browser import harness


# Not for the whole session: Playwright keeps an event loop running, which would trip up nbclient.
@pytest.fixture(scope="module")
def browser():
    if not (find_spec("playwright") and harness.find_chromium()):
        reason = "needs Playwright and Chromium (on the path, or named by HELMDG_CHROMIUM)"
        if os.environ.get("HELMDG_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    with harness.chromium() as chromium:
        yield chromium


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with harness.jupyter_server(tmp_path_factory.mktemp("lab")) as server:
        yield server
