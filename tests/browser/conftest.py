"""A real Chromium, in which a page can reach nothing but this machine's own files and servers."""

import os
import shutil
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Page, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@dataclass
class Tab:
    page: Page
    errors: list = field(default_factory=list)
    remote: list = field(default_factory=list)


def find_chromium():
    if chosen := os.environ.get("CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"CHROMIUM={chosen} is not a program")
    names = ["chromium", "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip("no Chromium on PATH, and CHROMIUM does not name one")


def is_remote(url):
    parts = urlsplit(url)
    return parts.scheme in {"http", "https"} and parts.hostname != "127.0.0.1"


# Not once per session: Playwright's event loop would get in the way of tests that run notebooks.
@pytest.fixture(scope="module")
def open_tab():
    """A function that opens a tab, given Playwright's context options."""
    executable = find_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)

        def open_tab(**options):
            tab = Tab(browser.new_page(**options))

            def block(route):
                tab.remote.append(route.request.url)
                route.abort()

            def record(message):
                if message.type == "error":
                    tab.errors.append(f"{message.text} ({message.location['url']})")

            tab.page.context.route(is_remote, block)
            tab.page.on("console", record)
            tab.page.on("pageerror", lambda error: tab.errors.append(str(error)))
            return tab

        yield open_tab
        browser.close()
