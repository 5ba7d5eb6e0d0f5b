"""The progress bar of long runs."""

import os

from tqdm import tqdm

#: Seconds before a bar appears. Quick runs print nothing.
DELAY = 2.0


def progress_bar(total: int, unit: str) -> tqdm:
    """A bar on standard error, unless COMPANION_PROGRESS=0."""
    silent = os.environ.get("COMPANION_PROGRESS") == "0"
    return tqdm(
        total=total, unit=f" {unit}", delay=DELAY, mininterval=0.5, leave=False, disable=silent
    )
