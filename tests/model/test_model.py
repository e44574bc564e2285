import copy
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

import ecobox
from tests.support import chain, problems_of


def test_parts_and_plain_dicts_build_the_same_model():
    algae = {"kind": "producer", "biomass": 2, "pb": 50}
    from_parts = ecobox.Model(
        groups={"Algae": ecobox.Group(**algae)},
        fleets={"Rake": ecobox.Fleet(landings={"Algae": 1})},
    )
    from_dicts = ecobox.Model(groups={"Algae": algae}, fleets={"Rake": {"landings": {"Algae": 1}}})
    assert from_parts == from_dicts


def test_a_value_is_a_float_that_keeps_its_source():
    model = chain(Cod={"biomass": {"value": 2, "cv": 0.3, "source": "survey"}})
    biomass = model.groups["Cod"].biomass
    assert (biomass * 2, biomass.cv, biomass.source) == (4, 0.3, "survey")
    assert model == chain(Cod={"biomass": ecobox.Value(2, cv=0.3, source="survey")})
    assert model != chain()


def test_a_model_survives_pickling_and_copying():
    model = chain(Cod={"diet": {"Shrimp": ecobox.Value(1, cv=0.1)}})
    assert pickle.loads(pickle.dumps(model)) == model
    assert copy.deepcopy(model) == model


def test_a_model_cannot_be_changed_in_place():
    model = chain()
    with pytest.raises(TypeError, match="replace"):
        model.groups["Cod"].diet["Algae"] = 0.5
    with pytest.raises(ecobox.EcoboxError, match="replace"):
        model.groups["Cod"].biomass = 3


def test_replacing_gives_a_validated_copy():
    model = chain()
    assert model.replace_group("Cod", biomass=None, ee=0.4) == chain(
        Cod={"biomass": None, "ee": 0.4}
    )
    assert model == chain()
    assert 'group "Cod": pb is -1' in problems_of(model.replace_group, "Cod", pb=-1)[0]
    assert 'Did you mean "Cod"?' in problems_of(model.replace_group, "Codd", pb=1)[0]


def test_a_record_shows_its_keys_and_only_its_own_methods():
    assert str(inspect.signature(ecobox.Stanzas)).startswith("(*, note='', k, start_months, ")
    assert list(inspect.signature(ecobox.Group).parameters) == list(ecobox.Group.model_fields)
    assert dir(ecobox.Model) == ["replace", "replace_group", "to_dict"]


def test_numpy_numbers_are_accepted():
    assert chain(Cod={"biomass": np.int64(2), "pb": np.float32(0.5)}) == chain()


def test_a_series_serves_as_a_diet():
    assert chain(Cod={"diet": pd.Series({"Shrimp": 1})}) == chain()


def test_names_are_trimmed_and_accents_have_one_spelling():
    model = chain(**{" Me\u0301rou ": {"diet": {"Cod ": 1}}})
    assert model.groups["Mérou"].diet == {"Cod": 1}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"biomass": -2}, "biomass is -2; it must be above 0"),
        ({"biomass": "2,5"}, 'biomass is the text "2,5"; write a number'),
        ({"biomass": True}, "biomass is True; write one number"),
        ({"biomass": float("nan")}, "leave out what is unknown"),
        ({"biomass": float("inf")}, "too large"),
        ({"biomass": 10**400}, "too large"),
        ({"biomass": {"value": 10**400}}, "too large"),
        ({"biomass": {"value": 2, "cv": -1}}, "cv is -1"),
        ({"biomass": {"value": 2, "sorce": "x"}}, 'Did you mean "source"?'),
        ({"biomass": {"cv": 0.2}}, "biomass has no value"),
        ({"ee": 95}, "ee is 95; give a proportion from 0 to 1"),
        ({"biomass": None, "biomas": 2}, 'Did you mean "biomass"?'),
        ({"pb": None, "bp": 2}, 'Did you mean "pb"?'),
        ({"kind": "consumr"}, 'Did you mean "consumer"?'),
        ({"kind": "mixotroph"}, "needs producer_share"),
        ({"diet": {"Shrimps": 1}}, 'which is not a group. Did you mean "Shrimp"?'),
        ({"diet": {"Shrimp": 0.5, "Import": 0.5}}, "as diet_import"),
        ({"diet": {"Shrimp": 1.1, "Algae": -0.1}}, 'diet of "Algae" is -0.1'),
        ({"diet": {"Shrimp": 0.5, "Shrimp ": 0.5}}, 'diet names "Shrimp" twice'),
        ({"diet": ["Shrimp"]}, "write it as a table of names and numbers"),
        ({"diet": {"Shrimp": 0.79}}, "diet sums to 0.79"),
        ({"diet": {"Shrimp": 1.26}}, "diet sums to 1.26"),
        ({"diet": {"Shrimp": 50}}, "diet sums to 50"),
        ({"accumulation": 1, "accumulation_rate": 0.1}, "give the same quantity"),
        ({"detritus_fate": {"Algae": 1}}, "can name only detritus groups"),
        ({"detritus_import": 1}, "a consumer group cannot have detritus_import"),
    ],
)
def test_one_mistake_gets_one_message_with_its_group_and_fix(fields, expected):
    (problem,) = problems_of(chain, Cod=fields)
    assert problem.startswith('group "Cod": ')
    assert expected in problem


def test_every_problem_is_reported_at_once():
    problems = problems_of(
        chain,
        fleets={"Trawl": {"landings": {"Code": 1}, "discards": {"Cod": -1}}},
        settings={"nam": "x"},
        Cod={"qb": -3, "diet": {"Shrimps": 1}},
        Shrimp={"pb": None},
        Algae={"diet": {"Cod": 1}},
    )
    expected = [
        '"nam" is not a key',
        'group "Cod": qb is -3',
        'group "Cod": diet names "Shrimps"',
        'group "Shrimp": pb and ee are both unknown',
        'group "Algae": a producer group cannot have',
        'fleet "Trawl": discards of "Cod" is -1',
        'fleet "Trawl": landings names "Code"',
    ]
    assert [problem[: len(e)] for problem, e in zip(problems, expected, strict=True)] == expected


def test_two_groups_cannot_differ_only_by_spaces():
    (problem,) = problems_of(chain, **{"Cod ": {}})
    assert problem.startswith('group "Cod": the name is used twice')


@pytest.mark.parametrize(
    ("stanzas", "expected"),
    [
        ({"start_months": {"Shrimp": 0, "Cod": 12}}, "k is missing"),
        ({"k": 1, "start_months": {"Shrimp": 0, "Cod": 0}}, "its own age"),
        ({"k": 1, "start_months": {"Shrimp": 0, "Cod": 1.5}}, "whole number of months"),
        ({"k": 1, "start_months": {"Algae": 0, "Cod": 9}}, '"Algae" is not a consumer'),
        ({"k": 1, "start_months": {"Shrimp": 0, "Codd": 9}}, 'Did you mean "Cod"?'),
        ({"k": 1, "start_months": {"Cod": 0}, "leading_qb": "Shrimp"}, "is not a stanza"),
        ({"k": 1, "start_months": {"Shrimp": 0, "Cod": 9}, "last_month": 9}, "11 or more"),
    ],
)
def test_mistakes_in_stanzas(stanzas, expected):
    (problem,) = problems_of(chain, settings={"stanzas": {"Set": stanzas}})
    assert problem.startswith('stanzas "Set": ')
    assert expected in problem


def test_the_limit_on_groups():
    groups = {f"g{i}": {"kind": "producer"} for i in range(2001)}
    assert "the limit is 2,000" in problems_of(ecobox.Model, groups=groups)[0]
    del groups["g0"]
    assert len(ecobox.Model(groups=groups).groups) == 2000


def test_names_stay_text_in_a_notebook():
    model = chain(**{"<i>x</i>": {"kind": "producer", "biomass": 1, "pb": 1}}).replace(name="<i>")
    for shown in (model, ecobox.balance(model)):
        assert "<i>" not in shown._repr_html_()
        assert "&lt;i&gt;x&lt;/i&gt;" in shown._repr_html_()
