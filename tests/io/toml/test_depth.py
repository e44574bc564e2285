"""TOML that is nested too deeply is refused, and dots in text are left alone."""

import tomllib

import pytest

import ecobox
from ecobox.io.toml import load_toml
from tests.support import problems_of

DOTS = ".".join("a" * 3000)
DEEP_KEYS = [
    f"{DOTS} = 1",
    f"[{DOTS}]",
    f"[[ {DOTS} ]]",
    f"x = {{ {DOTS} = 1 }}",
    f'x = ["#", {{ {DOTS} = 1 }}]',
    " .\t".join(['"a\\"#"', "'b.'", "1"] * 1000) + " = 1",
    f'x = {{ y = """a"""", {DOTS} = 1 }}',
    f"x = {{ y = 'a\\', {DOTS} = 1 }}",
]


@pytest.mark.parametrize("line", DEEP_KEYS, ids=range(len(DEEP_KEYS)))
def test_a_deep_key_never_reaches_the_parser(line, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    (problem,) = problems_of(load_toml, f"# it's\n{line}\n")
    assert "line 2 is nested too deeply" in problem


@pytest.mark.parametrize(
    "line",
    [
        f"{DOTS} = 1",
        f"x = a'''\n{DOTS} = 1",
        "x = " + f"{{ {DOTS[:79]} = " * 40 + "1" + " }" * 40,
        "x = " + "[" * 200 + "]" * 200,
        "x = " + "[" * 9000 + "]" * 9000,
    ],
    ids=["key", "key after an invalid line", "keys in tables", "lists", "very deep lists"],
)
@pytest.mark.parametrize(
    "start", ["[groups.Cod]", 'model = "m.toml"\n[[changes]]', "[pope]"], ids=lambda text: text[:5]
)
def test_each_kind_of_file_is_refused_in_one_line(cli, tmp_path, start, line):
    (tmp_path / "deep.toml").write_text(f"{start}\n{line}\n")
    result = cli("run", "deep.toml")
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert result.err.startswith("error: deep.toml: ")
    assert "nested too deeply" in result.err


@pytest.mark.parametrize(
    "text",
    [
        f"# {DOTS}",
        f'"{DOTS}" = 1',
        f'x = "\\" {DOTS}"',
        f"x = '{DOTS}'",
        f'x = """\n"" \\""" \n{DOTS}"""',
        f"x = '''\n''\n{DOTS}'''",
        f"x = [{'0.5,' * 200}]",
        ".".join("a" * 50) + " = 1",
    ],
    ids=range(8),
)
def test_other_dots_are_read(text):
    assert load_toml(text) == tomllib.loads(text)


def test_invalid_toml_is_not_called_deep():
    with pytest.raises(tomllib.TOMLDecodeError):
        load_toml("x = ")
    with pytest.raises(ecobox.EcoboxError, match="too long"):
        load_toml("x = " + "1" * 5000)
