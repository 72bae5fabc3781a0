"""A picture of one part of the report or the lesson."""

import importlib.util
import shutil
from pathlib import Path

from hte.study.settings import InputError

_WINDOW = (1100, 900)  # a laptop's, in CSS pixels
_SHARPNESS = 1.5  # device pixels in each of those


def screenshot(page: Path, element: str) -> bytes:
    """The PNG of the element of an HTML ``page`` whose id is ``element``."""
    chromium = shutil.which("chromium")
    if not (chromium and importlib.util.find_spec("playwright")):
        raise InputError("a picture of a page needs chromium on the PATH, and the docs extra")
    from playwright.sync_api import sync_playwright

    width, height = _WINDOW
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_page(
            viewport={"width": width, "height": height}, device_scale_factor=_SHARPNESS
        )
        tab.goto(page.resolve().as_uri())
        found = tab.locator(f"[id='{element}']")
        if not found.count():
            raise InputError(f"{page} has no element called {element!r}")
        return found.screenshot()
