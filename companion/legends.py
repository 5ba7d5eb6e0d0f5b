"""The numbers in a map's legend, for both the plots and the explorers."""

from collections.abc import Collection


def limit_labels(limits: Collection[float], most_digits: int = 17) -> list[str]:
    """Write class limits with the fewest digits, from three up, that keep different ones apart."""
    for digits in range(3, most_digits + 1):
        rounded = [float(f"{limit:.{digits}g}") for limit in limits]
        if len(set(rounded)) == len(set(limits)):
            break
    return [f"{limit:,}".removesuffix(".0").replace("-", "−") for limit in rounded]
