import gc

import pytest


def pytest_collection_finish():
    """Every library is loaded by now. Spare the garbage collector from scanning them each time."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Runs note their times in the user's cache. Matplotlib keeps its list of fonts where it is."""
    import matplotlib

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", matplotlib.get_cachedir())
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield
