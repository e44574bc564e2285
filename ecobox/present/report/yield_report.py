"""The report of a yield study, with its derivation typeset."""

import base64
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib import rc_context
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image

from ecobox.io.toml import StudyFile
from ecobox.present.plots import DRAWING_LOCK, plot
from ecobox.present.report.methods_chapter import PAULY
from ecobox.present.report.output_folder import render_pictures, write_folder
from ecobox.present.report.rendering import render_template
from ecobox.present.tables import YieldSummary

if TYPE_CHECKING:
    from ecobox.yields.derivation import Derivation, Step

_MAX_TYPESET_LENGTH = 700  # characters of LaTeX


def write_yield_report(file: StudyFile, page: YieldSummary, folder: Path, plot_format: str) -> Path:
    """Write the report of a study and its files, and return the path of report.html."""
    pictures = {name: plot(subject, **options) for name, (subject, options) in page.plots.items()}
    files, steps = render_pictures(pictures, plot_format), []
    if page.derivation:
        derivation = page.derivation()
        files["derivation.tex"] = f"{derivation.latex}\n".encode()
        steps = typeset_steps(derivation)
    html = render_template(
        "yield_report.html",
        title=file.name or page.title,
        description=file.description,
        page=page,
        pictures=pictures.values(),
        steps=steps,
        source=PAULY,
    )
    tables = {name: table.frame for name, table in page.tables.items()}
    return write_folder(folder, html, tables, files, file.files)


def typeset_steps(derivation: "Derivation") -> list[tuple["Step", list[tuple[str, str]]]]:
    """Return each step with its formulas, both as text and as images."""
    return [(s, [(f.text, _typeset(f.latex)) for f in s.formulas]) for s in derivation.steps]


@lru_cache(maxsize=256)
def _typeset(latex: str) -> str:
    """Return a formula as an embedded image, which needs no fonts or scripts; "" on failure."""
    if len(latex) > _MAX_TYPESET_LENGTH:
        return ""
    image = BytesIO()
    try:
        with DRAWING_LOCK, rc_context({"mathtext.fontset": "stix", "svg.fonttype": "path"}):
            formula = "$" + latex.replace(r"\frac", r"\dfrac") + "$"
            math_to_image(formula, image, FontProperties(size=14), format="svg")
    except ValueError:
        return ""
    svg = image.getvalue()
    # The metadata hold the time of day, which would make each report differ from the last.
    svg = svg[svg.index(b"<svg") : svg.index(b"<metadata")] + svg[svg.index(b"</metadata>") + 11 :]
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
