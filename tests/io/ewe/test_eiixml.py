import pytest
from pytest import approx

import ecobox
from tests.support import DATA, problems_of

POND = (DATA / "pond.eiixml").read_text(encoding="utf-8")


@pytest.fixture
def load_changed(tmp_path):
    def load(*changes):
        text = POND
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "pond.xml").write_text(text, encoding="utf-8")
        return ecobox.load(tmp_path / "pond.xml")

    return load


def test_the_tables_become_a_model():
    pike = {"biomass": 1, "habitat_fraction": 0.5, "pb": 0.5, "qb": 3.5, "unassimilated": 0.2}
    pike |= {"accumulation": 0.05, "emigration_rate": 0.1, "diet_import": 0.2}
    roach = {"pb": 2, "pq": 0.2, "ee": 0.8, "unassimilated": 0.2}
    assert ecobox.load(DATA / "pond.eiixml") == ecobox.Model(
        name="Pond",
        description="An invented pond. Its description has two lines.",
        year=1990,
        area_km2=0.4,
        groups={
            "Pike, large": pike | {"diet": {"Roach": 0.8}},
            "Roach": roach | {"diet": {"Algae & weeds": 0.75, "Détritus": 0.25}},
            "Algae & weeds": {"kind": "producer", "biomass": 2, "pb": 50},
            "Détritus": {"kind": "detritus", "detritus_import": 12},
        },
        fleets={
            "Roach": {
                "landings": {"Pike, large": 0.2, "Roach": 1},
                "discards": {"Roach": 0.4},
                "discard_mortality": {"Roach": 0.5},
                "prices": {"Pike, large": 4, "Roach": 1.5},
                "fixed_cost": 0.05,
                "effort_cost": 0.3,
                "sailing_cost": 0.4,
            }
        },
    )


def test_its_balance_by_hand():
    groups = ecobox.balance(ecobox.load(DATA / "pond.eiixml")).groups
    # Roach lose 2.8 to pike and 1.2 to the fleet, so B = 4 / (2 × 0.8) and they eat 25.
    inflow = 12 + (0.15 + 0.7) + (1 + 5) + 81.25 + 0.4
    assert groups.loc["Roach", "biomass"] == approx(2.5)
    assert list(groups["ee"]) == approx([0.7, 0.8, 0.1875, 6.25 / inflow])


def stanza_changes(pike_qb):
    return [
        ('StanzaName:System.String" Num="0" />', 'StanzaName:x"><Row>0.1,1,2,3,Fish</Row></Table>'),
        (
            'vbK:System.Single" Num="0" />',
            'vbK:x"><Row>24,30,9,2,3,0.9</Row><Row>0,10,9,1,3,0.9</Row></Table>',
        ),
        ("0,0,-9999,-9999,0,-9999,0,0,10,", "0,0,-9999,12,0,-9999,0,0,10,"),
        (",1,3.5,", f",1,{pike_qb},"),
        ("0,0.2,-1</Row>", "0,0.2,0.3</Row>"),
    ]


def test_stanzas_take_k_and_z_from_the_groups(load_changed):
    model = load_changed(*stanza_changes(-9999))
    assert model.stanzas["Fish"] == ecobox.Stanzas(
        k=0.3,
        start_months={"Roach": 0, "Pike, large": 24},
        leading_biomass="Pike, large",
        leading_qb="Roach",
        accumulation_rate=0.1,
    )
    assert (model.groups["Roach"].pb, model.groups["Pike, large"].accumulation) == (2, 0)


def test_a_stored_stage_value_is_kept_where_it_does_not_follow_its_leader(load_changed):
    with pytest.warns(ecobox.InputWarning, match="kept as entered"):
        web = ecobox.balance(load_changed(*stanza_changes(3.5)))
    assert web.groups.loc["Pike, large", "qb"] == 3.5


def test_a_detritus_group_s_stored_surplus_is_not_counted_twice(load_changed):
    model = load_changed(
        ("<Row>0,0.9,5,20</Row>", "<Row>1,0,5,5</Row>"), ("1,0,0,-9999,-9999,12", "1,94,0,5,-1,12")
    )
    pool = ecobox.balance(model).detritus.iloc[0]
    assert (pool["accumulation"], pool["export"]) == approx((100.5 - 6.25, 0))


def test_groups_that_share_a_name_are_both_kept(load_changed):
    with pytest.warns(ecobox.InputWarning, match='repeats the name "Roach"'):
        model = load_changed(('"Pike, large"', "Roach"))
    assert model.groups["Roach"].diet == {"Roach (2)": 0.8}


@pytest.mark.parametrize("cell", ['"Pike, ""big"""', '"Pike, "big""'])
def test_quotes_inside_a_name(load_changed, cell):
    assert 'Pike, "big"' in load_changed(('"Pike, large"', cell)).groups


def test_rates_per_day_are_pointed_out(load_changed):
    with pytest.warns(ecobox.InputWarning, match="rates are per day"):
        load_changed(("Pond,5,1", "Pond,5,2"))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("</EwEModel>", "", "incomplete"),
        ("EwEModel", "Other", "not an .eiixml file"),
        ('"EcopathGroup"', '"Unit"', "holds no Ecopath model"),
        (",Roach,0,0,0.2", ",Roach,0,0.2", "row 2 of table EcopathGroup has 19 cells for 20"),
        (",1,3.5,", ",1,many,", 'group "Pike, large": ConsBiom in table EcopathGroup is "many"'),
        ("<EwEModel", '<!DOCTYPE x [<!ENTITY a "b">]><EwEModel', "declares XML entities"),
        ("<Row>1,0,0,2,", "<Row></Row>" * 2000 + "<Row>1,0,0,2,", "the limit is 2,000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_refused_with_its_cause(load_changed, old, new, expected):
    (problem,) = problems_of(load_changed, (old, new))
    assert "pond.xml: " in problem
    assert expected in problem


@pytest.mark.filterwarnings("ignore::ecobox.InputWarning")
def test_a_draft_keeps_its_biomass_of_0_and_its_negative_import(load_changed):
    model = load_changed(("0.3,1,3.5,-99", "0.3,0,3.5,-99"))
    assert model.groups["Pike, large"].biomass == 0
    changes = [
        ('"Pike, large",0,0.2,', '"Pike, large",0,-0.001,'),
        ("0,0.8,30,10", "0,1.001,30,10"),
    ]
    assert load_changed(*changes).groups["Pike, large"].diet_import == -0.001
