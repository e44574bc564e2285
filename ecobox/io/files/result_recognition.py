"""Recognise results by their names and content, in a folder that has no manifest.

The first release wrote no manifest, and a copy of a folder can leave out hidden files. A name alone
proves nothing, and a file in doubt is taken to be the user's.
"""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ecobox.errors import EcoboxError
from ecobox.io.files.reading import read_bytes
from ecobox.text import svg_file

REPORT = "report.html"
# The tables of a food web that `ecobox run` writes.
RESULT_TABLES = (
    "groups",
    "mortality",
    "fishing_mortality",
    "predation_mortality",
    "detritus",
    "fleets",
    "flows",
    "origins",
    "boxes",
)
_YEARLY = "yearly_(biomass|catch|fleet_catch|fleet_value|totals)"
# The first headings of each table, by a pattern for its name.
_HEADINGS = {
    "groups": "group,kind,trophic_level,biomass,pb,qb,ee,pq,omnivory,production",
    "mortality": "group,pb,fishing,predation,other",
    "(fishing|predation)_mortality": "group",
    "detritus": "group,from_groups,from_discards",
    "fleets": "fleet,(landings,discards,catch,trophic_level_of_catch|effort$)",
    "flows": "source,target,kind,flow",
    "origins": "group,quantity,value,origin",
    "boxes": "group,trophic_level,catch,z,m,f,biomass,to_predators",
    _YEARLY: "scenario,year",
    "scenario_groups": "scenario,group,biomass,biomass_change",
    "scenario_fleets": "scenario,fleet,effort,catch,catch_change",
    "scenario_events": "scenario,year,group,event",
    f"sampled_{_YEARLY}": "scenario,year,quantile",
    "sampled_groups": "group,biomass,biomass_low,biomass_median",
    "sampled_drivers": "(scenario,)?group,input_group,input",
    "sampled_diagnostics": "group,quantity,effective_samples",
    "sampled_risks": "scenario,group,change_low",
    "species|pope": "species,(f,yield,state,)?f_alone,msy_alone",
    "fleet_yields": "species,f,yield,state",
    "interactions": "species,other,kind,prey",
    "ratios": "ratio,rise,bend",
    "curves": "curve,msy,effort_msy",
    "economics": "point,effort,catch,revenue",
    "equilibria": "present,n1,n2",
    "trajectory": "year",
}
_PICTURES = re.compile(
    r"(diagram|prebal|isopleths|curves|economics|trajectory|sampled_balance"
    r"|network_(mortality(_\d+)?|impacts|keystoneness|spine)"
    r"|scenario_(changes|biomass(_\d+)?|totals|fleet_catch|fleet_value|spawning_biomass))"
    r"\.(svg|png|pdf)"
)
# What matplotlib and Graphviz leave in the pictures that they draw.
_PICTURE_MARKS = {
    ".svg": re.escape(svg_file("<svg ")) + rb'.{,2000}<g id="(figure_1|graph0)"',
    ".png": rb"\x89PNG.{33}(tEXtSoftware\0Matplotlib|bKGD)",
    ".pdf": rb"%PDF.*/Producer \((Matplotlib|cairo)",
}
# A user could well make these files too. So each counts only beside the table that comes with it.
_COMPANIONS = {
    "fishing_mortality": "mortality.csv",
    "predation_mortality": "mortality.csv",
    "diagram": "groups.csv",
    "prebal": "mortality.csv",
    "isopleths": "species.csv",
    "curves": "curves.csv",
    "economics": "economics.csv",
    "trajectory": "equilibria.csv",
}
# The report was written last, but a copy or a file system can blur the times by a few seconds.
_CLOCK_BLUR_SECONDS, _SAME_RUN_SECONDS = 2, 10


def recognise_results(files: Sequence[Path]) -> dict[Path, bool]:
    """Find the results among a folder's files, each with whether it seems to be unedited.

    There are none unless one of the files is a report by ecobox.
    """
    report = next((path for path in files if path.name == REPORT), None)
    page = _read_or_skip(report) if report else b""
    if not report or b'<footer class="quiet">Made with ecobox ' not in page[-2000:]:
        return {}
    found = {path: path.stat().st_mtime for path in [report, *filter(_looks_like_result, files)]}
    certain = {path.name: found[path] for path in found if not _get_companion(path)}

    def came_with_a_run(path: Path) -> bool:
        gap = min(abs(found[path] - time) for time in certain.values())
        return _get_companion(path) in certain and gap <= _SAME_RUN_SECONDS

    def is_unedited(path: Path) -> bool:
        if found[path] > found[report] + _CLOCK_BLUR_SECONDS:
            return False
        if path == report:
            return page.rstrip().endswith(b"</footer>\n</body>\n</html>")
        return path.suffix != ".csv" or _has_written_layout(path)

    results = [path for path in found if path.name in certain or came_with_a_run(path)]
    return {path: is_unedited(path) for path in results}


def has_result_headings(path: Path) -> bool:
    """Tell whether a file has the name and the first headings of one of the tables of results."""
    for name, headings in _HEADINGS.items():
        if re.fullmatch(rf"({name})\.csv", path.name):
            start = _read_or_skip(path, 1000).decode("utf-8-sig", "replace")
            # A spreadsheet program may have saved the table with its own separator and quotes.
            line = re.split("[\r\n]", start)[0].replace(";", ",").replace('"', "")
            return bool(re.match(f"{headings}(,|$)", line))
    return False


def _looks_like_result(path: Path) -> bool:
    if _PICTURES.fullmatch(path.name):
        return bool(re.match(_PICTURE_MARKS[path.suffix], _read_or_skip(path), re.DOTALL))
    if path.name == "derivation.tex":
        return _read_or_skip(path, 100).startswith(rb"\paragraph{")
    return has_result_headings(path)


def _get_companion(path: Path) -> str | None:
    companion = _COMPANIONS.get(path.stem)
    return None if companion == path.name else companion


def _has_written_layout(path: Path) -> bool:
    """Tell whether a table has ecobox's separators, line endings and equally long rows."""
    with suppress(ValueError, csv.Error):
        text = _read_or_skip(path).decode("utf-8-sig")
        rows = list(csv.reader(io.StringIO(text)))
        csv.writer(again := io.StringIO(), lineterminator="\n").writerows(rows)
        is_even = len({len(row) for row in rows}) == 1 and not re.match(r"\w+;", text)
        return is_even and again.getvalue() == text
    return False


def _read_or_skip(path: Path, max_bytes: int = -1) -> bytes:
    try:
        return read_bytes(path, max_bytes)
    except EcoboxError:
        return b""
