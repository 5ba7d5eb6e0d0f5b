"""The shipped data, and the referendum's download from a loopback server with made-up files."""

import hashlib
import io
import runpy
import tarfile
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pooch
import pytest

import companion as cp
from companion import datasets
from companion.datasets import DataUnavailable, download, referendum


@pytest.mark.parametrize(
    ("name", "rows", "epsg", "column"),
    [
        ("baltimore", 211, None, "PRICE"),
        ("berlin", 140, 25833, "borough_mean_price"),
        ("columbus", 49, None, "CRIME"),
        ("georgia", 159, 26916, "PctPov"),
        ("sids", 100, 32119, "SID74"),
        ("us_income", 48, 5070, "2009"),
    ],
)
def test_shipped_data(name, rows, epsg, column):
    table = datasets.LOADERS[name]()
    assert (len(table), table.crs and table.crs.to_epsg()) == (rows, epsg)
    assert table.index.is_unique and table[column].notna().all()
    assert (table.is_valid & ~table.is_empty).all()


def test_berlin_holds_aggregates_of_the_listings():
    berlin = datasets.berlin()
    assert berlin.listings.sum() == 20_053 - 1  # one lies outside every polygon
    assert berlin.median_price.isna().equals(berlin.listings == 0)
    assert (berlin.listings == 0).sum() == 3
    assert berlin.groupby("borough").borough_mean_price.nunique().tolist() == [1] * 12
    assert berlin.area_km2.to_numpy() == pytest.approx(berlin.area.to_numpy() / 1e6, rel=0.01)


@pytest.fixture(scope="module")
def contents(tmp_path_factory):
    """A table of three areas with bare CR line ends, and an archive of two of their polygons."""
    folder, archive = tmp_path_factory.mktemp("shapes"), io.BytesIO()
    cells = cp.simulate.grid(1, 2).assign(lad16cd=["B", "A"]).set_crs(27700)
    cells.to_file(folder / "areas.shp")
    with tarfile.open(fileobj=archive, mode="w:gz") as tar:
        tar.add(folder, "boundaries")
    table = b"Area_Code,Pct_Leave\rA,40.5\rB,60.5\rC,50.0\r"
    return dict(zip([f.name for f in referendum.FILES], [table, archive.getvalue()], strict=True))


TABLE, SHAPES = (file.name for file in referendum.FILES)


@pytest.fixture
def server(contents, tmp_path, monkeypatch):
    """Serves `contents`, and misbehaves for the archive as `fault` says."""
    state = SimpleNamespace(fault=None, asked=[], cache=tmp_path / "cache" / "brexit")
    finished = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.lstrip("/")
            state.asked.append(name)
            body, fault = contents[name], state.fault if name == SHAPES else None
            if fault == "silent":
                finished.wait(30)
                return
            self.send_response(404 if fault == "404" else 200)
            if fault != "cut off, of unstated length":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            cut = body[:50] if "cut off" in str(fault) else body
            self.wfile.write(body[::-1] if fault == "altered" else cut)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=[0.01], daemon=True).start()
        files = [
            replace(
                file,
                sha256=hashlib.sha256(contents[file.name]).hexdigest(),
                url=f"http://127.0.0.1:{httpd.server_port}/{file.name}",
            )
            for file in referendum.FILES
        ]
        monkeypatch.setattr(referendum, "FILES", files)
        monkeypatch.setattr(pooch, "os_cache", lambda project: state.cache.parent)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("COMPANION_DATA", raising=False)
        monkeypatch.delenv("COMPANION_OFFLINE", raising=False)
        yield state
        finished.set()
        httpd.shutdown()


def put(folder, contents):
    folder.mkdir(parents=True)
    for name, body in contents.items():
        (folder / name).write_bytes(body)
    return [folder / name for name in contents]


def test_the_files_are_downloaded_once_and_joined(server, monkeypatch):
    assert not datasets.brexit_available() and not server.asked
    votes = datasets.brexit()
    assert votes.Pct_Leave.to_dict() == {"B": 60.5, "A": 40.5}
    assert votes.geometry["B"].bounds == (0, 0, 1, 1) and votes.crs.to_epsg() == 27700
    assert datasets.fetch_brexit() == [server.cache / TABLE, server.cache / SHAPES]
    monkeypatch.setenv("COMPANION_OFFLINE", "1")
    assert datasets.brexit_available() and datasets.brexit().equals(votes)
    assert server.asked == [TABLE, SHAPES]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("altered", "did not match its checksum"),
        ("cut off, of unstated length", "did not match its checksum"),
        ("cut off", "failed|did not match its checksum"),
        ("404", "failed.*404"),
        ("silent", "failed.*timed out"),
    ],
)
def test_a_bad_download_is_never_kept(server, contents, fault, message, monkeypatch):
    put(server.cache, {TABLE: contents[TABLE]})
    server.fault = fault
    if fault == "silent":
        monkeypatch.setattr(download, "TIMEOUT", 0.2)
    with pytest.raises(DataUnavailable, match=message) as error:
        datasets.brexit()
    assert SHAPES in str(error.value) and TABLE not in str(error.value)
    assert [path.name for path in server.cache.iterdir()] == [TABLE]


def test_offline_the_error_says_which_files_to_put_where(server, monkeypatch):
    monkeypatch.setenv("COMPANION_OFFLINE", "1")
    with pytest.raises(DataUnavailable) as error:
        datasets.brexit()
    for part in ("COMPANION_OFFLINE", "COMPANION_DATA", str(server.cache), TABLE, SHAPES):
        assert part in str(error.value)
    assert not server.asked


def test_companion_data_comes_before_the_cache(server, contents, tmp_path, monkeypatch):
    cached, own = put(server.cache, contents), put(tmp_path / "own" / "brexit", contents)
    monkeypatch.setenv("COMPANION_DATA", str(tmp_path / "own"))
    assert datasets.fetch_brexit() == own
    own[0].write_bytes(b"edited")
    assert datasets.fetch_brexit() == [cached[0], own[1]]
    assert own[0].read_bytes() == b"edited" and not server.asked


def test_a_damaged_copy_is_named_offline_and_replaced_online(server, contents, monkeypatch):
    table = put(server.cache, contents | {TABLE: b"Area_Code"})[0]
    monkeypatch.setenv("COMPANION_OFFLINE", "1")
    assert not datasets.brexit_available()
    with pytest.raises(DataUnavailable, match=f"{TABLE} is there, but it is cut off or altered"):
        datasets.fetch_brexit()
    monkeypatch.setenv("COMPANION_OFFLINE", "0")
    datasets.fetch_brexit()
    assert table.read_bytes() == contents[TABLE] and server.asked == [TABLE]


def test_a_cache_that_cannot_be_written_is_reported(server):
    server.cache.parent.touch()
    with pytest.raises(DataUnavailable, match="COMPANION_DATA"):
        datasets.fetch_brexit()


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_fetching_ahead_of_time(server, capsys):
    server.fault = "404"
    with pytest.raises(SystemExit, match="404"):
        runpy.run_module("companion.datasets", run_name="__main__")
    server.fault = None
    runpy.run_module("companion.datasets", run_name="__main__")
    assert capsys.readouterr().out.splitlines() == [str(server.cache / f) for f in (TABLE, SHAPES)]
