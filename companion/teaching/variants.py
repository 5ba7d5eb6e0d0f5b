"""Draw a student's variant of a question, solve it, and check that it is well posed."""

import hmac
import textwrap
from collections.abc import Iterable
from functools import cache
from typing import Any

import jinja2
import numpy as np
from libpysal.graph import Graph

import companion as cp
from companion.teaching.maps import Draw, IllPosed, Scene, Source
from companion.teaching.questions import Part, Question

ATTEMPTS = 2_000

# Plain JSON, laid out in docs/assignments.md. It holds all that grading needs.
Variant = dict[str, Any]


def draw_variant(
    question: Question, source: Source, secret: str, student: str, taken: Iterable[Variant] = ()
) -> Variant:
    """Return the student's first well-posed variant whose answers are unlike those taken."""
    taken = list(taken)
    seed = hmac.digest(secret.encode(), f"{student}\n{question.id}".encode(), "sha256")
    rng = np.random.default_rng(list(seed))
    for _ in range(ATTEMPTS):
        try:
            variant = _solve(question, source, rng)
        except IllPosed:
            continue
        if not any(_overlap(variant, other) for other in taken):
            return variant
    raise cp.InputError(
        f"No well-posed variant of {question.id} is left for {student} on this map. "
        "Leave that question out, choose another --data, or split the class."
    )


def _overlap(one: Variant, other: Variant) -> bool:
    """Say whether one set of numbers could earn the same part in both variants."""
    return any(
        all(
            abs(a["value"] - b["value"]) <= a["tolerance"] + b["tolerance"]
            for a, b in zip(ours["answers"], theirs["answers"], strict=False)
        )
        for ours, theirs in zip(one["parts"], other["parts"], strict=False)
    )


def _solve(question: Question, source: Source, rng: np.random.Generator) -> Variant:
    draw = Draw(
        source,
        rng,
        variable=question.variable,
        units=question.units,
        contiguity=question.contiguity,
    )
    givens = question.givens(draw)
    draw.variables |= givens
    # The key's own code gives the expected answers, so that the two cannot disagree.
    solved = {"cp": cp, "np": np, "Graph": Graph, **draw.variables}
    for part in question.parts:
        exec(_dedent(part.solution), solved)
    if not question.posed(Scene(solved)):
        raise IllPosed

    context = {**solved, "n": len(draw.gdf), "unit": source.unit, "units": source.units}

    def fill(text: str) -> str:
        return _template(text).render(context)

    meaning = getattr(source, question.variable)[draw.column]
    return {
        "id": question.id,
        "title": question.title,
        "minutes": question.minutes,
        "introduction": f"Your map `gdf` holds {len(draw.gdf)} {source.units} of {source.place}, "
        f"with coordinates in meters. The variable `y` is {meaning}.",
        "setup": _setup(question, draw, givens),
        "parts": [
            {
                "id": part_id,
                "points": part.points,
                "prompt": fill(part.prompt),
                "answers": [
                    {**answer, "meaning": fill(answer["meaning"])}
                    for answer in _answers(part, draw, Scene(solved))
                ],
                "solution": _dedent(part.solution),
                "figure": _dedent(part.figure),
                "explanation": fill(part.explanation),
            }
            for part_id, part in question.parts_by_id.items()
        ],
        "written": {
            "id": f"{question.id}-text",
            "points": len(question.written.rubric),
            "prompt": _line(fill(question.written.prompt)),
            "rubric": [fill(line) for line in question.written.rubric],
            "model": _line(fill(question.written.model)),
        },
    }


def _answers(part: Part, draw: Draw, solved: Scene) -> list[dict[str, Any]]:
    answers: list[dict[str, Any]] = []
    for answer in part.answers:
        value = float(
            answer.reference(solved) if answer.reference else getattr(solved, answer.name)
        )
        if not answer.low <= value <= answer.high:
            raise IllPosed
        answers.append(
            {
                "name": answer.name,
                "meaning": answer.meaning,
                "value": value,
                "tolerance": answer.tolerance(value),
            }
        )
    # No number that earns the marks may also look like a mistake.
    for side in (0, -1, 1):
        for answer, found in zip(part.answers, answers, strict=True):
            shift = 0 if answer.count else side * found["tolerance"]
            draw.variables[answer.name] = found["value"] + shift
        if any(hint.when(draw) for hint in part.hints):
            raise IllPosed
    return answers


def _setup(question: Question, draw: Draw, givens: dict[str, Any]) -> str:
    if question.units:
        name, ids, selection = "sample", draw.gdf.index, ".loc[sample]"
    else:
        ids = draw.source.gdf.index.difference(draw.gdf.index)
        name, selection = "left_out", ".drop(index=left_out)"
    rows = [""]
    for item in ids.tolist():
        if len(rows[-1]) + len(repr(item)) > 72:
            rows.append("")
        rows[-1] += f" {item!r},"
    lines = [
        f'question = "{question.id}"',
        f"{name} = [",
        *(f"   {row}" for row in rows),
        "]",
        f"gdf = cp.datasets.{draw.source.loader}(){selection}",
        f'y = gdf["{draw.column}"]',
        *(f"{given} = {value!r}" for given, value in givens.items()),
    ]
    return "\n".join(lines)


def _dedent(text: str) -> str:
    return textwrap.dedent(text).strip()


def _line(text: str) -> str:
    return " ".join(text.split())


@cache
def _template(text: str) -> jinja2.Template:
    return _ENVIRONMENT.from_string(_dedent(text))


def _rounded(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
    return value


_ENVIRONMENT = jinja2.Environment(undefined=jinja2.StrictUndefined, finalize=_rounded)
