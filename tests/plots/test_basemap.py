"""Tiles come from a server of our own on the loopback address."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image

import companion as cp


@pytest.fixture
def tiles(monkeypatch):
    monkeypatch.delenv("COMPANION_OFFLINE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    png, asked = io.BytesIO(), []
    Image.new("RGB", (256, 256), (10, 200, 30)).save(png, "PNG")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(404 if self.path.startswith("/gone") else 200)
            self.end_headers()
            self.wfile.write(b"<html>" if self.path.startswith("/text") else png.getvalue())

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        yield lambda folder: address + f"/{folder}/{{z}}/{{x}}/{{y}}.png", asked
        server.shutdown()


def notes(ax):
    return [text.get_text() for text in ax.texts if "basemap" in text.get_text()]


def test_tiles_are_drawn_under_the_map(tiles):
    url, asked = tiles
    ax = cp.plots.choropleth(cp.datasets.berlin(), "listings", basemap=url("good"))
    image = ax.images[0].get_array()
    assert asked and not notes(ax)
    assert image[len(image) // 2, image.shape[1] // 2, :3].tolist() == [10, 200, 30]
    assert ax.collections[0].get_alpha() < 1


@pytest.mark.parametrize("folder", ["gone", "text"])
def test_a_failing_server_leaves_a_plain_map_and_a_note(tiles, folder):
    ax = cp.plots.choropleth(cp.datasets.berlin(), "listings", basemap=tiles[0](folder))
    assert not ax.images and len(ax.collections[0].get_paths()) == 140
    assert notes(ax) == ["No basemap: the tiles could not be fetched"]


def test_offline_nothing_is_requested(tiles, monkeypatch):
    url, asked = tiles
    monkeypatch.setenv("COMPANION_OFFLINE", "1")
    ax = cp.plots.choropleth(cp.datasets.berlin(), "listings", basemap=url("good"))
    assert not asked and notes(ax) == ["No basemap: offline"]


def test_a_map_without_a_crs_says_so(tiles):
    ax = cp.plots.choropleth(cp.datasets.columbus(), "CRIME", basemap=tiles[0]("good"))
    assert notes(ax) == ["No basemap: the map has no CRS"]
