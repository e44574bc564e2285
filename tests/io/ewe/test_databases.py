import contextlib
import csv
import random
import sqlite3
from xml.etree import ElementTree

import pytest
from pytest import approx

import ecobox
from ecobox.io.ewe.ecopath_tables import ECOPATH_TABLES, read_ecopath_model
from ecobox.io.ewe.file_types import read_ewe_tables
from ecobox.io.ewe.table_meanings import describe_ewe_tables
from tests.support import CORPUS, DATA, allow_warnings, chain, in_corpus, problems_of

POND = DATA / "pond.eiixml"


def sqlite_from(eiixml, path, *statements):
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        for table in ElementTree.parse(eiixml).iter("Table"):
            columns = [entry.split(":") for entry in table.get("Columns").split(",")]
            types = ", ".join(f"[{n}] {'TEXT' if 'String' in t else 'NUMERIC'}" for n, t in columns)
            database.execute(f"CREATE TABLE {table.get('Name')} ({types})")
            for row in csv.reader(row.text.replace("\n", " ") for row in table):
                marks = ",".join("?" * len(row))
                cells = [cell or None for cell in row]
                database.execute(f"INSERT INTO {table.get('Name')} VALUES ({marks})", cells)
        for statement in statements:
            database.execute(statement)
    return path


@allow_warnings
def test_sqlite_gives_what_the_same_tables_give_as_xml(tmp_path):
    assert ecobox.load(sqlite_from(POND, tmp_path / "pond.ewesqlite")) == ecobox.load(POND)


@allow_warnings
def test_pedigree_and_remarks_are_read_and_the_rest_is_named(tmp_path):
    first = "(SELECT GroupID FROM EcopathGroup ORDER BY Sequence)"
    path = sqlite_from(
        POND,
        tmp_path / "pond.sqlite",
        "CREATE TABLE Pedigree AS SELECT 4 LevelID, 0.7 IndexValue, 30.0 Confidence",
        f"CREATE TABLE EcopathGroupPedigree AS SELECT {first} GroupID, 4 LevelID, "
        "'PBInput' VarName, NULL Confidence",
        f"INSERT INTO EcopathGroupPedigree VALUES ({first}, 4, 'DietComp', 15)",
        f"CREATE TABLE Auxillary AS SELECT 'EcoPathGroupInput:' || {first} || ':QBInput' ValueID, "
        "'a guess' Remark",
        "CREATE TABLE EcospaceScenario AS SELECT 1 ScenarioID",
    )
    with pytest.warns(ecobox.InputWarning, match="Ecospace maps were not read"):
        group = next(iter(ecobox.load(path).groups.values()))
    assert group.pedigree == {"pb": 0.3, "diet": 0.15}
    assert (group.pedigree_index, group.note) == ({"pb": 0.7, "diet": 0.7}, "qb: a guess")


def test_a_database_without_a_model_or_cut_short(tmp_path):
    other = sqlite_from(POND, tmp_path / "other.sqlite", "DROP TABLE EcopathGroup")
    assert "no Ecopath model" in problems_of(ecobox.load, other)[0]
    other.write_bytes(sqlite_from(POND, tmp_path / "whole.sqlite").read_bytes()[:9000])
    assert "incomplete" in problems_of(ecobox.load, other)[0]
    other.write_bytes(b"\0\1\0\0Standard Jet DB\0\1" + bytes(9000))
    assert "incomplete" in problems_of(ecobox.load, other)[0]


def elements(**fields):
    return "".join(f"<{key}>{entry}</{key}>" for key, entry in fields.items())


def ecobase_group(number, name, kind, biomass, pb, qb, **diet):
    shares = {1: 0, 2: 0, 3: 0, 4: 0} | {int(prey[1:]): share for prey, share in diet.items()}
    diets = "".join(
        elements(diet=elements(prey_seq=prey, proportion=x, detritus_fate=int(prey == 4 != number)))
        for prey, x in shares.items()
    )
    flags = {"b_hab_area_input": "true", "pb_input": "true", "ee_input": "false"}
    numbers = {"biomass_habitat_area": biomass, "biomass": -9999, "pb": pb, "qb": qb, "ee": 0.123}
    described = {"group_seq": number, "group_name": name, "pp": kind, "habitat_area": 1}
    return elements(group=elements(**described, **numbers, **flags, diet_descr=diets))


def test_ecobase_xml(tmp_path):
    groups = (
        ecobase_group(4, "Detritus", 2, 20, -9999, -9999),
        ecobase_group(1, "Cod", 0, 2, 0.5, 3, p2=1),
        ecobase_group(3, "Algae", 1, 2, 50, 0),
        ecobase_group(2, "Shrimp", 0, 5, 2, 10, p3=0.8, p4=0.2),
    )
    catch = elements(catch=elements(group_seq=1, catch_value=0.4, catch_type="total landings"))
    model = elements(
        model_descr=elements(
            model_name="Chain", author="A &amp;amp; B", currency_units="WetWeight"
        ),
        group_descr="".join(groups),
        fleet_descr=elements(fleet=elements(fleet_seq=1, fleet_name="Trawl", catch_descr=catch)),
    )
    (tmp_path / "7.xml").write_text(elements(EcoBaseModel=model))
    assert ecobox.load(tmp_path / "7.xml") == chain(settings={"authors": "A & B"})


def write_ecobase(path, fates=(), mortality=None, cod=""):
    """Write the chain with discards, and with offal as a second detritus group that comes first."""
    groups = (
        ecobase_group(5, "Offal", 2, 1, -9999, -9999),
        ecobase_group(4, "Detritus", 2, 20, -9999, -9999),
        ecobase_group(1, "Cod", 0, 2, 0.5, 3, p2=1).replace("</group>", f"{cod}</group>"),
        ecobase_group(3, "Algae", 1, 2, 50, 0),
        ecobase_group(2, "Shrimp", 0, 5, 2, 10, p3=0.8, p4=0.2),
    )
    values = {"discards": 0.1} | ({} if mortality is None else {"prop mort": mortality})
    catches = (elements(group_seq=1, catch_value=x, catch_type=kind) for kind, x in values.items())
    fleet = elements(
        fleet_seq=1,
        fleet_name="Trawl",
        catch_descr="".join(elements(catch=catch) for catch in catches),
        discard_fate_descr="".join(
            elements(discard_fate=elements(group_seq=n, amount=share)) for n, share in fates
        ),
    )
    model = elements(group_descr="".join(groups), fleet_descr=elements(fleet=fleet))
    path.write_text(elements(EcoBaseModel=model))
    return path


def test_ecobase_discard_fates_count_among_the_detritus_groups(tmp_path):
    path = write_ecobase(tmp_path / "7.xml", [(1, 0.25), (2, 0.75), (3, 0)])
    assert ecobox.load(path).fleets["Trawl"].discard_fate == {"Detritus": 0.25, "Offal": 0.75}
    with pytest.warns(ecobox.InputWarning, match="should count among the detritus groups"):
        assert ecobox.load(write_ecobase(path, [(5, 1)])).fleets["Trawl"].discard_fate == {
            "Offal": 1
        }
    assert 'fleet "Trawl"' in problems_of(ecobox.load, write_ecobase(path, [(3, 1)]))[0]


@pytest.mark.parametrize(("stated", "expected"), [(None, 0), (0, 0), (0.4, 0.4), (1, 1)])
def test_ecobase_discards_survive_unless_a_mortality_is_given(stated, expected, tmp_path):
    fleet = ecobox.load(write_ecobase(tmp_path / "7.xml", [(1, 1)], stated)).fleets["Trawl"]
    assert fleet.discard_mortality.get("Cod", 1) == expected


@pytest.mark.parametrize(("stated", "ee"), [(0.25, 0.75), (0, None), (-9999, None)])
def test_ecobase_other_mortality_above_zero_is_always_taken(stated, ee, tmp_path):
    path = write_ecobase(tmp_path / "7.xml", cod=elements(other_mort=stated))
    assert ecobox.load(path).groups["Cod"].ee == ee


def test_ecobase_elements_are_described_by_their_own_names(tmp_path):
    extra = elements(tl=3.1, taxon_descr=elements(taxon=elements(genus="Gadus")))
    tables = describe_ewe_tables(write_ecobase(tmp_path / "7.xml", [(1, 1)], cod=extra))
    counts = {"group": 5, "diet": 20, "fleet": 1, "catch": 1, "discard_fate": 1, "taxon": 1}
    assert [table[:2] for table in tables] == list(counts.items())
    _, _, what, used, unused = tables[0]
    assert (what, dict(used)["qb"], unused) == ("groups", "Q/B", ["tl"])
    assert tables[-1][2:] == ("not read", [], [])


def test_sqlite_and_eiixml_are_described_alike_and_other_files_are_not(tmp_path):
    tables = describe_ewe_tables(POND)
    assert describe_ewe_tables(sqlite_from(POND, tmp_path / "pond.sqlite")) == tables
    stored = {table.get("Name"): len(table) for table in ElementTree.parse(POND).iter("Table")}
    assert {name: count for name, count, *_ in tables} == {n: c for n, c in stored.items() if c}
    assert describe_ewe_tables(DATA / "rpath_lagoon_balance.csv") is None
    assert describe_ewe_tables(DATA / "workbooks" / "chain.xls") is None


@pytest.mark.parametrize("path", [POND, *in_corpus("access/WGOA*db")])
def test_the_columns_that_are_called_unused_do_not_change_the_model(path):
    tables = read_ewe_tables(path, ECOPATH_TABLES)
    used = {
        name.lower(): [
            {column.lower(): row[column.lower()] for column, _ in columns}
            for row in tables[name.lower()]
        ]
        for name, _, _, columns, _ in describe_ewe_tables(path)
        if columns
    }
    assert read_ecopath_model(used, []) == read_ecopath_model(tables, [])


def test_a_closed_ecobase_model_says_so(tmp_path):
    (tmp_path / "7.xml").write_text(elements(EcoBaseModel=elements(Description="Not available")))
    assert "Not available" in problems_of(ecobox.load, tmp_path / "7.xml")[0]


@allow_warnings
@pytest.mark.parametrize("path", in_corpus("access/*db"))
def test_published_databases_balance(path):
    assert ecobox.balance(ecobox.load(path)).is_balanced


@pytest.mark.corpus
@allow_warnings
def test_access_and_eiixml_give_the_same_result():
    access, xml = (ecobox.load(CORPUS / f"access/WGOA_Nov2024.{s}") for s in ("eweaccdb", "eiixml"))
    for key in ("trophic_level", "biomass", "qb", "ee"):
        ours, theirs = (ecobox.balance(model).groups[key].to_dict() for model in (access, xml))
        assert ours == approx(theirs, rel=1e-6)
    assert [g.pedigree for g in access.groups.values()] == [g.pedigree for g in xml.groups.values()]


@pytest.mark.corpus
@allow_warnings
@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_access_file_is_whole_or_refused(seed, tmp_path):
    source, chance = CORPUS / "access/Anchovy Bay Spatial.ewemdb", random.Random(seed)
    data = bytearray(source.read_bytes())
    if seed % 2:
        del data[chance.randrange(1, len(data) // 4096) * 4096 :]
    for _ in range(0 if seed % 2 else 300):
        data[chance.randrange(len(data) // 4096) * 4096 + chance.randrange(40)] = chance.randrange(
            256
        )
    (tmp_path / "bay.ewemdb").write_bytes(data)
    with contextlib.suppress(ecobox.EcoboxError):
        assert len(ecobox.load(tmp_path / "bay.ewemdb").groups) == 11
