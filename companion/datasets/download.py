"""Find a file locally, or download it, and never use one that fails its checksum."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pooch

from companion.network import TIMEOUT, offline


class DataUnavailable(OSError):
    """A data file is not here and could not be fetched. The message says what to put where."""


@dataclass(frozen=True)
class RemoteFile:
    folder: str
    name: str
    sha256: str
    url: str

    @property
    def cached(self) -> Path:
        return Path(pooch.os_cache("companion"), self.folder, self.name)

    def places(self) -> list[Path]:
        """Where to look, in order."""
        own = os.environ.get("COMPANION_DATA")
        return ([Path(own).expanduser() / self.folder / self.name] if own else []) + [self.cached]

    def find(self) -> Path | None:
        """The first intact local copy."""
        intact = (p for p in self.places() if p.is_file() and pooch.file_hash(p) == self.sha256)
        return next(intact, None)

    def download(self) -> Path:
        # pooch writes to a temporary file, and moves it into place only if the checksum holds.
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT)
        folder = self.cached.parent
        return Path(pooch.retrieve(self.url, self.sha256, self.name, folder, downloader=downloader))


def fetch(files: Sequence[RemoteFile]) -> list[Path]:
    """Local paths of the files, downloading those that have no intact copy."""
    paths = []
    for file in files:
        path = file.find()
        if path is None and offline():
            raise _unavailable(files, "COMPANION_OFFLINE forbids downloads")
        try:
            paths.append(path or file.download())
        except ValueError as error:
            reason = f"the download of {file.name} did not match its checksum and was discarded"
            raise _unavailable(files, reason) from error
        except OSError as error:
            reason = f"the download of {file.name} failed ({error})"
            raise _unavailable(files, reason) from error
    return paths


def _unavailable(files: Sequence[RemoteFile], reason: str) -> DataUnavailable:
    missing = [file for file in files if file.find() is None]
    folder = missing[0].folder
    lines = [f"The {folder} data is not on this machine, and {reason}."]
    lines += [
        f"{path} is there, but it is cut off or altered: its checksum is wrong."
        for file in missing
        for path in file.places()
        if path.is_file()
    ]
    lines.append(f"Put these files, unchanged, in {missing[0].places()[0].parent}")
    lines += [f"  {file.name}, from {file.url}" for file in missing]
    lines.append(f"or in a folder called {folder} inside any folder that COMPANION_DATA names.")
    return DataUnavailable("\n".join(lines))
