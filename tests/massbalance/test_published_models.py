"""Against the results that EwE 6.7 and Rpath 1.0.0 give."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ecobox
from tests.support import CORPUS, DATA, allow_warnings, in_corpus

pytestmark = allow_warnings


def ewe_table(path):
    table = pd.read_csv(path, encoding_errors="replace")
    table = table[table.iloc[:, 0].notna()]
    return table.set_index(table.iloc[:, 1].str.strip())


def column(table, start):
    matches = [name for name in table if name.startswith(start)]
    return table[matches[0]] if matches else pd.Series(index=table.index, dtype=float)


@pytest.mark.parametrize("folder", in_corpus("ecobase/*"))
def test_ewe_basic_estimates(folder):
    groups = ecobox.balance(ecobox.load(folder / "model.eiixml")).groups
    ewe = ewe_table(folder / "ewe_basic_estimates.csv")
    assert set(groups.index) == set(ewe.index)
    for key, expected in {
        "trophic_level": column(ewe, "Trophic level"),
        "biomass": column(ewe, "Biomass ("),
        "biomass_in_habitat": column(ewe, "Biomass in habitat"),
        "pb": column(ewe, "Production / biomass").fillna(column(ewe, "Total mortality")),
        "qb": column(ewe, "Consumption / biomass"),
        "ee": column(ewe, "Ecotrophic"),
    }.items():
        known = expected.dropna()
        tolerance = {"rtol": 0, "atol": 1e-3} if key == "ee" else {"rtol": 1e-3}
        assert_allclose(groups.loc[known.index, key], known, err_msg=key, **tolerance)


@pytest.mark.corpus
def test_ewe_omnivory_detritus_flows_and_mortalities():
    folder = CORPUS / "ecobase" / "cockburn-sound"
    web = ecobox.balance(ecobox.load(folder))
    flows = ewe_table(folder / "ewe_network" / "Key_flows.csv")
    rates = ewe_table(folder / "ewe_network" / "Mortality_rates.csv")
    ours = web.groups.loc[flows.index]
    # EwE's flow counts only what stays in the system.
    retained = web.flows.query("kind == 'detritus'").groupby("source")["flow"].sum()
    assert_allclose(ours["omnivory"], flows["Omnivory index"], atol=1e-5)
    assert_allclose(retained[flows.index], column(flows, "FlowToDet"), rtol=1e-4)
    for key, heading in (("predation", "+ Predation"), ("other", "+ Other")):
        # The file gives rates below 1e-4 to three digits only.
        ours = web.mortality.loc[rates.index, key]
        assert_allclose(ours, column(rates, heading), rtol=1e-4, atol=5e-8)


def assert_as_in_rpath(model_folder, balance_file):
    web = ecobox.balance(ecobox.load(model_folder))
    rpath = pd.read_csv(balance_file)
    rpath = rpath.set_index(rpath["group"].str.strip())
    groups, fleets = rpath[rpath["type"] < 3], rpath[rpath["type"] == 3]
    keys = ["trophic_level", "biomass", "pb", "qb", "ee"]
    assert list(web.groups.index) == list(groups.index)
    assert_allclose(web.groups[keys], groups[keys], rtol=1e-9, atol=1e-12)
    levels = web.fleets["trophic_level_of_catch"].fillna(0) + 1
    assert_allclose(levels[fleets.index], fleets["trophic_level"], rtol=1e-9)


@pytest.mark.parametrize("folder", in_corpus("rpath/*"))
def test_rpath_balance(folder):
    assert_as_in_rpath(folder / "model", folder / "rpath_balance.csv")


def test_rpath_s_own_conventions_are_converted():
    assert_as_in_rpath(DATA / "rpath_lagoon", DATA / "rpath_lagoon_balance.csv")
