"""The report as one self-contained HTML page."""

from importlib.resources import files

import jinja2

from companion.inference.printing import score
from companion.report import reading, summary
from companion.report.analysis import Analysis


def to_html(analysis: Analysis, warnings: list[str], source: str, command: str) -> str:
    """Fill in the page. The template escapes everything, so names from the data stay text."""
    # Plotting and the sweep are slow to import, and the terminal table needs neither.
    from companion.report.figures import draw_all
    from companion.report.sensitivity import sensitivity

    sweep = sensitivity(analysis)
    folder = files("companion.report")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"number": _rounded, "score": score, "p": reading.p_text}
    return environment.from_string(folder.joinpath("page.html").read_text("utf-8")).render(
        style=folder.joinpath("page.css").read_text("utf-8"),
        analysis=analysis,
        source=source,
        headline=reading.headline(analysis),
        paragraphs=reading.paragraphs(analysis),
        caution=reading.CAUTION,
        rows=summary.result_rows(analysis),
        notes=summary.table_notes(analysis),
        method=reading.method(analysis),
        figures=draw_all(analysis),
        sweep=sweep,
        robustness=reading.robustness(sweep),
        warnings=warnings,
        command=command,
        versions=summary.versions(),
    )


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
