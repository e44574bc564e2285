import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import ecobox
from ecobox.io.examples import list_examples
from ecobox.io.toml.recognition import is_scenario, is_study
from tests.support import DATA, allow_warnings, chain, in_corpus, problems_of, random_web

BAY = ecobox.example_path().read_text(encoding="utf-8")


def round_trip(model):
    with tempfile.TemporaryDirectory() as folder:
        ecobox.save(model, Path(folder) / "model.toml")
        return ecobox.load(Path(folder) / "model.toml")


def load_text(tmp_path, text):
    path = tmp_path / "bay.toml"
    path.write_text(text, encoding="utf-8")
    return ecobox.load(path)


MODELS = [path for path in list_examples().values() if not (is_study(path) or is_scenario(path))]


@allow_warnings
@pytest.mark.parametrize(
    "path",
    [*MODELS, DATA / "rpath_lagoon", DATA / "pond.eiixml", *in_corpus("*base/*")],
)
def test_save_then_load_gives_the_same_model(path):
    model = ecobox.load(path)
    assert round_trip(model) == model


@given(st.integers(0, 10**6))
def test_every_digit_is_saved(seed):
    model = random_web(seed)
    assert round_trip(model) == model


@given(st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1), st.text())
def test_any_text_is_saved(name, source):
    name = f"[{name}]"
    value = ecobox.Value(1e-20, cv=0.25, source=source)
    model = chain(Cod={"diet": {name: 1}, "note": source}, **{name: {"biomass": value}})
    assert round_trip(model) == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "bay.txt"
    path.write_bytes(BAY.replace("\n", "\r\n").encode(encoding))
    assert ecobox.load(path) == ecobox.load(ecobox.example_path())


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path):
    path = tmp_path / "bay.toml"
    path.write_bytes(BAY.replace("Bottom fish", "Mérou").encode("cp1252"))
    with pytest.warns(ecobox.InputWarning, match="read as cp1252"):
        assert "Mérou" in ecobox.load(path).groups


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    path = tmp_path / "bay.toml"
    path.write_text("old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space left" in problems_of(ecobox.save, chain(), path)[0]
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("bay.toml", "old")]


def test_a_newer_format_is_refused(tmp_path):
    (problem,) = problems_of(load_text, tmp_path, "format = 2\nnew_key = 1")
    assert "bay.toml: the file is in format 2" in problem
    assert "Install a newer ecobox" in problem


def test_a_repeated_group_does_not_hide_the_other_problems(tmp_path):
    text = (
        BAY.replace("pb = 1.8", "pb = -1.8") + "[groups.Shrimp]\n[groups.Shrimp.diet]\nBenthos = 1"
    )
    negative, repeated = problems_of(load_text, tmp_path, text)
    assert 'bay.toml: group "Sardine": pb is -1.8' in negative
    assert 'group "Shrimp (line ' in repeated
    assert "used twice" in repeated


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("pb = 1,8", "decimal point"),
        ("pb = .8", "both sides of the point"),
        ("pb = NA", "unknown, remove the whole line"),
        ("ee = 95%", "Leave out the % sign"),
        ("P/B = 1.8", "as pb, qb and pq"),
        ("kind = producer", "Put text in quotes"),
        ("kind = “producer”", "curly quotes"),
        ("detritus_fate = { Sea bed = 1 }", "in quotes"),
        ("detritus_fate = { Débris = 1 }", "in quotes"),
        ("detritus_fate = { A = 0.5 B = 0.5 }", "Put a comma"),
        ("biomass = 3", "given twice"),
    ],
)
def test_a_syntax_error_names_its_line_group_and_fix(tmp_path, line, hint):
    (problem,) = problems_of(load_text, tmp_path, BAY.replace("pb = 1.8", line))
    number = BAY[: BAY.index("pb = 1.8")].count("\n") + 1
    assert f'group "Sardine": line {number}, `{line}`' in problem
    assert hint in problem


def test_a_syntax_error_hides_no_other_problem(tmp_path):
    text = BAY.replace("pb = 1.8", "pb = 1,8").replace("pb = 1.3", "pb = .3")
    problems = problems_of(load_text, tmp_path, text.replace("Benthos = 0.4", "Bentos = 0.4"))
    assert [problem.split('"')[1] for problem in problems] == ["Bottom fish", "Sardine", "Shrimp"]


@pytest.mark.parametrize(
    ("name", "header", "hint"),
    [
        ("Sardine", "[group.Sardine]", 'Did you mean "groups"?'),
        ("Sardine", "[[groups.Sardine]]", "it must be a table"),
        ('"S.aurita"', "[groups.S.aurita]", "name with a dot in quotes"),
    ],
)
def test_a_mistyped_header_is_one_problem(tmp_path, name, header, hint):
    text = BAY.replace("[groups.Sardine]", header).replace("Sardine =", f"{name} =")
    (problem,) = problems_of(load_text, tmp_path, text)
    assert hint in problem


def test_balancing_errors_name_the_file_too(tmp_path):
    model = load_text(tmp_path, BAY.replace("pb = 1.8", ""))
    assert 'bay.toml: group "Sardine": pb and ee' in problems_of(ecobox.balance, model)[0]
