import pandas as pd

import ecobox
from ecobox.present.tables.display_table import format_table
from ecobox.present.tables.scenario_sentences import summarise_scenarios
from tests.support import chain


def headings_of(frame):
    view = format_table(frame)
    return dict(zip(view.headings, view.units, strict=True))


def test_a_key_is_headed_by_what_it_means_in_its_table():
    web = ecobox.balance(chain())
    assert headings_of(web.mortality)["Predation (M2)"] == "/year"
    assert headings_of(web.groups)["Predation"] == ""
    assert "Other mortality" in headings_of(web.groups)


def test_users_names_are_never_taken_for_keys():
    frame = pd.DataFrame([[1.5, 2.0]], pd.Index([1], name="year"), ["ee", "pb"])
    view = format_table(frame.rename_axis(columns="group"))
    assert (view.headings, view.units) == (["Year", "ee", "pb"], ["", "", ""])
    assert [(cell.text, cell.mark) for cell in view.rows[0]] == [("1", ""), ("1.5", ""), ("2", "")]


def test_each_change_is_described_in_a_sentence():
    changes = [
        {"effort": 2, "from_year": 2, "ramp_years": 1},
        {"group": "Cod", "f": 0.3, "months": [5]},
    ]
    comparison = ecobox.compare(ecobox.balance(chain()), ecobox.Scenario(years=3, changes=changes))
    assert summarise_scenarios(comparison)[-1].changes == [
        "Effort of every fleet is 2 times the Ecopath baseline from year 2, phased in over 1 year.",
        "F of Cod is 0.3 per year, in month 5.",
    ]
