import io
import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ecobox
from tests.support import CORPUS, allow_warnings, chain, in_corpus, random_web

TABLES = ["impacts", "keystoneness", "ascendency", "production_required", "prey_overlap"]
TABLES += ["predator_overlap", "cycles", "positions"]
STATISTICS = {
    "Sum of all consumption": "consumption",
    "Sum of all exports": "exports",
    "Sum of all respiratory flows": "respiration",
    "Sum of all flows into detritus": "flow_to_detritus",
    "Total system throughput": "total_system_throughput",
    "Sum of all production": "production",
    "Mean trophic level of the catch": "mean_trophic_level_of_catch",
    "Gross efficiency (catch/net p.p.)": "gross_efficiency",
    "Calculated total net primary production": "net_primary_production",
    "Total primary production/total respiration": "primary_production_over_respiration",
    "Net system production": "net_system_production",
    "Total primary production/total biomass": "primary_production_over_biomass",
    "Total biomass/total throughput": "biomass_over_throughput",
    "Total biomass (excluding detritus)": "biomass",
    "Total catch": "catch",
    "System Omnivory Index": "system_omnivory",
    "Total market value": "value",
    "Total cost": "cost",
    "Shannon diversity index": "shannon_diversity",
}


def network_of(model):
    return ecobox.network(ecobox.balance(model))


def test_the_statistics_of_a_chain_by_hand():
    found = network_of(chain()).statistics
    # Respiration is 3.8 + 30. Detritus gets 1.8 + 14 + 60, of which 10 is eaten.
    expected = {"consumption": 56, "respiration": 33.8, "flow_to_detritus": 75.8, "exports": 66.2}
    expected |= {
        "total_system_throughput": 231.8,
        "connectance": 3 / 9,
        "net_primary_production": 100,
    }
    assert found[list(expected)].to_dict() == approx(expected)
    assert found["mean_trophic_level_of_catch"] == approx(3)
    assert found["ascendency"] + found["overhead"] == approx(found["capacity"])
    assert math.isnan(found["pedigree_index"])


def test_the_spine_and_the_production_required_by_hand():
    analysis = network_of(chain())
    assert list(analysis.spine.loc["all", "transfer_efficiency"][1:]) == approx([12, 40 / 6])
    # 0.4 of cod is 0.4 of its production, for which it eats 2.4 of the 6 shrimp that 50 feed.
    assert list(
        analysis.production_required.loc["Cod", ["from_producers", "from_detritus"]]
    ) == approx([16, 4])


@allow_warnings
def test_the_impacts_of_one_grazer_on_one_plant_by_hand():
    groups = {"Snail": {"biomass": 1, "pb": 1, "qb": 5, "diet": {"Weed": 1}}}
    groups["Weed"] = {"kind": "producer", "biomass": 1, "pb": 10}
    impacts = network_of(ecobox.Model(groups=groups)).impacts
    assert impacts.to_numpy() == approx(np.array([[-0.5, -0.5], [0.5, -0.5]]))


def test_cycles_chains_and_pedigree():
    shrimp = {"diet": {"Algae": 0.79, "Detritus": 0.2, "Cod": 0.01}, "pedigree_index": {"pb": 0.2}}
    analysis = network_of(chain(Shrimp=shrimp, Algae={"pedigree_index": {"biomass": 1, "pb": 0}}))
    assert analysis.cycles.to_numpy().tolist() == [[2, 2, "Cod, Shrimp"]]
    assert list(analysis.positions["shortest_chain"]) == [2, 1, 0, 0]
    assert analysis.statistics["pedigree_index"] == approx(0.6)


@allow_warnings
def test_a_dense_web_is_analysed_without_listing_its_paths():
    analysis = network_of(random_web(0, 60, prey_each=40))
    assert analysis.cycles["size"][0] > 50
    assert np.isfinite(analysis.production_required.to_numpy()).all()


@allow_warnings
@pytest.mark.parametrize("path", [*in_corpus("ecobase/*/"), *in_corpus("rpath/*/model")])
def test_every_table_of_a_published_model_is_finite(path):
    analysis = network_of(ecobox.load(path))
    for name in TABLES:
        assert np.isfinite(getattr(analysis, name).select_dtypes("number").to_numpy()).all(), name
    whole = ["total_system_throughput", "finn_cycling_index", "ascendency", "transfer_efficiency"]
    assert np.isfinite(analysis.statistics[whole]).all()


def ewe_table(path, **options):
    text = path.read_text(encoding="latin-1")
    return pd.read_csv(io.StringIO(text), dtype=str, index_col=False, **options)


def printed(name):
    return ewe_table(CORPUS / "ecobase/cockburn-sound/ewe_network" / f"{name}.csv")


def assert_printed(ours, theirs):
    """To half of the last printed digit, and what EwE's single precision adds."""
    theirs = np.ravel(theirs)
    last = np.array([10.0 ** Decimal(text).as_tuple().exponent for text in theirs])
    numbers = theirs.astype(float)
    assert (np.abs(np.ravel(ours) - numbers) <= last / 2 + 1e-5 * np.abs(numbers) + 1e-6).all()


@pytest.fixture(scope="module")
def cockburn():
    return network_of(ecobox.load(CORPUS / "ecobase/cockburn-sound"))


@pytest.mark.corpus
def test_cockburn_sound_to_ewe_s_printed_digits(cockburn):
    ours, theirs = (
        cockburn.statistics,
        printed("Summary_Statistics").set_index("Parameter")["Value"],
    )
    names = STATISTICS | {"Connectance Index": "connectance"}
    assert_printed(ours[list(names.values())], theirs[list(names)])
    cycling = ["predatory_cycling_index", "throughput_cycled", "finn_cycling_index"]
    cycling += ["mean_path_length", "straight_path_length"]
    assert_printed(ours[cycling], printed("Cycles_and Finn_Index")["Value"][[1, 2, 3, 4, 6]])
    assert_printed(cockburn.impacts, printed("Impact_data").iloc[:, 2:])
    assert_printed(
        cockburn.keystoneness[["keystone_2", "relative_impact"]],
        printed("Keystoneness_Table").iloc[:, 2:],
    )
    assert_printed(cockburn.ascendency["capacity"], printed("Ascendency")["Capacity (flowbits)"])
    required = printed("Primary_Production_Required_for_Fisheries")[:-1]
    columns = ["from_producers", "from_detritus", "percent"]
    assert_printed(
        cockburn.production_required[columns], required[["PPR (PP)", "PPR (Det)", "PPR/TotPP (%)"]]
    )


@pytest.mark.corpus
@pytest.mark.parametrize("name", ["prey_overlap", "predator_overlap"])
def test_cockburn_sound_s_overlaps(cockburn, name):
    ours, theirs = getattr(cockburn, name), printed(name.capitalize()).iloc[:, 2:]
    names = list(cockburn.web.groups.index)
    at = [i for i in range(min(theirs.shape)) if names[i] in ours.index]
    assert len(at) > 60
    assert_printed(ours.loc[[names[i] for i in at], [names[i] for i in at]], theirs.iloc[at, at])


@pytest.mark.corpus
def test_cockburn_sound_where_ewe_has_quirks(cockburn):
    theirs = printed("Ascendency").iloc[:, [1, 3]].to_numpy(float)
    ours = cockburn.ascendency[["ascendency", "overhead"]].to_numpy()
    assert ours == approx(theirs, rel=1e-3)
    assert ours[-1] == approx(theirs[-1], rel=2e-4)
    means = cockburn.statistics.filter(like="transfer_efficiency")
    assert list(means) == approx([5.926, 6.446, 4.980], rel=0.02)
    levels = cockburn.spine.query("2 <= level <= 6")["transfer_efficiency"].to_numpy().reshape(3, 5)
    assert levels == approx(printed("Transfer_Efficiency").iloc[:3, 1:6].to_numpy(float), rel=0.08)


@pytest.mark.corpus
@allow_warnings
def test_nwacs():
    analysis = network_of(ecobox.load(CORPUS / "grids/nwacs/model"))
    (statistics,), (rates,) = (
        list(CORPUS.glob(f"grids/nwacs/*{n}.csv")) for n in ("Statistics", "Mortalities")
    )
    theirs, ours = (
        ewe_table(statistics).set_index("Parameter")["Value"].astype(float),
        analysis.statistics,
    )
    assert list(ours[list(STATISTICS.values())]) == approx(list(theirs[list(STATISTICS)]), rel=1e-5)
    # EwE had been run again, and each run adds the last one's connectance over 16².
    assert ours["connectance"] + theirs["Connectance Index"] / 256 == approx(
        theirs["Connectance Index"], rel=1e-4
    )
    rates = (
        ewe_table(rates).dropna(subset="Unnamed: 0").iloc[:16, [3, 4, 7]].astype(float).fillna(0)
    )
    ours = analysis.web.mortality[["fishing", "predation", "other"]]
    assert ours.to_numpy() == approx(rates.to_numpy(), rel=1e-5)


def test_a_plot_of_an_unbalanced_food_web_s_flows_warns_too():
    with pytest.warns(ecobox.EcoboxWarning, match="balance"):
        ecobox.plot(ecobox.balance(chain(Cod={"qb": 10})), kind="spine")
