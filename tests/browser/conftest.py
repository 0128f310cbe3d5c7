import os
import runpy
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

HERE = Path(__file__).parent


def pytest_collection_modifyitems(items):
    for item in items:
        if HERE in item.path.parents:
            item.add_marker(pytest.mark.browser)
        if item.get_closest_marker("notebook_7") and os.environ.get("NND_RELEASE") != "1":
            item.add_marker(pytest.mark.skip(reason="needs NND_RELEASE=1"))


@pytest.fixture(scope="package")
def lab():
    """Real JupyterLab, started by `nnd lab`. See `Lab` and `Notebook` in tools/harness.py."""
    harness = runpy.run_path(str(HERE.parents[1] / "tools" / "harness.py"))
    expect.set_options(timeout=harness["PATIENCE"] * 1000)  # A busy machine is slow, not wrong.
    with ExitStack() as stack:
        try:
            running = stack.enter_context(harness["running_lab"]())
        except harness["NoBrowser"] as error:
            if os.environ.get("NND_REQUIRE_BROWSER") == "1":
                pytest.fail(str(error))
            pytest.skip(str(error))
        yield running
