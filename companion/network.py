"""The rules for the two things that may use the network: downloads and map tiles."""

import os

#: Seconds to wait for a server that says nothing.
TIMEOUT = 20


def offline() -> bool:
    """Whether COMPANION_OFFLINE forbids all use of the network."""
    return os.environ.get("COMPANION_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")
