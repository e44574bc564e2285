import contextlib
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

import ecobox
from tests.support import DATA, allow_warnings, problems_of


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "bay.toml").touch()
    assert 'Did you mean "bay.toml"?' in problems_of(ecobox.load, tmp_path / "bai.toml")[0]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("empty.toml", b"", "the file is empty"),
        ("notes.toml", b"name = 'x'", "has no groups"),
        ("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("catch.csv", b"year,catch\n1990,4\n", "not part of an Rpath model"),
    ],
)
def test_a_file_that_is_no_model(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content)
    assert expected in problems_of(ecobox.load, tmp_path / name)[0]


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(200_000_001)
    assert "the limit is 200 MB" in problems_of(ecobox.load, tmp_path / "huge.toml")[0]


def test_too_many_groups_are_refused_before_the_file_is_parsed(tmp_path):
    (tmp_path / "many.toml").write_text("".join(f"[groups.g{i}]\n?\n" for i in range(2001)))
    assert "the limit is 2,000" in problems_of(ecobox.load, tmp_path / "many.toml")[0]


SAMPLES = [ecobox.example_path("reef"), DATA / "pond.eiixml", *sorted(DATA.glob("rpath_lagoon/*"))]
SCRAPS = [b"", b"-", b"0", b"9e99", b"1e-300", b",", b'"', b"\n", b"NA", b"\xff", b"[", b"x", b"."]


@allow_warnings
@settings(max_examples=500)
@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=False))
def test_a_damaged_file_ends_in_a_result_or_an_ecobox_error(sample, random):
    data = sample.read_bytes()
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data) + 1)
        cut = random.choice([0, 1, 1, 3, 30, len(data)])
        data = data[:start] + random.choice(SCRAPS) + data[start + cut :]
    with tempfile.TemporaryDirectory() as folder:
        if sample.suffix == ".csv":
            shutil.copytree(sample.parent, folder, dirs_exist_ok=True)
        path = Path(folder) / sample.name
        path.write_bytes(data)
        with contextlib.suppress(ecobox.EcoboxError):
            groups = ecobox.balance(ecobox.load(path)).groups
            assert groups[["trophic_level", "ee"]].notna().all(axis=None)
