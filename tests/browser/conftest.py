"""A real Chromium, in which a page can reach nothing but this machine's own files and servers."""

import os
import shutil
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Page, sync_playwright

COLUMN = 688  # pixels of text in the book, in a window 1280 wide
QUIET = [
    # Nothing else resolves. Playwright's own blocking would turn the browser's caches off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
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

        windows = {}

        def open_tab(**options):
            # A window costs more than most tests, so a blank tab holds it open for the next.
            if (key := repr(options)) not in windows:
                windows[key] = browser.new_context(**options)
                windows[key].new_page()
            tab = Tab(windows[key].new_page())

            def note(request):
                if is_remote(request.url) and not tab.page.is_closed():
                    tab.remote.append(request.url)

            def record(message):
                if message.type == "error":
                    tab.errors.append(f"{message.text} ({message.location['url']})")

            windows[key].on("request", note)
            tab.page.on("console", record)
            tab.page.on("pageerror", lambda error: tab.errors.append(str(error)))
            return tab

        yield open_tab
        browser.close()


@pytest.fixture
def show(open_tab, tmp_path):
    """Open explorers on one page, which must raise no error and ask the network for nothing."""
    tabs = []

    def show(*explorers, **options):
        path = tmp_path / "page.html"
        path.write_text(
            '<!doctype html><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width">'
            f'<body style="margin: 16px"><article style="max-width: {COLUMN}px">'
            + "".join(explorer._repr_html_() for explorer in explorers),
            encoding="utf-8",
        )
        tabs.append(open_tab(**{"reduced_motion": "reduce"} | options))
        tabs[-1].page.goto(path.as_uri())
        return tabs[-1].page

    yield show
    for tab in tabs:
        tab.page.close()
        assert tab.errors == tab.remote == []
