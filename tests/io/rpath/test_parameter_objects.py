"""R's data files, written here byte by byte as "R Internals", section 1.8, describes them."""

import base64
import bz2
import gzip
import lzma
import struct

import pytest

import ecobox
from ecobox.explorer.files import open_uploads
from ecobox.io.rpath import r_files
from ecobox.io.scenarios import find_scenario
from tests.io.rpath.pond import DIET, MODEL, PEDIGREE, STANZA_GROUPS, STANZAS, split, write_set
from tests.support import problems_of

NA = -(2**31)
FLAGS = {"utf-8": 8, "latin-1": 4, "cp1251": 0}


def ints(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def chars(text, encoding="utf-8"):
    data = text.encode(encoding)
    return ints(9 | FLAGS[encoding] << 12, len(data)) + data


def pairs(items):
    return b"".join(ints(2 | 1024, 1) + chars(k) + item for k, item in items.items()) + ints(254)


def vector(kind, items, attributes=None):
    head = ints(kind | 512 * bool(attributes), len(items))
    return head + b"".join(items) + (pairs(attributes) if attributes else b"")


def strings(texts, encoding="utf-8"):
    return vector(16, [chars(text, encoding) for text in texts])


def r_list(items, encoding="utf-8", **attributes):
    return vector(19, list(items.values()), {"names": strings(items, encoding)} | attributes)


def compact(kind, state):
    info = ints(2, 1) + chars(kind) + ints(2, 1) + chars("base") + ints(254)
    return ints(238) + info + state + ints(254)


def sequence(length):
    return compact("compact_intseq", vector(14, [struct.pack(">d", x) for x in (length, 1, 1)]))


def column(cells, encoding, as_factor):
    if set(cells) <= {"NA", "TRUE", "FALSE"}:
        return vector(10, [ints({"NA": NA, "TRUE": 1, "FALSE": 0}[cell]) for cell in cells])
    if cells == ("1", "2"):
        return sequence(2)
    if all(cell == "NA" or cell.isdigit() for cell in cells):
        return vector(13, [ints(NA if cell == "NA" else int(cell)) for cell in cells])
    if all(cell == "NA" or cell[0].isdigit() for cell in cells):
        numbers = vector(14, [struct.pack(">d", float(c.replace("NA", "nan"))) for c in cells])
        return compact("wrap_real", ints(2) + numbers + ints(254)) if as_factor else numbers
    if not as_factor:
        return strings(cells, encoding)
    levels = sorted(set(cells))
    attributes = {"levels": strings(levels, encoding), "class": strings(["factor"])}
    return vector(13, [ints(levels.index(cell) + 1) for cell in cells], attributes)


def data_table(text, encoding="utf-8", as_factor=False):
    header, *rows = split(text)
    columns = [column(cells, encoding, as_factor) for cells in zip(*rows, strict=True)]
    attributes = {"class": strings(["data.table", "data.frame"])}
    attributes["row.names"] = vector(13, [ints(NA), ints(-len(rows))])
    attributes[".internal.selfref"] = ints(22, 254, 254)
    return r_list(dict(zip(header, columns, strict=True)), encoding, **attributes)


def params(pike="Pike", **options):
    texts = {"model": MODEL, "diet": DIET}
    tables = {k: data_table(t.replace("Pike", pike), **options) for k, t in texts.items()}
    return r_list(tables)


def save(path, objects, compress=gzip.compress):
    start = b"X\n" + ints(3, 0x40300, 0x30500, 6) + b"CP1251"
    is_workspace = isinstance(objects, dict)
    path.write_bytes(
        compress(b"RDX3\n" + start + pairs(objects) if is_workspace else start + objects)
    )
    return path


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, bytes])
@pytest.mark.parametrize("as_factor", [False, True])
def test_an_object_equals_its_csv_files(tmp_path, compress, as_factor):
    texts = {"model": MODEL, "diet": DIET, "pedigree": PEDIGREE}
    tables = {role: data_table(text, as_factor=as_factor) for role, text in texts.items()}
    stanzas = {"stgroups": data_table(STANZA_GROUPS), "stindiv": data_table(STANZAS)}
    tables["stanzas"] = r_list({"NStanzaGroups": vector(13, [ints(1)])} | stanzas)
    folder = write_set(tmp_path / "set", **texts, stanza_groups=STANZA_GROUPS, stanzas=STANZAS)
    function = ints(3 | 1024, 253, 254, 254)
    workspace = {"f": function, "big": sequence(2e9), "d": data_table(DIET), "p": r_list(tables)}
    for name, objects in (("pond.RData", workspace), ("pond.txt", r_list(tables))):
        assert ecobox.load(save(tmp_path / name, objects, compress)) == ecobox.load(folder)


@pytest.mark.parametrize(
    ("name", "encoding"), [("狗魚", "utf-8"), ("Gädda", "latin-1"), ("Щука", "cp1251")]
)
def test_names_keep_their_letters(tmp_path, name, encoding):
    model = ecobox.load(save(tmp_path / "pond.rds", params(name, encoding=encoding)))
    assert ecobox.balance(model).groups.ee[name] == pytest.approx(0.3)


def test_the_user_chooses_between_several_objects(tmp_path):
    objects = {"north": params("Pike"), "old": r_list({"south": params("Perch")})}
    path = save(tmp_path / "no#1.rda", objects)
    (problem,) = problems_of(ecobox.load, path)
    assert '"north" and "old.south"' in problem
    assert f"{path}#north" in problem
    assert "Pike" in ecobox.load(f"{path}#north").groups
    assert 'Did you mean "north"?' in problems_of(ecobox.load, f"{path}#nort")[0]
    (tmp_path / "run.toml").write_text('model = "no#1.rda#old.south"\nyears = 2')
    assert "Perch" in ecobox.load(ecobox.load_scenario(tmp_path / "run.toml").model).groups
    assert find_scenario(tmp_path / "no#1.rda#north") is None


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ("NUM_GROUPS TL DC", '"x" is a balanced model'),
        ("params start_state forcing", '"x" is an Rsim scenario'),
        ("a b", "holds no Rpath parameter object"),
        ("model diet", "is not a data frame"),
    ],
)
def test_other_objects_get_a_plain_message(tmp_path, items, expected):
    path = save(tmp_path / "x.RData", {"x": r_list(dict.fromkeys(items.split(), ints(254)))})
    assert expected in problems_of(ecobox.load, path)[0]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, bytes])
def test_a_cut_file_is_damaged(tmp_path, compress):
    path = save(tmp_path / "pond.rda", {"p": params()}, lambda data: compress(data)[:-40])
    assert "damaged" in problems_of(ecobox.load, path)[0]


def test_unpacking_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(r_files, "MAX_FILE_BYTES", 10**6)
    path = save(tmp_path / "pond.rda", {"p": params(), "x": strings([" " * 10**6])})
    assert "unpacks to more than the limit of 1 MB" in problems_of(ecobox.load, path)[0]


def test_an_upload_of_several_objects_says_how_to_choose(tmp_path):
    data = save(tmp_path / "two.rda", {"a": params(), "b": params()}).read_bytes()
    problems = "\n".join(
        problems_of(open_uploads, {"file:two.rda": base64.b64encode(data).decode()})
    )
    assert "two.rda#a" in problems
    assert "ecobox explore" in problems
