import shutil

import pytest

from rosterkit.commands.show import show
from tests.views.browser import evaluate


@pytest.fixture
def browse(tmp_path):
    """Open a page or a plan's report, and give the value that a piece of JavaScript returns."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if browser is None:
        pytest.skip("no chromium on PATH to open the report in")

    def run(shown, script, width=1300):
        page = shown if isinstance(shown, bytes) else show(shown, format="html")
        return evaluate(browser, tmp_path, page, script, width)

    return run
