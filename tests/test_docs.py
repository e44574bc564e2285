import ast
import json
import re
import shlex
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

import ecobox
from ecobox.model.behaviour import Dynamics, GroupBehaviour
from ecobox.model.changes import Change
from tests.explorer.driving import as_a_process
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


LESSONS = sorted((ROOT / "docs" / "lessons").glob("*.ipynb"))


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.M)


def run_commands(code, cli):
    """Returns what the last one printed. `.ci/run` runs the lines that install."""
    told = ""
    for line in code.splitlines():
        assert line.startswith(("ecobox ", "pip install "))
        for command in re.findall(r"(?:^|&& )ecobox ([^&]*)", line):
            name, *arguments = shlex.split(command, comments=True)
            if name == "explore":
                with (
                    as_a_process(*arguments) as url,
                    build_opener(ProxyHandler({})).open(url) as page,
                ):
                    assert b"ecobox explorer" in page.read()
            else:
                result = cli(name, *arguments)
                assert result.status == ("# out of balance" in command), result.err
                told = result.out
    return told


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda p: p.stem)
def test_every_block_of_a_page_runs(page, cli, capsys):
    assert cli("new", "scenarios", "--example", "all").status == 0
    told = ""
    for language, code in blocks_of(page):
        if language == "python":
            exec(code, {})
            assert capsys.readouterr().out
        elif language == "toml":
            name = re.match(r"# (\w+\.toml)\n", code)  # for the commands that follow
            Path(name[1] if name else "block.toml").write_text(code, encoding="utf-8")
            assert name or cli("run", "block.toml").status == 0
        elif language == "text":
            assert " ".join(code.split()) in " ".join(told.split())
        else:
            assert language == "sh"
            told = run_commands(code, cli)


def run_cell(code, names):
    """As a notebook does, it shows the value of a last expression."""
    *body, last = ast.parse(code).body
    is_shown = isinstance(last, ast.Expr)
    exec(compile(ast.Module(body if is_shown else [*body, last], []), "cell", "exec"), names)
    if is_shown and (value := eval(ast.unparse(last), names)) is not None:
        print(getattr(value, "_repr_html_", value.__repr__)())


@pytest.mark.filterwarnings("ignore::ecobox.SimulationWarning")
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_answers_are_what_it_prints(lesson, cli, capsys):
    names, claimed, answers = {}, [], 0
    for cell in json.loads(lesson.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            claimed = re.findall(r"\*\*([\d.]+)%?\*\*", source)
        else:
            run_cell(source, names)
            assert set(claimed) <= set(re.findall(r"\d+(?:\.\d+)?", capsys.readouterr().out))
            claimed, answers = [], answers + bool(claimed)
    assert answers >= 4


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}

    linked = set()
    for page in PAGES:
        for file, anchor in re.findall(
            r'(?:\]\(|src=")([\w./-]*)#?([\w-]*)[)"]', page.read_text(encoding="utf-8")
        ):
            target = page.parent / file if file else page
            assert target.exists(), page.name
            assert not anchor or anchor in anchors(target), page.name
            linked.add(target)
    assert {*PAGES[1:], *LESSONS} <= linked


def test_every_key_and_public_name_is_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    records = (ecobox.Model, ecobox.Group, ecobox.Fleet, ecobox.Stanzas)
    records += (ecobox.Scenario, Change, Dynamics, GroupBehaviour)
    keys = {re.sub("(?<=tion)_rate", "", key) for record in records for key in record.model_fields}
    assert [
        name
        for name in [*keys, *ecobox.__all__, *ecobox.yields.__all__]
        if not re.search(rf"`\[*{name}\b", manual)
    ] == []
