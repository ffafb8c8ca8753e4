"""Drawing a sheet takes about a second, so each is drawn, saved and read back once for all tests."""

import os
import shutil
from functools import cache, cached_property
from pathlib import Path

import inspection
import pytest
import straightedge

import kurventafel


class Drawn:
    """A chart, its sheet, the files saved from it (`svg`, `pdf`) and what is read from them (`drawing`, `page`)."""

    def __init__(self, chart, paper, folder):
        self.chart, self.sheet, self._folder = chart, chart.draw(paper), folder

    def saved(self, suffix):
        path = self._folder / f"sheet{suffix}"
        if not path.exists():
            self.sheet.save(path)
        return path

    @property
    def svg(self):
        return self.saved(".svg")

    @property
    def pdf(self):
        return self.saved(".pdf")

    @cached_property
    def drawing(self):
        return straightedge.read(self.svg)

    @cached_property
    def page(self):
        return inspection.read(self.pdf)


@pytest.fixture(scope="session")
def drawn(tmp_path_factory):
    """`drawn(name or path, sheet="A2", **constants)`. The result is shared: do not change it."""

    @cache
    def once(name, sheet, constants):
        return Drawn(kurventafel.load(name, constants=dict(constants)), sheet, tmp_path_factory.mktemp("sheet"))

    return lambda name, sheet="A2", **constants: once(name, sheet, tuple(sorted(constants.items())))


@pytest.fixture
def chart_file():
    """`chart_file(name)`: the path of a catalogue chart."""
    return lambda name: Path(__file__).parents[1] / "charts" / f"{name}.toml"


@pytest.fixture(scope="session")
def program():
    """`program(*names)` is the path of the first on the PATH. Without one the test is skipped, except in CI."""

    def find(*names):
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            (pytest.fail if os.environ.get("KURVENTAFEL_REQUIRE_PROGRAMS") else pytest.skip)(f"needs {names[0]}")
        return path

    return find


@pytest.fixture(scope="session")
def tab(program):
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path)
        page = browser.new_page(has_touch=True, reduced_motion="reduce")
        page.set_default_timeout(20_000)
        yield page
        browser.close()
