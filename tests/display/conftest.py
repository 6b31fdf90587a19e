import pytest

import helmdg_ngs as hd


@pytest.fixture(scope="module")
def warm_workers():
    """An open explorer keeps the workers alive from one test to the next."""
    explorer = hd.explore(max_dofs=36, play=False)
    yield
    explorer.close()


@pytest.fixture
def explore(warm_workers):
    opened = []

    def explore(*arguments, **options):
        opened.append(hd.explore(*arguments, **{"max_dofs": 300, "pause": 0} | options))
        return opened[-1]

    yield explore
    for explorer in opened:
        explorer.close()
