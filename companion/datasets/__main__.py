"""Fetch the referendum files ahead of time: python -m companion.datasets."""

from companion.datasets import DataUnavailable, fetch_brexit

if __name__ == "__main__":
    try:
        print(*fetch_brexit(), sep="\n")
    except DataUnavailable as error:
        raise SystemExit(str(error)) from None
