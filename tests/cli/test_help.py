"""The help pages and usage errors, as they are printed."""

import re
import shlex
import subprocess
import sys

import pytest
import typer

from ecobox.cli.main import app
from tests.support import ROOT

# Such as <bool>, <list[str]>, <table|csv|json>, {PATH}, or the INTEGER of other versions of typer.
TYPE_NAME = re.compile(r"<[^<>\s]+>|\{[^{}\s]+\}|\b(?:TEXT|INTEGER|FLOAT|BOOLEAN)\b")


def walk(command, name="ecobox"):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from walk(inner, f"{name} {word}")


COMMANDS = dict(walk(typer.main.get_command(app)))


@pytest.mark.parametrize("name", COMMANDS)
def test_no_help_page_or_usage_error_shows_a_type_name(cli, name):
    words = name.split()[1:]
    page, error = cli(*words, "--help"), cli(*words, "--no-such-option")
    assert (page.status, error.status) == (0, 2)
    for text in (page.out, error.err):
        assert text.startswith(f"Usage: {name} [OPTIONS]")
        assert TYPE_NAME.findall(text) == []


@pytest.mark.parametrize("text", ["<bool>", "<list[str]>", "<a|b>", "{PATH}", "{GROUP...}", "TEXT"])
def test_each_kind_of_type_name_is_found(text):
    assert TYPE_NAME.search(f"Usage: ecobox {text}")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_argument_and_option_is_explained(cli, name):
    page = "".join(cli(*name.split()[1:], "--help").out.split())
    for item in COMMANDS[name].params:
        assert re.fullmatch(r"[A-Z].*\.", item.help), item.name
        assert "".join(item.help.split()) in page
        assert item.metavar or item.is_flag, item.name


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_use_only_their_commands_options(name):
    for example in re.findall(r"^ +(ecobox .*)", COMMANDS[name].help, re.MULTILINE):
        words = shlex.split(example, comments=True)
        command = COMMANDS.get(" ".join(words[:3])) or COMMANDS[" ".join(words[:2])]
        flags = {"--help", *(flag for item in command.params for flag in item.opts)}
        assert {word for word in words if word.startswith("-")} <= flags, example


def test_the_usage_line_marks_optional_and_repeated_arguments(cli):
    assert cli("merge").err.startswith("Usage: ecobox merge [OPTIONS] PATH GROUP...\n")
    assert "[OPTIONS] [METHOD] [KEY=VALUE...]\n" in cli("estimate", "-h").out


@pytest.mark.parametrize("words", [[], ["yield"]])
def test_without_a_command_the_help_is_printed(cli, words):
    result = cli(*words)
    assert (result.status, result.out) == (2, cli(*words, "--help").out)


def test_the_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ecobox", "--help"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "pydantic", "tomlkit", "jinja2", "starlette"}
