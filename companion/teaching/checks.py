"""What runs in a student's notebook: the visible check, and the hidden test."""

import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from companion.teaching.bank import PARTS
from companion.teaching.maps import Scene
from companion.teaching.questions import Answer, Part

REPORT_TYPE = "application/vnd.companion.answers+json"


def check(part: str, variables: Mapping[str, Any]) -> None:
    """Say whether answers have the right form, and point out common mistakes.

    The check does not know the right answers, so passing it does not mean that yours are right.

    Parameters
    ----------
    part : str
        The id of a part of a question.
    variables : mapping
        The notebook's variables: pass ``globals()``.

    Examples
    --------
    >>> from companion.teaching import check
    >>> check("moran-plot-b", {"question": "moran-plot", "I": "0.4", "z_score": ...})
    I should be one number, but it is of type str.
    z_score is not answered yet.
    """
    if part not in PARTS:
        print(f"This version of companion has no check for {part}. It can still be graded.")
    elif variables.get("question") != part.rpartition("-")[0]:
        print(
            "Run this question's set-up cell, then your own cells: each question has its own map."
        )
    else:
        faults = [_fault(answer, variables) for answer in PARTS[part].answers]
        lines = [fault for fault in faults if fault]
        lines += [f"Hint: {hint}" for hint in hints(PARTS[part], variables)]
        passed = "The form is right, and no common mistake shows. The values may still be wrong."
        print("\n".join(lines) or passed)


def as_number(value: Any) -> float | None:
    """Return the one finite number that a value holds, if it does."""
    with suppress(TypeError, ValueError, OverflowError):
        item = np.asarray(value).item()
        if not isinstance(item, str | bytes | bool) and math.isfinite(item):
            return float(item)
    return None


def _fault(answer: Answer, variables: Mapping[str, Any]) -> str | None:
    value = variables.get(answer.name)
    number = as_number(value)
    if value is None or value is ...:
        return f"{answer.name} is not answered yet."
    if number is None:
        found = value if isinstance(value, float) else f"of type {type(value).__name__}"
        return f"{answer.name} should be one number, but it is {found}."
    if number < answer.low:
        return f"{answer.name} cannot be below {answer.low:g}."
    if number > answer.high:
        return f"{answer.name} cannot be above {answer.high:g}."
    return None


def hints(part: Part, variables: Mapping[str, Any]) -> list[str]:
    """Return the advice that applies to the answers given so far."""
    numbers = {answer.name: as_number(variables.get(answer.name)) for answer in part.answers}
    scene = Scene({**variables, **numbers})
    found = []
    for hint in part.hints:
        # An answer may be missing, or gdf overwritten. That costs a hint, never a mark.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if hint.when(scene):
                found.append(hint.message)
    return found


def matches(given: float | None, value: float, tolerance: float) -> bool:
    return given is not None and abs(given - value) <= tolerance


def verify(part: str, expected: dict[str, list[float]], variables: Mapping[str, Any]) -> None:
    """Report the student's answers for their feedback, and fail unless all are right."""
    from IPython.display import display

    given = {name: as_number(variables.get(name)) for name in expected}
    wrong = [name for name in expected if not matches(given[name], *expected[name])]
    advice = hints(PARTS[part], variables) if wrong and part in PARTS else []
    display({REPORT_TYPE: {"given": given, "hints": advice}}, raw=True)
    if wrong:
        raise AssertionError(f"Not right: {', '.join(wrong)}")
